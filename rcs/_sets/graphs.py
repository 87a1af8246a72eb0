"""Sets given by their vertices: finite point sets, graphs and loose segments."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, final

import numpy as np
import shapely
from numpy.typing import ArrayLike

from rcs._geometry.figure import Figure, chain
from rcs._geometry.predicates import Mask, clip, overlap, segments_meet_boxes
from rcs._sets.closed import EMPTY, ClosedSet, Rectangle
from rcs._sets.selections import OHLC, Excursions, excursions, extremes, ohlc, price_at, runs
from rcs._support import checks
from rcs._support.checks import Array


@dataclass(frozen=True, eq=False, repr=False, init=False)
class _Vertices(ClosedSet):
    price: Array
    time: Array

    def __init__(self, price: ArrayLike, time: ArrayLike) -> None:
        for name, column in zip(("price", "time"), columns(price=price, time=time), strict=True):
            object.__setattr__(self, name, column)

    def _extent(self) -> tuple[Any, ...]:
        return self.price.min(), self.time.min(), self.price.max(), self.time.max()

    def __repr__(self) -> str:
        name = type(self).__name__
        if len(self.time) <= 4:
            price, time = (", ".join(f"{x:.12g}" for x in column) for column in (self.price, self.time))
            return f"{name}([{price}], [{time}])"
        extent = "price {0:.6g} to {2:.6g}, time {1:.6g} to {3:.6g}".format(*self._extent())
        return f"<{name} of {len(self.time):,} vertices, {extent}>"


@final
class Points(_Vertices):
    """The finite set of points (price[i], time[i]). It may be empty.

    >>> Points([1, 2], 0.5)
    Points([1, 2], [0.5, 0.5])
    >>> Points([], []).is_empty
    True
    """

    @property
    def parts(self) -> tuple[ClosedSet, ...]:
        return (self,) if self.time.size else ()

    @cached_property
    def _figure(self) -> Figure:
        return Figure(np.array([self.price, self.time, self.price, self.time]))

    def _geometry(self) -> shapely.Geometry:
        points = shapely.points(self.price, self.time)
        return points[0] if len(points) == 1 else shapely.multipoints(points)

    def _restrict(self, window: Rectangle) -> ClosedSet:
        inside = overlap(self._figure.segments, window._boxes)
        return Points(self.price[inside], self.time[inside])


@final
class Graph(_Vertices):
    """The polyline through (price[i], time[i]). Time may stand still, for an excursion, but not go back.

    >>> import rcs
    >>> spike = Graph([1, 1, 3, 1, 1], [0, 1, 1, 1, 2])
    >>> spike.hits(rcs.Points(2.5, 1)), spike.hits(rcs.EMPTY)
    (True, False)
    """

    def __init__(self, price: ArrayLike, time: ArrayLike) -> None:
        super().__init__(price, time)
        ordered("time", self.time)

    def ohlc(self, start: ArrayLike, end: ArrayLike | None = None) -> OHLC:
        """The open, high, low and close over the times [start, end], or at `start` alone. Arrays broadcast.

        The open is the price on arriving at `start`, and the close is the price on leaving `end`.

        >>> Graph([1, 2, 5, 3, 3], [0, 1, 1, 1, 2]).ohlc(1)
        OHLC(open=2.0, high=5.0, low=2.0, close=3.0)
        """
        span = self.time[0], self.time[-1]
        start = checks.reals("start", start, *span)
        end = start if end is None else checks.reals("end", end, *span)
        checks.common_shape(start=start, end=end)
        checks.require("end", end, end >= start, "be at least start")
        return ohlc(self.price, self.time, *np.broadcast_arrays(start, end))

    def excursions(self, min_size: float = 0.0) -> Excursions:
        """The times at which the high exceeds the low by more than `min_size`, with their prices.

        >>> found = Graph([1, 2, 2, 5, 3], [0, 0, 1, 1, 1]).excursions()
        >>> found.time, found.proper
        (array([0., 1.]), array([False,  True]))
        """
        return excursions(self.price, self.time, checks.real("min_size", min_size, 0))

    def _restrict(self, window: Rectangle) -> ClosedSet:
        start, end = max(window.time[0], self.time[0]), min(window.time[1], self.time[-1])
        if start > end:
            return EMPTY
        inside = slice(self.time.searchsorted(start, "left"), self.time.searchsorted(end, "right"))
        price, time = self.price[inside], self.time[inside]
        if not time.size or time[0] > start:
            price, time = np.append(price_at(self.price, self.time, start), price), np.append(start, time)
        if time[-1] < end:
            price, time = np.append(price, price_at(self.price, self.time, end)), np.append(time, end)
        if window.price[0] <= price.min() and price.max() <= window.price[1]:
            return Graph(price, time)
        return Segments(self._figure.segments)._restrict(window)

    @cached_property
    def _figure(self) -> Figure:
        # Of a vertical stretch, the four selections give the whole.
        first, last = runs(self.time)
        kept = np.zeros(len(self.time), bool)
        kept[first] = kept[last] = True
        if not kept.all():
            for extreme in np.minimum, np.maximum:
                kept |= self.price == extreme.reduceat(self.price, first).repeat(last - first + 1)
        return Figure(chain(np.array([self.price[kept], self.time[kept]])))

    def _geometry(self) -> shapely.Geometry:
        if (self.price == self.price[0]).all() and self.time[0] == self.time[-1]:
            return shapely.Point(self.price[0], self.time[0])  # Shapely may lose a line of no length
        return shapely.linestrings(self.price, self.time)

    def _hits_boxes(self, boxes: Array) -> Mask:
        # The vertices in a box's time window are connected, so they cover all prices between their extremes.
        first, stop = self.time.searchsorted(boxes[1], "left"), self.time.searchsorted(boxes[3], "right")
        low, high = extremes(self.price, first, stop)
        hit = (first < stop) & (low <= boxes[2]) & (high >= boxes[0])
        for end in first, stop:  # that leaves the segments that enter and leave the window
            rest = np.flatnonzero(~hit & (end > 0) & (end < len(self.time)))
            if rest.size:
                i = end[rest]
                segments = np.array([self.price[i - 1], self.time[i - 1], self.price[i], self.time[i]])
                hit[rest] = segments_meet_boxes(segments, boxes[:, rest])
        return hit


@final
@dataclass(frozen=True, eq=False, repr=False)
class Segments(ClosedSet):
    """The union of segments, which are the columns (price, time, price, time) of `ends`."""

    ends: Array

    def __post_init__(self) -> None:
        self.ends.flags.writeable = False

    @property
    def parts(self) -> tuple[ClosedSet, ...]:
        return (self,) if self.ends.size else ()

    @cached_property
    def _figure(self) -> Figure:
        return Figure(self.ends)

    def _geometry(self) -> shapely.Geometry:
        short = (self.ends[:2] == self.ends[2:]).all(axis=0)
        lines = shapely.linestrings(self.ends[:, ~short].T.reshape(-1, 2, 2))
        if not short.any():
            return shapely.multilinestrings(lines)
        return shapely.geometrycollections([*lines, *shapely.points(self.ends[:2, short].T)])

    def _restrict(self, window: Rectangle) -> ClosedSet:
        return Segments(clip(self.ends, window._boxes))

    def __repr__(self) -> str:
        return f"<closed set of {self.ends.shape[1]:,} segments>"


def columns(**given: ArrayLike) -> list[Array]:
    """Return the named arguments as read-only finite vectors of one length. A single number is repeated."""
    for name, value in given.items():
        size = getattr(value, "size", 0)
        if isinstance(size, int) and size > checks.MAX_VERTICES:
            raise ValueError(f"{name} must have at most {checks.MAX_VERTICES:,} entries, got {size:,}")
    arrays = {name: checks.reals(name, value) for name, value in given.items()}
    shapes = {array.shape for array in arrays.values()} - {()} or {(1,)}
    shape = shapes.pop()
    if shapes or len(shape) > 1:
        listed = ", ".join(f"{name} has shape {array.shape}" for name, array in arrays.items())
        raise ValueError(f"{' and '.join(given)} must be vectors of one length, but {listed}")
    return [array if array.ndim else np.broadcast_to(array, shape) for array in arrays.values()]


def ordered(name: str, values: Array, *, strictly: bool = False) -> None:
    """Refuse a vector that is empty or out of order."""
    if not values.size:
        raise ValueError(f"{name} must have at least one entry, got none")
    wrong = values[1:] <= values[:-1] if strictly else values[1:] < values[:-1]
    if wrong.any():
        i = int(wrong.argmax()) + 1
        order = "increasing" if strictly else "non-decreasing"
        raise ValueError(f"{name} must be {order}, got {values[i]} after {values[i - 1]} at index {i}")
