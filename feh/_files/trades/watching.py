"""When a row's barriers are watched: in which window, and whether continuously or on dates."""

import re

import numpy as np

from feh._files.tables import Row, dates, values
from feh._files.trades.kinds import Kind
from feh._files.trades.wording import Description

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
_LARGEST_COUNT = 29_999  # from here up, a whole number is a spreadsheet's serial date


def times(row: Row, description: Description, kind: Kind, maturity: float) -> dict[str, object]:
    """The terms `start`, `end` and `dates`, where they differ from watching throughout."""
    start = max(_starts(row), default=0.0)
    start = max(start, 0.0)
    end = row.time("end") if "end" in row else maturity
    terms: dict[str, object] = {}
    if start > 0:
        terms["start"] = start
    if end != maturity:
        terms["end"] = end
    if not kind.has_barrier:  # a sheet may fill its column of monitoring all the way down
        return terms | ({"dates": row.text("dates")} if "dates" in row else {})
    if not start <= end <= maturity:
        raise row.error(f"the window, from {start:g} to {end:g} years, must lie in order within the maturity")

    watched = _dates(row, description, start, end)
    if watched is None:
        return terms
    if not watched or not start <= watched[0] <= watched[-1] <= end:
        raise row.error(f"the barrier needs dates that lie from {start:g} to {end:g} years ahead", "dates")
    return {"dates": watched}


def has_begun(row: Row) -> bool:
    """Whether the row gives a start that is already past."""
    return any(start < 0 for start in _starts(row))


def _starts(row: Row) -> list[float]:
    return [row.parsed(column, row.years_until) for column in ("start", "start date") if column in row]


def _dates(row: Row, description: Description, start: float, end: float) -> list[float] | None:
    """The times at which the barrier is watched, or None if that is all the time."""
    monitoring = values.keyword(row.text("monitoring")) if "monitoring" in row else ""
    styles = {monitoring, description["watch"]}
    is_continuous = monitoring in _CONTINUOUS
    is_european = not styles.isdisjoint(_AT_THE_END)
    if is_continuous + is_european + ("dates" in row) > 1 or (is_european and styles - {"", *_AT_THE_END}):
        raise row.error("the row says in two ways when the barrier is watched, and they disagree")
    if "dates" in row:  # a frequency beside them is only a label
        return row.parsed("dates", lambda text: _listed(text, row, start, end))
    if is_european:
        return [end]
    if is_continuous or "monitoring" not in row:
        return None
    return row.parsed("monitoring", lambda text: _periodic(text, row, start, end))


def _periodic(text: str, row: Row, start: float, end: float) -> list[float]:
    """The dates of a frequency such as "daily" or "2W". A count or a list will do as well."""
    per_year = {values.keyword(name): count for name, count in _DATES_PER_YEAR.items()}
    if values.keyword(text) in per_year:
        return _evenly(start, end, round((end - start) * per_year[values.keyword(text)]))
    if not any(character.isdigit() for character in text):
        raise ValueError(f"is not one of continuous, {', '.join(_DATES_PER_YEAR)}, at expiry, or some dates")
    if re.fullmatch(r"\d+ ?[a-z]+", values.plain(text)) and (period := values.years(text)):
        return _evenly(start, end, round((end - start) / period))
    return _listed(text, row, start, end)


def _listed(text: str, row: Row, start: float, end: float) -> list[float]:
    """The dates of a count, or of a list with semicolons or spaces between. Past dates are left out."""
    if re.fullmatch(r"\d{1,5}([.,]0)?", text) and (count := int(values.number(text))) <= _LARGEST_COUNT:
        if count == 0:
            raise ValueError("is not a count of dates: leave the cell empty if the barrier is always watched")
        return _evenly(start, end, count)
    entries = [entry.strip() for entry in re.split(r"[;|\n]", text) if entry.strip()]
    if len(entries) == 1 and not dates.is_date(text) and not re.search(r"\s[^\W\d]", text):
        entries = [entry.rstrip(",") for entry in text.split()]
    listed = {row.years_until(entry) for entry in entries}
    return sorted(time for time in listed if time >= 0)


def _evenly(start: float, end: float, count: int) -> list[float]:
    """The ends of `count` equal periods that fill the window, which has at least one."""
    return sorted(set(np.linspace(start, end, max(count, 1) + 1)[1:].tolist()))
