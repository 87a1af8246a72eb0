"""Dates as times on the plane's time axis."""

import datetime
import reprlib
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rcs._sets.base import ScalarOrArray

_SECONDS_A_YEAR = 365 * 24 * 3600  # by the Actual/365 (Fixed) day count
_SECOND = np.timedelta64(1, "s")


class _Moments(NamedTuple):
    """Moments as whole seconds and a rest, since NumPy's finest unit overflows within three centuries."""

    seconds: NDArray[np.datetime64]
    rest: NDArray[np.float64]
    zoned: set[bool]  # whether they came with a time zone, in which case they are now in UTC


def years(dates: object, since: object) -> ScalarOrArray:
    """The time from one date to others in years of 365 days, which is the Actual/365 day count.

    Parameters
    ----------
    dates : date, or array_like of dates
        Python dates or datetimes, NumPy `datetime64` values, pandas timestamps, a pandas index or column
        of them, or ISO 8601 text such as "2025-03-31T16:00".
    since : date
        The date of time 0, in any of those forms. Either all the dates have a time zone, or none has.

    Returns
    -------
    float, or an array of the shape of `dates`
        Negative for a date before `since`.

    Examples
    --------
    >>> years(["2025-01-01", "2025-03-15", "2026-01-01"], since="2025-01-01")
    array([0. , 0.2, 1. ])
    """
    ends = _moments("dates", dates)
    start = _moments("since", since)
    if start.seconds.ndim:
        raise TypeError(f"since must be a single date, got an array of shape {start.seconds.shape}")
    if len(ends.zoned | start.zoned) > 1:
        raise ValueError(f"dates and since must all have a time zone or all have none, got since={since!r}")
    elapsed = ((ends.seconds - start.seconds) / _SECOND + (ends.rest - start.rest)) / _SECONDS_A_YEAR
    return elapsed if elapsed.ndim else float(elapsed)


def _moments(name: str, given: object) -> _Moments:
    if np.ma.is_masked(given):
        raise ValueError(f"{name} must have no masked entries, got {reprlib.repr(given)}")
    kind = getattr(given, "dtype", None)
    if getattr(kind, "kind", None) == "M":  # NumPy's dates, or those of pandas, whose type may name a zone
        stamps = np.asarray(given, dtype=getattr(kind, "base", None))
        moments = _Moments(*_split(stamps), zoned={getattr(kind, "tz", None) is not None})
    else:
        moments = _moments_one_by_one(name, np.asarray(given, dtype=object))
    if (missing := np.isnat(moments.seconds)).any():
        place = f" at index {missing.argmax()}" if missing.ndim else ""
        raise ValueError(f"{name} must have no missing date, got NaT{place}")
    return moments


def _moments_one_by_one(name: str, items: NDArray[np.object_]) -> _Moments:
    moments = _Moments(np.empty(items.shape, "datetime64[s]"), np.empty(items.shape), zoned=set())
    for index, item in np.ndenumerate(items):
        date = _parse(name, item) if isinstance(item, str) else item
        if not isinstance(date, datetime.date | np.datetime64):
            raise TypeError(f"{name} must be a date or an array of dates, got {reprlib.repr(item)}")
        moments.seconds[index], moments.rest[index] = _split(np.asarray(_in_utc(date)))
        moments.zoned.add(getattr(date, "tzinfo", None) is not None)
    return moments


def _parse(name: str, text: str) -> datetime.datetime:
    try:
        return datetime.datetime.fromisoformat(text.strip())
    except ValueError:
        raise ValueError(
            f"{name} must be ISO 8601 text such as 2025-03-31, got {reprlib.repr(text)}"
        ) from None


def _in_utc(date: datetime.date | np.datetime64) -> np.datetime64:
    if hasattr(date, "to_datetime64"):  # a pandas timestamp, which has nanoseconds
        return date.to_datetime64()
    if isinstance(date, datetime.datetime) and date.tzinfo is not None:
        date = date.astimezone(datetime.UTC).replace(tzinfo=None)
    return np.datetime64(date)


def _split(stamps: NDArray[np.datetime64]) -> tuple[NDArray[np.datetime64], NDArray[np.float64]]:
    """The whole seconds of each moment, and the fraction of a second that is left."""
    seconds = stamps.astype("datetime64[s]")
    return seconds, (stamps - seconds) / _SECOND
