"""Sets given by their vertices: finite point sets, graphs, and graphs with gaps."""

from dataclasses import dataclass
from functools import cached_property
from typing import final

import numpy as np
import shapely
from numpy.typing import ArrayLike

from rcs._geometry.figure import Figure, chain
from rcs._geometry.predicates import is_point
from rcs._sets.arguments import columns, ordered
from rcs._sets.base import ClosedSet
from rcs._sets.segments import Segments
from rcs._sets.selections import OHLC, Excursions, excursions, ohlc, runs
from rcs._support import checks
from rcs._support.checks import Array

SHOWN_IN_FULL = 4  # the most vertices that a repr lists


@dataclass(frozen=True, eq=False, repr=False, init=False)
class _Vertices(ClosedSet):
    price: Array
    time: Array

    def __init__(self, price: ArrayLike, time: ArrayLike) -> None:
        price, time = columns(price=price, time=time)
        vars(self).update(price=price, time=time)

    @cached_property
    def _box(self) -> Array:
        return np.array([self.price.min(), self.time.min(), self.price.max(), self.time.max()])

    def __repr__(self) -> str:
        name = type(self).__name__
        if len(self.time) <= SHOWN_IN_FULL:
            price = ", ".join(f"{x:.12g}" for x in self.price)
            time = ", ".join(f"{x:.12g}" for x in self.time)
            return f"{name}([{price}], [{time}])"
        extent = "price {0:.6g} to {2:.6g}, time {1:.6g} to {3:.6g}".format(*self._box)
        return f"<{name} of {len(self.time):,} vertices, {extent}>"


@final
class Points(_Vertices):
    """The finite set of points (price[i], time[i]). It may be empty.

    Parameters
    ----------
    price, time : array_like
        Finite vectors of one length. A single number is repeated.

    Examples
    --------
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


class Polyline(_Vertices):
    """Vertices in order of time, which is enough to have an open, a high, a low and a close."""

    def __init__(self, price: ArrayLike, time: ArrayLike) -> None:
        super().__init__(price, time)
        ordered("time", self.time)

    def ohlc(self, start: ArrayLike, end: ArrayLike | None = None) -> OHLC:
        """The open, high, low and close over a period, or at one time.

        Parameters
        ----------
        start, end : array_like
            The first and the last time of the period, within the set's times. Arrays broadcast, and
            `end` is `start` unless given.

        Returns
        -------
        OHLC
            The open is the price on arriving at `start`, and the close is the price on leaving `end`.

        Examples
        --------
        >>> Graph([1, 2, 5, 3, 3], [0, 1, 1, 1, 2]).ohlc(1)
        OHLC(open=2.0, high=5.0, low=2.0, close=3.0)
        """
        span = self.time[0], self.time[-1]
        start = checks.reals("start", start, *span)
        end = start if end is None else checks.reals("end", end, *span)
        checks.common_shape(start=start, end=end)
        checks.require("end", end, end >= start, "be at least start")
        return ohlc(self.price, self.time, *np.broadcast_arrays(start, end))


@final
class Graph(Polyline):
    """The polyline through the points (price[i], time[i]).

    Parameters
    ----------
    price, time : array_like
        Finite vectors of one length. Time may stand still, which makes an excursion, but may not go back.

    Examples
    --------
    >>> import rcs
    >>> spike = Graph([1, 1, 3, 1, 1], [0, 1, 1, 1, 2])
    >>> spike.hits(rcs.Points(2.5, 1)), spike.hits(rcs.EMPTY)
    (True, False)
    """

    @classmethod
    def from_ohlc(
        cls, time: ArrayLike, open: ArrayLike, high: ArrayLike, low: ArrayLike, close: ArrayLike
    ) -> "Graph":
        """The graph of a price history, in which each bar is an excursion at its time.

        A straight line joins each close to the next open. A bar does not say which extreme came first, so
        one that falls is taken to reach its high first, and any other its low. The set is the same.

        Parameters
        ----------
        time : array_like
            The increasing times of the bars. `rcs.years` makes them from dates.
        open, high, low, close : array_like
            The prices of the bars, such as columns of a pandas table. They are read by position.

        Returns
        -------
        Graph
            Its `ohlc(time)` gives the bars back.

        Examples
        --------
        >>> Graph.from_ohlc([0, 1], open=[2, 3], high=[4, 3], low=[1, 0], close=[3, 1]).ohlc(0, 1)
        OHLC(open=2.0, high=4.0, low=0.0, close=1.0)
        """
        time, open, high, low, close = columns(time=time, open=open, high=high, low=low, close=close)
        ordered("time", time, strictly=True)
        checks.require("high", high, high >= np.maximum(open, close), "be at least the open and the close")
        checks.require("low", low, low <= np.minimum(open, close), "be at most the open and the close")
        extremes = np.where(close < open, [high, low], [low, high])
        visited = np.column_stack([open, *extremes, close])
        return cls(visited.ravel(), time.repeat(visited.shape[1]))

    def excursions(self, min_size: float = 0.0) -> Excursions:
        """The vertical stretches of the graph, where it covers an interval of prices at one time.

        Parameters
        ----------
        min_size : float
            Only those whose high exceeds their low by more than this are given.

        Returns
        -------
        Excursions
            Arrays `time`, `open`, `high`, `low` and `close`, and flags `upward`, `downward` and `proper`.

        Examples
        --------
        >>> found = Graph([1, 2, 2, 5, 3], [0, 0, 1, 1, 1]).excursions()
        >>> found.time, found.proper
        (array([0., 1.]), array([False,  True]))
        """
        return excursions(self.price, self.time, checks.real("min_size", min_size, 0))

    @cached_property
    def _figure(self) -> Figure:
        # The open, high, low and close of a vertical stretch cover the whole of it.
        first, last = runs(self.time)
        kept = np.zeros(len(self.time), bool)
        kept[first] = True
        kept[last] = True
        if not kept.all():
            for extreme in np.minimum, np.maximum:
                kept |= self.price == extreme.reduceat(self.price, first).repeat(last - first + 1)
        return Figure(chain(np.array([self.price[kept], self.time[kept]])))

    def _geometry(self) -> shapely.Geometry:
        if is_point(self._box):
            return shapely.Point(self.price[0], self.time[0])  # Shapely may lose a line of no length
        return shapely.linestrings(self.price, self.time)


@final
class Closure(Polyline):
    """The closure of the graph of a path with jumps. Its vertices are joined only where time moves on."""

    @cached_property
    def _figure(self) -> Figure:
        vertices = np.array([self.price, self.time])
        joins_next = np.append(self.time[:-1] < self.time[1:], False)
        is_alone = ~joins_next & ~np.roll(joins_next, 1)
        starts = np.flatnonzero(joins_next | is_alone)
        return Figure(np.vstack([vertices[:, starts], vertices[:, starts + joins_next[starts]]]))

    def _geometry(self) -> shapely.Geometry:
        return Segments(self._figure.lines).to_shapely()
