"""When a barrier is watched, and the part of a test set that is watched then."""

from typing import NamedTuple

import numpy as np

import rcs
from feh._claims import PAST, Region
from rcs._support import checks
from rcs._support.checks import Array

MAX_DATES = 10_000  # every day for 27 years
MAX_RECTANGLES = 10**7  # in all the trades of one contract, which then take 320 MB

Dates = int | tuple[float, ...]

_SAME_DATE = 1e-12  # years by which two ways of working out one date may differ


class Windows(NamedTuple):
    """The intervals of time in which a barrier is watched, along a last axis. A date has no length."""

    start: Array
    end: Array


def checked_dates(dates: object, maturity: float | Array) -> Dates:
    """Return `dates` as a count, or as an increasing tuple of times."""
    times = checks.reals("dates", dates, 0)
    if times.ndim == 0:
        return checks.count("dates, as a count,", times.item(), 1, MAX_DATES)
    if times.ndim > 1:
        raise ValueError(f"dates must be a count or one list of times, got an array of shape {times.shape}")
    checks.count("the number of dates", times.size, 1, MAX_DATES)
    earliest_maturity = np.min(maturity, initial=np.inf)
    checks.require("dates", times, times <= earliest_maturity + _SAME_DATE, "be no later than maturity")
    return tuple(np.unique(times).tolist())


def throughout(start: float | Array, end: float | Array) -> Windows:
    """The one window [start, end]."""
    return Windows(np.asarray(start)[..., None], np.asarray(end)[..., None])


def on_dates(dates: Dates, window: Windows, maturity: float | Array) -> Windows:
    """Those of the dates that lie in the window. A trade that has fewer than others repeats some."""
    expiry = np.expand_dims(maturity, -1)
    times = expiry * (np.arange(1, dates + 1) / dates) if isinstance(dates, int) else np.array(dates)
    is_inside = (window.start - _SAME_DATE <= times) & (times <= window.end + _SAME_DATE)
    has_date = is_inside.any(axis=-1)
    checks.require("start", window.start[..., 0], has_date, "leave one of the dates between it and end")
    times = np.minimum(times, expiry)
    first = np.where(is_inside, times, np.inf).min(axis=-1, keepdims=True)
    last = np.where(is_inside, times, -np.inf).max(axis=-1, keepdims=True)
    times = np.clip(times, first, last)[..., _in_any_trade(is_inside)]
    return Windows(times, times)


def watched_part(region: rcs.ClosedSet, windows: Windows) -> Region:
    """The points of `region` whose times lie in the windows."""
    whole = Region.of(region)
    rectangles = _clipped(whole, windows)
    if whole.rest.is_empty:
        return rectangles
    return _joined(rectangles, _cut(whole.rest, windows))


def _clipped(region: Region, windows: Windows) -> Region:
    """The part of each rectangle that lies in each window."""
    start = np.maximum(region.start[..., None], windows.start[..., None, :])
    end = np.minimum(region.end[..., None], windows.end[..., None, :])
    # A date that rounding has put just outside a rectangle still meets it.
    is_watched = start <= end + _SAME_DATE
    start = np.clip(start, windows.start[..., None, :], windows.end[..., None, :])
    end = np.maximum(start, end)
    times = np.where(is_watched, start, PAST), np.where(is_watched, end, PAST)
    sides = np.broadcast_arrays(region.low[..., None], region.high[..., None], *times)
    *batch, rectangles, periods = sides[0].shape
    low, high, start, end = (side.reshape(*batch, rectangles * periods) for side in sides)
    kept = _in_any_trade(end >= 0)
    return Region(low[..., kept], high[..., kept], start[..., kept], end[..., kept])


def _cut(shape: rcs.ClosedSet, windows: Windows) -> Region:
    """The part of a set that lies in the windows, which have to be the same for every trade."""
    start, end = (side.reshape(-1, side.shape[-1]) for side in np.broadcast_arrays(*windows))
    if not start.size:
        return Region.of(rcs.EMPTY)
    bounds = shape.bounds
    if bounds and np.all(start <= bounds.time[0]) and np.all(bounds.time[1] <= end):
        return Region.of(shape)
    if np.any(start != start[0]) or np.any(end != end[0]):
        raise ValueError(
            "maturity, start and end must be single numbers where they cut a region that is not made of "
            f"rectangles, got {len(start)} different trades: price them one at a time"
        )
    if start[0, 0] < end[0, 0]:
        return Region.of(shape.restrict(rcs.Rectangle(time=(start[0, 0], end[0, 0]))))
    slices = [(low, high, date) for date in start[0] for low, high in shape.slice(date)]
    low, high, date = np.reshape(slices, (-1, 3)).T
    return Region(low, high, date, date)


def _joined(batch: Region, common: Region) -> Region:
    """Each test set of a batch of rectangles, together with one more test set."""

    def both(own: Array, shared: Array) -> Array:
        return np.concatenate([own, np.broadcast_to(shared, (*batch.shape, common.count))], axis=-1)

    return Region(
        low=both(batch.low, common.low),
        high=both(batch.high, common.high),
        start=both(batch.start, common.start),
        end=both(batch.end, common.end),
        rest=common.rest,
    )


def _in_any_trade(holds: np.ndarray) -> np.ndarray:
    """Where along the last axis something holds for at least one trade. An empty batch keeps it all."""
    return np.logical_or.reduce(holds, axis=tuple(range(holds.ndim - 1)), initial=holds.size == 0)
