"""Strategies for closed sets."""

import numpy as np
import shapely
from hypothesis import strategies as st

from rcs._sets import EMPTY, ClosedSet, Graph, Points, Rectangle, from_shapely, union
from rcs._sets.rectangles import bounded_window
from rcs._support import checks
from rcs._support.checks import Array
from rcs.strategies._vertices import LATTICE, MAX_SIZE, WINDOW, lattice, vertices

_POLYGON_LATTICE = 4 * LATTICE  # polygons keep to a lattice, on which Shapely repairs them reliably


def point_sets(
    *, window: Rectangle = WINDOW, min_size: int = 1, max_size: int = 8
) -> st.SearchStrategy[Points]:
    """Finite sets of points, of which some may coincide.

    Parameters
    ----------
    window : Rectangle
        A bounded rectangle that holds every example.
    min_size, max_size : int
        The least and the greatest number of points, up to 500.
    """
    return vertices(window, min_size, max_size, least=0).map(lambda rows: Points(*rows))


def graphs(*, window: Rectangle = WINDOW, min_size: int = 1, max_size: int = 8) -> st.SearchStrategy[Graph]:
    """Graphs with vertical stretches and repeated vertices, down to a single point.

    Parameters
    ----------
    window : Rectangle
        A bounded rectangle that holds every example.
    min_size, max_size : int
        The least and the greatest number of vertices, up to 500.
    """
    return vertices(window, min_size, max_size).map(lambda rows: Graph(rows[0], np.sort(rows[1])))


def rectangles(*, window: Rectangle = WINDOW, allow_unbounded: bool = False) -> st.SearchStrategy[Rectangle]:
    """Rectangles, which are often degenerate.

    Parameters
    ----------
    window : Rectangle
        A bounded rectangle that holds every finite side.
    allow_unbounded : bool
        Whether any side but the earliest may be infinite.
    """
    corners = vertices(window, 2, 2).map(np.sort)
    infinite = st.booleans() if checks.flag("allow_unbounded", allow_unbounded) else st.just(False)

    def build(sides: Array, below: bool, above: bool, later: bool) -> Rectangle:
        price, time = np.where([[below, above], [False, later]], [-np.inf, np.inf], sides)
        return Rectangle(price, time)

    return st.builds(build, corners, infinite, infinite, infinite)


def polygons(*, window: Rectangle = WINDOW, max_size: int = 8) -> st.SearchStrategy[ClosedSet]:
    """The areas within closed rings, which may cross themselves or collapse to lines.

    Parameters
    ----------
    window : Rectangle
        A bounded rectangle that holds every example.
    max_size : int
        The greatest number of vertices of a ring, from 3 to 500.
    """
    bounded_window(window)
    vertex = st.tuples(lattice(*window.price, _POLYGON_LATTICE), lattice(*window.time, _POLYGON_LATTICE))
    rings = st.lists(vertex, min_size=3, max_size=checks.count("max_size", max_size, 3, MAX_SIZE))
    return rings.map(lambda ring: from_shapely(shapely.Polygon([*ring, ring[0]])))


def closed_sets(
    *,
    window: Rectangle = WINDOW,
    max_size: int = 8,
    max_parts: int = 3,
    allow_empty: bool = False,
    allow_unbounded: bool = False,
) -> st.SearchStrategy[ClosedSet]:
    """Unions of point sets, graphs, rectangles and polygons.

    Parameters
    ----------
    window : Rectangle
        A bounded rectangle that holds every finite coordinate.
    max_size, max_parts : int
        The greatest number of vertices of a part, and of parts, each up to 500.
    allow_empty, allow_unbounded : bool
        Whether to draw the empty set, and unbounded rectangles.
    """
    kinds: list[st.SearchStrategy[ClosedSet]] = [
        point_sets(window=window, max_size=max_size),
        graphs(window=window, max_size=max_size),
        rectangles(window=window, allow_unbounded=allow_unbounded),
    ]
    if max_size >= 3:
        kinds.append(polygons(window=window, max_size=max_size))
    parts = st.lists(st.one_of(kinds), min_size=1, max_size=checks.count("max_parts", max_parts, 1, MAX_SIZE))
    unions = st.one_of(*kinds, parts.map(union))
    return st.just(EMPTY) | unions if checks.flag("allow_empty", allow_empty) else unions
