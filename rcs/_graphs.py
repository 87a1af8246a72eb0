"""Sets given by a list of vertices: finite point sets and graphs."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, final

import numpy as np
import shapely
from numpy.typing import ArrayLike

from rcs import _checks
from rcs._checks import Array
from rcs._figure import Figure, chain
from rcs._predicates import Index, Mask, segments_meet_boxes
from rcs._sets import ClosedSet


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

    @cached_property
    def _figure(self) -> Figure:
        return Figure(chain(np.array([self.price, self.time])))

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


def extremes(values: Array, first: Index, stop: Index) -> tuple[Array, Array]:
    """The least and the greatest of each values[first:stop], which are inf and -inf if it is empty."""
    low, high = np.full(first.shape, np.inf), np.full(first.shape, -np.inf)
    if first.size == 1:
        window = values[first.item() : stop.item()]
        return low.clip(max=window.min(initial=np.inf)), high.clip(min=window.max(initial=-np.inf))
    # Cut at every end. A window is then covered by two runs of 2**k blocks, for some k.
    cuts = np.unique(np.concatenate([[0], first, stop], axis=None))
    first, stop = cuts.searchsorted(first), cuts.searchsorted(stop)
    starts = cuts[cuts < len(values)]
    lows, highs, run = np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts), 1
    while lows.size:
        now = (stop - first) // run == 1
        low[now] = np.minimum(lows[first[now]], lows[stop[now] - run])
        high[now] = np.maximum(highs[first[now]], highs[stop[now] - run])
        lows, highs = np.minimum(lows[:-run], lows[run:]), np.maximum(highs[:-run], highs[run:])
        run *= 2
    return low, high


def columns(**given: ArrayLike) -> list[Array]:
    """Return the named arguments as read-only finite vectors of one length. A single number is repeated."""
    for name, value in given.items():
        size = getattr(value, "size", 0)
        if isinstance(size, int) and size > _checks.MAX_VERTICES:
            raise ValueError(f"{name} must have at most {_checks.MAX_VERTICES:,} entries, got {size:,}")
    arrays = {name: _checks.reals(name, value) for name, value in given.items()}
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
