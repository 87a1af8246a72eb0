"""Càdlàg paths, and the closed sets that they lift to."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, final

import numpy as np
from numpy.typing import ArrayLike

from rcs._sets.arguments import columns, ordered
from rcs._sets.base import ScalarOrArray
from rcs._sets.graphs import SHOWN_IN_FULL, Closure, Graph, Polyline
from rcs._sets.selections import price_at, runs
from rcs._support import checks
from rcs._support.checks import Array


@final
@dataclass(frozen=True, eq=False, repr=False, init=False)
class Cadlag:
    """A right-continuous path with left limits, linear between the points (value[i], time[i]).

    Parameters
    ----------
    value, time : array_like
        Finite vectors of one length, and time does not decrease. A repeated time is a jump, from the first
        of its values to the last. So `Cadlag(g.price, g.time)` is the close selection of a graph `g`.

    Examples
    --------
    >>> path = Cadlag([0, 1, 5, 5], [0, 1, 1, 2])
    >>> path(1), path.left_limit(1), path.closure.slice(1).tolist(), path.completed_graph.slice(1).tolist()
    (5.0, 1.0, [[1.0, 1.0], [5.0, 5.0]], [[1.0, 5.0]])
    """

    value: Array
    time: Array

    def __init__(self, value: ArrayLike, time: ArrayLike) -> None:
        value, time = columns(value=value, time=time)
        ordered("time", time)
        first, last = runs(time)
        if len(first) < len(time):
            kept = np.zeros(len(time), bool)
            kept[first] = True
            kept[last] |= value[last] != value[first]
            value, time = columns(value=value[kept], time=time[kept])
        vars(self).update(value=value, time=time)

    @classmethod
    def steps(cls, value: ArrayLike, time: ArrayLike) -> "Cadlag":
        """The piecewise constant path.

        Parameters
        ----------
        value, time : array_like
            The path jumps to value[i] at time[i], and stays there until the next time.

        Returns
        -------
        Cadlag
        """
        value, time = columns(value=value, time=time)
        ordered("time", time)
        return cls(value.repeat(2)[:-1], time.repeat(2)[1:])

    def __call__(self, time: ArrayLike) -> ScalarOrArray:
        """The value at each `time` within the path's times, which at a jump is the one after it."""
        return self._at(time, "right")

    def left_limit(self, time: ArrayLike) -> ScalarOrArray:
        """The value just before each `time` within the path's times."""
        return self._at(time, "left")

    @cached_property
    def completed_graph(self) -> Graph:
        """The graph with its jumps filled in. For a continuous path this is just the graph."""
        return Graph(self.value, self.time)

    @cached_property
    def closure(self) -> Polyline:
        """The closure of the graph, which holds both ends of each jump and nothing between them.

        It is a closed set that has `ohlc`, and for a continuous path it is a `Graph`.
        """
        jumps = self.time[1:] == self.time[:-1]
        start = int(jumps[:1].any())  # a jump at the very start has no left limit for the graph to approach
        kind = Closure if jumps[start:].any() else Graph
        return kind(self.value[start:], self.time[start:])

    def _at(self, time: ArrayLike, side: Literal["left", "right"]) -> ScalarOrArray:
        values = price_at(self.value, self.time, checks.reals("time", time, *self.time[[0, -1]]), side)
        return values if np.ndim(values) else float(values)

    def __reduce__(self) -> tuple[object, ...]:
        return Cadlag, (self.value, self.time)

    def __repr__(self) -> str:
        if len(self.time) <= SHOWN_IN_FULL:
            return f"Cadlag({self.value.tolist()}, {self.time.tolist()})"
        return f"<Cadlag of {len(self.time):,} knots, time {self.time[0]:.6g} to {self.time[-1]:.6g}>"
