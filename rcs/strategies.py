"""Hypothesis strategies for closed sets, paths and parametric representations.

This module is opt-in, because it loads Hypothesis: `import rcs.strategies`. Coordinates come from a coarse
lattice about as often as from the floats, so ties are common: flat time, repeated points, touching sets.
Examples shrink to few vertices on that lattice, near the origin.
"""

from dataclasses import dataclass
from typing import Any, final

import numpy as np
import shapely

from rcs._sets.closed import EMPTY, MAX_COORDINATE, ClosedSet, Rectangle, bounded_window, union
from rcs._sets.graphs import Graph, Points
from rcs._sets.paths import Cadlag, Representation
from rcs._sets.shapes import from_shapely
from rcs._support import checks

try:
    from hypothesis import strategies as st
except ImportError as error:
    raise ImportError("rcs.strategies needs Hypothesis: pip install hypothesis") from error

__all__ = [
    "ConvergentSequence",
    "cadlag_paths",
    "closed_sets",
    "convergent_sequences",
    "graphs",
    "point_sets",
    "polygons",
    "rectangles",
    "representations",
]

_WINDOW = Rectangle(price=(-4, 4), time=(0, 4))
_LATTICE = 8  # steps across a side of the window
_POLYGON_LATTICE = 32
_MAX_SIZE = 500  # Hypothesis has room for about this many vertices in one example
_MAX_TEETH = 64  # of the ripple on a term of a sequence


def point_sets(
    *, window: Rectangle = _WINDOW, min_size: int = 1, max_size: int = 8
) -> st.SearchStrategy[Points]:
    """Finite sets of points in `window`. Some may coincide."""
    return _vertices(window, min_size, max_size, least=0).map(lambda rows: Points(*rows))


def graphs(*, window: Rectangle = _WINDOW, min_size: int = 1, max_size: int = 8) -> st.SearchStrategy[Graph]:
    """Graphs in `window`, with vertical stretches and repeated vertices, down to a single point."""
    return _vertices(window, min_size, max_size).map(lambda rows: Graph(rows[0], np.sort(rows[1])))


def rectangles(*, window: Rectangle = _WINDOW, allow_unbounded: bool = False) -> st.SearchStrategy[Rectangle]:
    """Rectangles in `window`, often degenerate. If allowed, any side but the earliest may be infinite."""
    corners = _vertices(window, 2, 2).map(np.sort)
    infinite = st.booleans() if checks.flag("allow_unbounded", allow_unbounded) else st.just(False)

    def build(sides: Any, below: bool, above: bool, later: bool) -> Rectangle:
        price, time = np.where([[below, above], [False, later]], [-np.inf, np.inf], sides)
        return Rectangle(price, time)

    return st.builds(build, corners, infinite, infinite, infinite)


def polygons(*, window: Rectangle = _WINDOW, max_size: int = 8) -> st.SearchStrategy[ClosedSet]:
    """The areas within closed rings of up to `max_size` vertices, which may cross themselves or collapse."""
    bounded_window(window)
    vertex = st.tuples(*(_lattice(*side, _POLYGON_LATTICE) for side in (window.price, window.time)))
    rings = st.lists(vertex, min_size=3, max_size=checks.count("max_size", max_size, 3, _MAX_SIZE))
    return rings.map(lambda ring: from_shapely(shapely.Polygon([*ring, ring[0]])))


def closed_sets(
    *,
    window: Rectangle = _WINDOW,
    max_size: int = 8,
    max_parts: int = 3,
    allow_empty: bool = False,
    allow_unbounded: bool = False,
) -> st.SearchStrategy[ClosedSet]:
    """Unions of up to `max_parts` point sets, graphs, rectangles and polygons, each within `max_size`."""
    kinds: list[st.SearchStrategy[ClosedSet]] = [
        point_sets(window=window, max_size=max_size),
        graphs(window=window, max_size=max_size),
        rectangles(window=window, allow_unbounded=allow_unbounded),
    ]
    if max_size >= 3:
        kinds.append(polygons(window=window, max_size=max_size))
    parts = st.lists(
        st.one_of(kinds), min_size=1, max_size=checks.count("max_parts", max_parts, 1, _MAX_SIZE)
    )
    unions = st.one_of(*kinds, parts.map(lambda members: union(*members)))
    return st.just(EMPTY) | unions if checks.flag("allow_empty", allow_empty) else unions


def cadlag_paths(
    *, window: Rectangle = _WINDOW, max_size: int = 8, allow_jumps: bool = True, non_decreasing: bool = False
) -> st.SearchStrategy[Cadlag]:
    """Paths over all the times of `window`, with values among its prices: either argument of `compose`."""
    jumps, rising = checks.flag("allow_jumps", allow_jumps), checks.flag("non_decreasing", non_decreasing)

    def build(rows: Any) -> Cadlag:
        value, time = np.sort(rows[0]) if rising else rows[0], np.sort(rows[1])
        time[0], time[-1] = window.time
        kept = slice(None) if jumps else np.unique(time, return_index=True)[1]
        return Cadlag(value[kept], time[kept])

    return _vertices(window, 2, max_size).map(build)


def representations(
    *, window: Rectangle = _WINDOW, min_size: int = 1, max_size: int = 8, radius: float | None = None
) -> st.SearchStrategy[Representation]:
    """Curves that meet Lemma C.1's hypotheses so far as they go: from x = 0 and time 0, never back in time.

    With a `radius` k, one more knot takes the time beyond 2k + |price(0)|. Then no continuation can change
    the distance to the graph from any point within k of the origin, so the curve stands for an endless one.
    """
    vertices = _vertices(window, min_size, max_size)
    checks.require("window", window.time[0], window.time[0] == 0, "start at time 0")
    reach = None if radius is None else checks.real("radius", radius, 0, MAX_COORDINATE)

    @st.composite
    def curves(draw: st.DrawFn) -> Representation:
        price, time = draw(vertices)
        time = np.append(0, np.sort(time[1:]))
        if reach is not None:
            # The margin of a millionth outlasts rounding, at any magnitude.
            beyond = max(time[-1], (2 * reach + abs(price[0])) * (1 + 1e-6) + 1)
            price, time = np.append(price, price[-1]), np.append(time, beyond)
        steps = draw(st.lists(st.sampled_from([1, 2, 0.125]), min_size=len(time) - 1, max_size=len(time) - 1))
        return Representation(price, time, np.cumsum([0, *steps]))

    return curves()


@final
@dataclass(frozen=True)
class ConvergentSequence:
    """Representations that tend uniformly to `limit`. Calling it with n = 1, 2, … gives the n-th.

    That is the curve 1/n of the way from `limit` to `start`, which has the same knots, with a zigzag of
    height `ripple`/n on its price. So flat time may be a limit of steep time, and length need not converge.
    """

    limit: Representation
    start: Representation
    ripple: float = 0.0

    def __post_init__(self) -> None:
        for name in "limit", "start":
            checks.instance(name, getattr(self, name), Representation, "a Representation")
        if not np.array_equal(self.limit.x, self.start.x):
            raise ValueError(f"start must have the knots of limit, {self.limit.x}, got {self.start.x}")
        object.__setattr__(self, "ripple", checks.real("ripple", self.ripple, 0, MAX_COORDINATE))

    def __call__(self, n: int) -> Representation:
        n = checks.count("n", n, 1, 2**53)
        first, last = self.limit.x[[0, -1]]
        teeth = np.linspace(first, last, 2 * min(n, _MAX_TEETH) + 1)
        x = np.union1d(self.limit.x, teeth) if self.ripple else self.limit.x
        price, time = (self.limit(x) * (1 - 1 / n) + self.start(x) / n).T
        zigzag = np.interp(x, teeth, np.arange(len(teeth)) % 2)
        return Representation(price + self.ripple / n * zigzag, np.maximum.accumulate(time), x)

    def bound(self, n: int) -> float:
        """An upper bound, but for rounding, on the uniform distance from the n-th term to the limit."""
        return (self.limit.uniform_distance(self.start) + self.ripple) / checks.count("n", n, 1, 2**53)


def convergent_sequences(
    *, window: Rectangle = _WINDOW, min_size: int = 1, max_size: int = 8, radius: float | None = None
) -> st.SearchStrategy[ConvergentSequence]:
    """Uniformly convergent sequences, whose terms and limit are all such as `representations` draws."""
    limits = representations(window=window, min_size=min_size, max_size=max_size, radius=radius)
    ripples = st.sampled_from([0, (window.price[1] - window.price[0]) / _LATTICE])

    @st.composite
    def sequences(draw: st.DrawFn) -> ConvergentSequence:
        limit = draw(limits)
        size = len(limit.x) - (radius is not None)
        start = draw(representations(window=window, min_size=size, max_size=size, radius=radius))
        return ConvergentSequence(limit, Representation(start.price, start.time, limit.x), draw(ripples))

    return sequences()


def _vertices(window: Rectangle, min_size: int, max_size: int, least: int = 1) -> st.SearchStrategy[Any]:
    """Arrays of two rows, price and time."""
    bounded_window(window)
    min_size = checks.count("min_size", min_size, least, _MAX_SIZE)
    max_size = checks.count("max_size", max_size, min_size, _MAX_SIZE)
    sides = window.price, window.time
    price, time = (_lattice(*side) | st.floats(side[0] + 0.0, side[1] + 0.0) for side in sides)
    rows = st.lists(st.tuples(price, time), min_size=min_size, max_size=max_size)
    return rows.map(lambda drawn: np.array(drawn, dtype=float).reshape(-1, 2).T)


def _lattice(low: float, high: float, steps: int = _LATTICE) -> st.SearchStrategy[float]:
    """Evenly spaced values, which shrink to whole numbers and towards 0."""
    values = np.linspace(low, high, steps + 1).tolist()
    return st.sampled_from(sorted(values, key=lambda value: (not value.is_integer(), abs(value), value < 0)))
