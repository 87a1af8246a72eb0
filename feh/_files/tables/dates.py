"""Dates in the spellings that spreadsheets save, and the years between them (Actual/365).

As in `values`, a `ValueError` reads on from the value: "'03/04/2027' could mean ...".
"""

import dataclasses
import datetime
import re
import reprlib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from feh._files.tables import values
from feh._laws.limits import MAX_MATURITY
from rcs._support import checks

Day = datetime.date | np.datetime64 | str
DateOrder = Literal["dmy", "mdy"]

DATE_ORDERS: tuple[DateOrder, ...] = "dmy", "mdy"

_MONTHS = (  # how each name begins in English, and in German, French, Spanish, Italian, Portuguese and Dutch
    "jan|jän|ene|gen", "feb|fév|fev", "mar|mär|mrz|mrt|maa", "apr|avr|abr", "may|mai|mag|mei", "jun|juin|giu",
    "jul|juil|lug", "aug|aoû|ago", "sep|set", "oct|okt|ott|out", "nov", "dec|dez|déc|dic",
)  # fmt: skip
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_TIME_OF_DAY = re.compile(r"(t|,? )\d\d?:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?([a-z]{1,4}|[+-]\d\d:?\d\d)?$")
_ORDINAL = re.compile(r"(?<=\d)(st|nd|rd|th)\b")

_DAY = r"(?P<day>\d\d?)"
_MONTH_NAME = r"(?P<month>[^\W\d_]{3,10})"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_GAP = r"[-/., ]{0,2}"
_PLAIN_SPELLINGS = [
    re.compile(r"(?P<year>\d{4})[-/.年] ?(?P<month>\d\d?)[-/.月] ?(?P<day>\d\d?)[.日]?"),
    re.compile(r"(?P<year>(19|20|21)\d\d)(?P<month>\d\d)(?P<day>\d\d)(\.0)?"),
    re.compile(rf"(?P<year>\d{{4}}){_GAP}{_MONTH_NAME}{_GAP}{_DAY}"),
    re.compile(rf"{_DAY}{_GAP}{_MONTH_NAME}{_GAP}{_YEAR}"),
    re.compile(rf"{_MONTH_NAME}{_GAP}{_DAY}[-/., ]{{1,2}}{_YEAR}"),
]
_EITHER_ORDER = re.compile(  # within a longer cell too, but not as the end of 2027-03-01 or of a trade's name
    rf"(?<![\w/.-])(?P<first>\d\d?)([-/.]) ?(?P<second>\d\d?)\2 ?{_YEAR}(?![\d/-])"
)

# A spreadsheet cell that has lost its format shows the days since this one. The pattern spans 1982 to 2091.
_SERIAL_EPOCH = datetime.date(1899, 12, 30)
_SERIAL = re.compile(r"([3-6]\d{4})([.,]\d+)?")  # a fraction is the time of day
_LAST_SHORT_YEAR = 68  # as in POSIX, 68 is 2068 and 69 is 1969
_LONGEST_DATE = 50  # characters


@dataclass(frozen=True)
class Calendar:
    """The valuation date, `today`, and the `order` of day and month in the likes of 03/04/2027."""

    today: datetime.date | None = None
    order: DateOrder | None = None

    def settled_by(self, cells: Iterable[str]) -> "Calendar":
        """This calendar, with the order that `cells` show if it has none. 19/03/2027 shows "dmy"."""
        if self.order:
            return self
        shown: set[DateOrder] = set()
        for cell in set(cells):
            for parts in _EITHER_ORDER.finditer(cell):
                possible = _readings(parts)
                if len(possible) == 1:
                    shown.update(possible)
        return dataclasses.replace(self, order=shown.pop()) if len(shown) == 1 else self

    def date(self, text: str) -> datetime.date:
        """The day that `text` spells. A time of day is ignored.

        >>> print(Calendar().date("19-Mar-27"), Calendar(order="mdy").date("03/04/2027"))
        2027-03-19 2027-03-04
        """
        text = _bare(text)
        if serial := _SERIAL.fullmatch(text):
            return _SERIAL_EPOCH + datetime.timedelta(days=int(serial[1]))
        if parts := _EITHER_ORDER.fullmatch(text):
            return self._choose(_readings(parts))
        parts = _plain_spelling(text)
        day = parts and _date(parts["year"], _month(parts["month"]), int(parts["day"]))
        if not day:
            raise ValueError("is not a date such as 2027-03-19")
        return day

    def _choose(self, readings: dict[DateOrder, datetime.date]) -> datetime.date:
        if self.order in readings:
            return readings[self.order]
        if self.order or not readings:
            raise ValueError("is not a date" + (f" in the order {self.order}" if self.order else ""))
        days = sorted(set(readings.values()))
        if len(days) > 1:
            raise ValueError(f"could mean {days[0]} or {days[1]}: give --date-order dmy or mdy")
        return days[0]


def stated_calendar(valuation_date: Day | None, date_order: DateOrder | None) -> Calendar:
    """The calendar that a caller's arguments describe."""
    if date_order is not None:
        checks.choice("date_order", date_order, DATE_ORDERS)
    if valuation_date is None:
        return Calendar(order=date_order)
    checks.instance("valuation_date", valuation_date, Day, "a date, or text such as '2027-03-19'")
    text = str(valuation_date)
    try:
        return Calendar(Calendar(order=date_order).date(text), date_order)
    except ValueError as error:
        raise ValueError(f"valuation_date {reprlib.repr(text)} {error}") from None


def is_date(text: str) -> bool:
    """Whether `text` has the form of a date, even of one that does not exist."""
    text = _bare(text)
    return bool(_SERIAL.fullmatch(text) or _EITHER_ORDER.fullmatch(text) or _plain_spelling(text))


def years_between(today: datetime.date, day: datetime.date) -> float:
    """The days from `today` to `day`, over 365."""
    years = (day - today).days / values.DAYS_PER_YEAR
    if years > MAX_MATURITY:
        raise ValueError(f"is more than {MAX_MATURITY:g} years after the valuation date, {today}")
    return years


def _bare(text: str) -> str:
    """`text` with no weekday, time of day or ordinal ending."""
    if len(text) > _LONGEST_DATE:
        return ""
    return _ORDINAL.sub("", _TIME_OF_DAY.sub("", _WEEKDAY.sub("", values.plain(text))))


def _plain_spelling(text: str) -> re.Match[str] | None:
    """The year, month and day of a spelling that leaves no doubt about their order."""
    for spelling in _PLAIN_SPELLINGS:
        parts = spelling.fullmatch(text)
        if parts and _month(parts["month"]):
            return parts
    return None


def _readings(parts: re.Match[str]) -> dict[DateOrder, datetime.date]:
    """The date under each order that gives one."""
    first = int(parts["first"])
    second = int(parts["second"])
    readings: dict[DateOrder, datetime.date | None] = {
        "dmy": _date(parts["year"], month=second, day=first),
        "mdy": _date(parts["year"], month=first, day=second),
    }
    return {order: day for order, day in readings.items() if day}


def _month(text: str) -> int:
    """The number of the month, or 0 if `text` names none."""
    if text.isdecimal():
        return int(text)
    return next((number for number, names in enumerate(_MONTHS, 1) if re.match(names, text)), 0)


def _date(year: str, month: int, day: int) -> datetime.date | None:
    full_year = int(year)
    if len(year) == 2:
        full_year += 2000 if full_year <= _LAST_SHORT_YEAR else 1900
    try:
        return datetime.date(full_year, month, day)
    except ValueError:
        return None
