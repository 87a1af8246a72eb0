"""When a row's barriers are watched: in which window, and whether continuously or on dates."""

import re
from dataclasses import dataclass

import numpy as np

from feh._files.tables import Row, dates, values
from feh._files.trades.kinds import Kind
from feh._files.trades.wording import Description
from feh._pricing.contracts import MAX_DATES

_CONTINUOUS = "continuous", "continuously", "cont", "american"
_AT_THE_END = "european", "expiry", "atexpiry", "maturity", "atmaturity"
_DATES_PER_YEAR = {
    "daily": values.DAYS_PER_YEAR,
    "business days": 252,
    "weekly": values.DAYS_PER_YEAR / 7,
    "monthly": 12,
    "quarterly": 4,
    "semi-annual": 2,
    "annual": 1,
}
_OTHER_SPELLINGS = {
    "businessdaily": "business days",
    "dailyclose": "daily",
    "semiannually": "semi-annual",
    "annually": "annual",
    "yearly": "annual",
}
_LARGEST_COUNT = 29_999  # from here up, a whole number is a spreadsheet's serial date
_TWO_WAYS = "the row says in two ways when the barrier is watched, and they disagree"

Dates = int | list[float]  # as a contract takes them


@dataclass(frozen=True)
class Window:
    """The years until a barrier's `start`, which may be past, its `end`, and the trade's `maturity`."""

    start: float
    end: float
    maturity: float

    def divided(self, per_year: float) -> Dates:
        """The ends of the equal periods, about `per_year` a year, that fill what is left of the window."""
        start = max(self.start, 0)
        count = max(round((self.end - start) * per_year), 1)
        if count > MAX_DATES:
            raise ValueError(f"gives {count:,} dates, more than the limit of {MAX_DATES:,}")
        if start == 0 and self.end == self.maturity:
            return count
        return np.linspace(start, self.end, count + 1)[1:].tolist()


def window_in(row: Row, maturity: float) -> Window:
    """The row's window, which by default is the whole life of the trade."""
    starts = [row.parsed(column, row.years_until) for column in ("start", "start date") if column in row]
    end = row.time("end") if "end" in row else maturity
    if end == 0 < maturity and not row.is_date("end"):
        raise row.error(
            "0 could mean today, or that there is no window: leave the cell empty for none", "end"
        )
    return Window(max(starts, default=0.0), end, maturity)


def times(row: Row, description: Description, kind: Kind, window: Window) -> dict[str, object]:
    """The terms `start`, `end` and `dates`, where they differ from watching throughout."""
    terms: dict[str, object] = {}
    if window.start > 0:
        terms["start"] = window.start
    if window.end != window.maturity:
        terms["end"] = window.end
    if not kind.has_barrier:  # a sheet may fill its column of monitoring all the way down
        return terms | ({"dates": row.text("dates")} if "dates" in row else {})
    if not window.start <= window.end <= window.maturity:
        span = f"from {window.start:g} to {window.end:g} years"
        raise row.error(f"the window, {span}, must lie in order within the maturity")
    if (watched := _dates(row, description, window)) is not None:
        terms["dates"] = watched
    return terms


def _dates(row: Row, description: Description, window: Window) -> Dates | None:
    """When the barrier is watched, or None if that is all the time."""
    frequency = values.keyword(row.text("monitoring")) if "monitoring" in row else ""
    styles = {frequency, description["watch"]} - {""}
    is_european = not styles.isdisjoint(_AT_THE_END)
    if is_european and not styles.issubset(_AT_THE_END):
        raise row.error(_TWO_WAYS, "monitoring")
    if "dates" in row:  # a frequency beside them is only a label
        if is_european or frequency in _CONTINUOUS:
            raise row.error(_TWO_WAYS, "dates")
        return row.parsed("dates", lambda text: _listed(text, row))
    if is_european:
        return [window.end]
    if frequency in _CONTINUOUS or "monitoring" not in row:
        return None
    return row.parsed("monitoring", lambda text: _periodic(text, row, window))


def _periodic(text: str, row: Row, window: Window) -> Dates:
    """The dates of a frequency such as "daily" or "2W". A count or a list will do as well."""
    if not any(character.isdigit() for character in text):
        try:
            per_year = values.choice(_OTHER_SPELLINGS.get(values.keyword(text), text), _DATES_PER_YEAR)
        except ValueError as error:
            raise ValueError(f"{error}, continuous, at expiry, or some dates") from None
        return window.divided(per_year)
    if re.fullmatch(r"\d+ ?[a-z]+", values.plain(text)) and (period := values.years(text)):
        return window.divided(1 / period)
    return _listed(text, row)


def _listed(text: str, row: Row) -> Dates:
    """A count of dates, or a list of times, of which past ones are left out."""
    if re.fullmatch(r"\d{1,5}([.,]0)?", text) and (count := int(values.number(text))) <= _LARGEST_COUNT:
        if count == 0:
            raise ValueError("is not a count of dates: leave the cell empty if the barrier is always watched")
        return count
    entries = _entries(text.strip("[]"), row.notation.decimal)
    ahead = [time for time in map(row.years_until, entries) if time >= 0]
    if not ahead:
        raise ValueError("has no date that is still to come")
    return ahead


def _entries(text: str, decimal: str) -> list[str]:
    """The times in a list, which has semicolons between them, or else commas, or else spaces."""
    if dates.is_date(text):  # such as "March 19, 2027"
        return [text]
    comma = "," if decimal == "." else r",\s"
    for separator in r"[;|\n]", comma:
        if re.search(separator, text):
            return [entry.strip() for entry in re.split(separator, text) if entry.strip()]
    has_word = re.search(r"\s[^\W\d]", text)  # such as "3 months"
    return [text] if has_word else text.split()
