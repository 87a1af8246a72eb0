"""When each path of a history first hits a region."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

import rcs
from feh._claims import Region
from feh._simulation.history import History
from feh._simulation.increments import prices
from rcs._sets.closed import MAX_COORDINATE
from rcs._support.checks import Array

Moments = NDArray[np.int16]
Mask = NDArray[np.bool_]

NEVER = np.iinfo(np.int16).max
_MOST_CORNERS = 32  # whose times are made dates
_ORDINARY = 5.0  # a candle up to this many times the median one need not contain a jump
_RESOLVED = 100.0  # the grid of a candle resolves barriers this many times nearer than its typical move


class Watch:
    """A region and a spot for each of a flat batch of trades.

    A hit is dated by its moment: 2j at the date j, and 2j - 1 between that date and the one before.
    """

    def __init__(self, spot: Array, region: Region, shape: tuple[int, ...]) -> None:
        self.spot = np.broadcast_to(spot, shape).ravel()
        self._other = region.rest
        flat = region.flattened(shape)
        low, high, start, end = flat.low.T, flat.high.T, flat.start.T, flat.end.T
        # Arrays (rectangle, trade). A price of zero stays there, and no other price gets there.
        missed = (end < 0) | np.where(self.spot > 0, high <= 0, (low > 0) | (high < 0))
        with np.errstate(all="ignore"):
            low, high = np.log(np.maximum([low, high], 0) / self.spot)
        self._low = np.where(missed, np.inf, np.where(self.spot > 0, low, -np.inf))
        self._high = np.where(self.spot > 0, np.nan_to_num(high, nan=np.inf, neginf=-np.inf), np.inf)
        self._start, self._end = np.maximum([start, end], 0)

    @cached_property
    def horizon(self) -> float:
        latest = self._other.bounds.time[1] if self._other.bounds else 0.0
        return float(max(self._end.max(initial=0), latest))

    @property
    def open_above(self) -> Mask:
        """Whether a trade lets the price end arbitrarily high."""
        return np.count_nonzero(np.isfinite(self._low) & np.isposinf(self._high), axis=0) == 0

    def dates(self, steps: int, connected: bool, move: float) -> Array:
        """The dates that a history needs, where `move` is a typical change of the log-price."""
        dates = [np.zeros(1), self._start.ravel(), self._end.ravel()]
        if bounds := self._other.bounds:
            corners = np.unique(self._other._figure.segments[1::2])
            first, last = np.maximum(bounds.time, 0)
            dates += [np.linspace(first, last, steps // 2 + 1), corners[:_MOST_CORNERS]]
        if not connected and (bands := np.isfinite(self._low) & np.isfinite(self._high)).any():
            dates.append(np.linspace(self._start[bands].min(), self._end[bands].max(), steps // 2 + 1))
        # Whether a barrier next to the spot is hit is settled in the first instants.
        gaps = np.abs([self._low, self._high])[:, self._start == 0]
        nearest = max(gaps[gaps > 0].min(initial=np.inf), 1e-16)
        if move > nearest:
            dates.append(self.horizon / _RESOLVED ** np.arange(np.log(move / nearest) / np.log(_RESOLVED)))
        return np.unique(np.maximum(np.concatenate(dates), 0))

    def first_hits(self, history: History, trades: slice) -> tuple[Moments, Moments]:
        """For each (trade, path), the first moment of a sure hit, and that of a possible one.

        They differ only for a set with gaps, which may have jumped over what its candle spans.
        """
        spots = self.spot[trades]
        sure = np.full((len(spots), history.close.shape[1]), NEVER, np.int16)
        possible = sure if history.connected else sure.copy()
        for box in zip(self._low, self._high, self._start, self._end, strict=True):
            for moment, rows, hit, near in _rectangle_hits(history, *(bound[trades] for bound in box)):
                _note(sure, rows, hit, moment)
                if possible is not sure:
                    _note(possible, rows, near, moment)
        for spot in np.unique(spots) if self._other.parts else ():
            rows = np.flatnonzero(spots == spot)
            for moment, hit, near in _shape_hits(history, spot, self._other):
                _note(sure, rows, hit, moment)
                _note(possible, rows, near, moment)
        return sure, possible


def _note(moments: Moments, rows: NDArray[np.intp], hit: Mask, moment: int) -> None:
    moments[rows] = np.minimum(moments[rows], NEVER - hit * np.int16(NEVER - moment))


def _ordinary(history: History, index: int) -> Mask:
    spans = history.high[index] - history.low[index]
    return spans <= _ORDINARY * np.median(spans)


def _rectangle_hits(
    history: History, low: Array, high: Array, start: Array, end: Array
) -> Iterator[tuple[int, NDArray[np.intp], Mask, Mask]]:
    """Yield a moment, the trades that watch it, and their sure and possible hits."""
    for index, date in enumerate(history.dates):
        top, bottom, close = history.high[index], history.low[index], history.close[index]
        if (rows := np.flatnonzero((start < date) & (date <= end))).size:
            floor, ceiling = low[rows, None], high[rows, None]
            hit = near = (bottom <= ceiling) & (top >= floor)
            if not history.connected and (np.isfinite(floor) & np.isfinite(ceiling)).any():
                hit = np.any([(floor <= z) & (z <= ceiling) for z in (top, bottom, close)], axis=0)
                near = hit | near & _ordinary(history, index)
            yield 2 * index - 1, rows, hit, near
        if (rows := np.flatnonzero(start == date)).size:
            hit = (low[rows, None] <= close) & (close <= high[rows, None])
            yield 2 * index, rows, hit, hit


def _shape_hits(history: History, spot: float, shape: rcs.ClosedSet) -> Iterator[tuple[int, Mask, Mask]]:
    """Yield a moment with the sure and possible hits of any closed set, by each candle's polyline."""
    done = np.full(history.close.shape[1], shape.hits(rcs.Points(spot, 0)))
    yield 0, done, done
    for index in range(1, len(history.dates)):
        times = history.dates[index - 1 : index + 1]
        paths = np.flatnonzero(~done)
        levels = history.close[index - 1], history.low[index], history.high[index], history.close[index]
        bars = np.minimum(prices(spot, np.array(levels)[:, paths]), MAX_COORDINATE)
        close_by = shape.hits(rcs.Rectangle(price=(bars[1], bars[2]), time=(times[0], times[1])))
        paths, (price, time) = paths[close_by], _polyline(bars[:, close_by], times)
        inside = shape.hits(rcs.Rectangle(price=(price, price), time=(time, time))).any(axis=0)
        segments = np.array([price[:-1], time[:-1], price[1:], time[1:]]).reshape(4, -1)
        crossing = shape._figure.tree.crossed_by(segments).reshape(3, -1).any(axis=0)
        hit, near = np.zeros((2, len(done)), bool)
        near[paths] = inside | (
            crossing if history.connected else crossing & _ordinary(history, index)[paths]
        )
        hit[paths] = near[paths] if history.connected else inside
        done = done | hit
        yield 2 * index - 1, hit, near


def _polyline(bars: Array, times: Array) -> tuple[Array, Array]:
    """From the open through both extremes to the close. Each is placed where a bridge has it on average."""
    opening, closing = np.abs(bars[1:3] - bars[0]), np.abs(bars[1:3] - bars[3])
    shares = opening / np.maximum(opening + closing, np.finfo(float).tiny)
    order = shares.argsort(axis=0)
    extremes, shares = np.take_along_axis(bars[1:3], order, 0), np.take_along_axis(shares, order, 0)
    shares = np.pad(shares, ((1, 1), (0, 0)), constant_values=((0, 1), (0, 0)))
    return np.vstack([bars[0], extremes, bars[3]]), np.interp(shares, [0, 1], times)
