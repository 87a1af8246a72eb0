"""Paths that lift to closed sets: parametric representations, càdlàg paths, and their compositions."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, final

import numpy as np
from numpy.typing import ArrayLike

from rcs._geometry.figure import chain
from rcs._sets.closed import ClosedSet
from rcs._sets.graphs import Graph, Segments, columns, ordered
from rcs._sets.selections import price_at, runs
from rcs._support import checks
from rcs._support.checks import Array


@final
@dataclass(frozen=True, eq=False, repr=False, init=False)
class Representation:
    """A continuous curve x ↦ (price, time), linear between its knots `x`, along which time never goes back.

    The knots increase strictly, and are 0, 1, 2, … unless given.

    >>> spike = Representation([1, 3, 1, 1], [0, 0, 0, 1])
    >>> spike(0.5), spike.graph
    (array([2., 0.]), Graph([1, 3, 1, 1], [0, 0, 0, 1]))
    """

    price: Array
    time: Array
    x: Array

    def __init__(self, price: ArrayLike, time: ArrayLike, x: ArrayLike | None = None) -> None:
        price, time = columns(price=price, time=time)
        price, time, x = columns(price=price, time=time, x=np.arange(len(time)) if x is None else x)
        ordered("time", time)
        ordered("x", x, strictly=True)
        vars(self).update(price=price, time=time, x=x)

    @cached_property
    def graph(self) -> Graph:
        """The set of points that the curve visits."""
        return Graph(self.price, self.time)

    def __call__(self, x: ArrayLike) -> Array:
        """The points (price, time) at parameters `x`, with shape (..., 2)."""
        x = checks.reals("x", x, self.x[0], self.x[-1])
        return np.stack([price_at(self.price, self.x, x), price_at(self.time, self.x, x)], axis=-1)

    def uniform_distance(self, other: "Representation", up_to: float | None = None) -> float:
        """The greatest distance between the two curves at one parameter, over all parameters ≤ `up_to`.

        Both must start at the same parameter. By default the comparison ends where the shorter one does.
        """
        checks.instance("other", other, Representation, "a Representation")
        checks.require("other", other.x[0], other.x[0] == self.x[0], f"start at x = {self.x[0]}")
        end = min(self.x[-1], other.x[-1])
        end = end if up_to is None else checks.real("up_to", up_to, self.x[0], end)
        knots = np.concatenate([self.x, other.x]).clip(max=end)  # between them the distance is convex
        with np.errstate(over="ignore"):
            return float(np.hypot(*(self(knots) - other(knots)).T).max())

    def reparametrise(self, new: ArrayLike, old: ArrayLike | None = None) -> "Representation":
        """The same graph, traced so as to be at parameter new[i] where this curve is at old[i].

        The change of parameter is linear in between. `old` is this curve's knots unless given. It must
        run from the first knot to the last, and may repeat a value to make the curve pause.

        >>> Representation([0, 4], [0, 1]).reparametrise([0, 1, 3], old=[0, 0.5, 1])(1)
        array([2. , 0.5])
        """
        new, old = columns(new=new, old=self.x if old is None else old)
        ordered("new", new, strictly=True)
        ordered("old", old)
        ends = old[[0, -1]]
        checks.require("old", ends, ends == self.x[[0, -1]], f"run from {self.x[0]} to {self.x[-1]}")
        old, new = _refine(old, new, self.x)
        price, time = self(old).T
        return Representation(price, np.maximum.accumulate(time), _separate(new))

    def __reduce__(self) -> tuple[Any, ...]:
        return Representation, (self.price, self.time, self.x)

    def __repr__(self) -> str:
        if len(self.x) <= 4:
            return f"Representation({self.price.tolist()}, {self.time.tolist()}, x={self.x.tolist()})"
        return f"<Representation of {len(self.x):,} knots, x from {self.x[0]:.6g} to {self.x[-1]:.6g}>"


@final
@dataclass(frozen=True, eq=False, repr=False, init=False)
class Cadlag:
    """A right-continuous path with left limits, linear between the points (value[i], time[i]).

    A repeated time is a jump, from the first of its values to the last, so `Cadlag(g.price, g.time)` is
    the close selection of a graph `g`. With no repeated time the path is continuous.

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
        kept = np.zeros(len(time), bool)
        kept[first] = True
        kept[last] |= value[last] != value[first]
        value, time = columns(value=value[kept], time=time[kept])
        vars(self).update(value=value, time=time)

    @classmethod
    def steps(cls, value: ArrayLike, time: ArrayLike) -> "Cadlag":
        """The path that jumps to value[i] at time[i] and stays there until the next time."""
        value, time = columns(value=value, time=time)
        ordered("time", time)
        return cls(value.repeat(2)[:-1], time.repeat(2)[1:])

    def __call__(self, time: ArrayLike) -> Any:
        """The value at each `time`."""
        return self._at(time, "right")

    def left_limit(self, time: ArrayLike) -> Any:
        """The value just before each `time`."""
        return self._at(time, "left")

    @cached_property
    def completed_graph(self) -> Graph:
        """The graph with its jumps filled in. For a continuous path this is just the graph."""
        return Graph(self.value, self.time)

    @cached_property
    def closure(self) -> ClosedSet:
        """The closure of the graph: it holds both ends of each jump, and nothing between them."""
        segments = chain(np.array([self.value, self.time]))
        jumps = segments[1] == segments[3]
        if not jumps.any():
            return self.completed_graph
        end = segments[[2, 3, 2, 3], -1:]
        return Segments(np.hstack([segments[:, ~jumps], end]) if jumps[-1] else segments[:, ~jumps])

    def _at(self, time: ArrayLike, side: Literal["left", "right"]) -> Any:
        values = price_at(self.value, self.time, checks.reals("time", time, *self.time[[0, -1]]), side)
        return values if np.ndim(values) else float(values)

    def __reduce__(self) -> tuple[Any, ...]:
        return Cadlag, (self.value, self.time)

    def __repr__(self) -> str:
        if len(self.time) <= 4:
            return f"Cadlag({self.value.tolist()}, {self.time.tolist()})"
        return f"<Cadlag of {len(self.time):,} knots, time {self.time[0]:.6g} to {self.time[-1]:.6g}>"


def compose(z: Cadlag, clock: Cadlag) -> Cadlag:
    """Z∘X, the path t ↦ Z(X(t)), for a continuous `z` and a non-decreasing `clock` X.

    >>> z, clock = Cadlag([0, 3, 1], [0, 1, 2]), Cadlag.steps([0, 2], [0, 1])
    >>> compose(z, clock)
    Cadlag([0.0, 0.0, 1.0], [0.0, 1.0, 1.0])
    """
    x, time = _knots(z, clock)
    return Cadlag(z(x), time)


def complete_compose(z: Cadlag, clock: Cadlag) -> Representation:
    """Z•X, whose graph holds at time t every Z(x) with x in [X(t-), X(t)].

    Its parameter is x + t, counted from the start, which increases even while the clock stands still.

    >>> z, clock = Cadlag([0, 3, 1], [0, 1, 2]), Cadlag.steps([0, 2], [0, 1])
    >>> complete_compose(z, clock).graph
    Graph([0, 0, 3, 1], [0, 1, 1, 1])
    """
    x, time = _knots(z, clock)
    with np.errstate(over="ignore"):
        parameter = checks.reals("the clock's value plus time", (x - x[0]) + (time - time[0]))
    return Representation(z(x), time, _separate(parameter))


def _knots(z: Cadlag, clock: Cadlag) -> tuple[Array, Array]:
    """The points (x, t) on the clock's completed graph at which either path bends."""
    checks.instance("z", z, Cadlag, "a Cadlag")
    checks.instance("clock", clock, Cadlag, "a Cadlag")
    if (jumps := z.time[1:][z.time[1:] == z.time[:-1]]).size:
        raise ValueError(f"z must be continuous, got a jump at {jumps[0]}")
    ordered("clock", clock.value)
    known = (z.time[0] <= clock.value) & (clock.value <= z.time[-1])
    checks.require("clock", clock.value, known, f"stay where z is given, from {z.time[0]} to {z.time[-1]}")
    return _refine(clock.value, clock.time, z.time)


def _refine(x: Array, y: Array, knots: Array) -> tuple[Array, Array]:
    """Give the rising polyline (x, y) a vertex at each of the sorted `knots` that it passes."""
    knots = knots[(x[0] < knots) & (knots < x[-1])]
    knots = knots[x[x.searchsorted(knots)] != knots]
    places = x.searchsorted(knots)
    # A new vertex must not round onto a neighbour's level, which would change the path at that very time.
    below, above = y[places - 1], y[places]
    levels = price_at(y, x, knots).clip(np.nextafter(below, above), np.nextafter(above, below))
    return np.insert(x, places, knots), np.maximum.accumulate(np.insert(y, places, levels))


def _separate(values: Array) -> Array:
    """Make non-decreasing values increase strictly, moving each tie up to the next float."""
    ranks = np.abs(values).view(np.int64) * np.where(values < 0, -1, 1)  # consecutive for consecutive floats
    steps = np.arange(len(values))
    ranks = np.maximum.accumulate(ranks - steps) + steps
    return np.abs(ranks).view(float) * np.where(ranks < 0, -1, 1)
