"""The signature of a point: which of some test sets hold it.

The test sets cut the plane into finitely many pieces, and all the points of a piece have one signature.
"""

from collections.abc import Sequence

import numpy as np
import shapely

from rcs._geometry.figure import Figure
from rcs._geometry.predicates import Mask, share_between
from rcs._sets.base import ClosedSet, extent_of, figure_of
from rcs._sets.rectangles import Rectangle, window_around
from rcs._support import checks
from rcs._support.checks import Array

MAX_SEGMENTS = 10_000  # in all the test sets together

# These are relative to the extent of all the sets. The irrational numbers avoid what a user would choose.
_TOUCHING = 1e-12  # a point this close to a test set is in it, since Shapely rounds where segments cross
_STUB = 1e-9 * np.array([0, 0, np.e, np.pi])  # makes a point a segment, far longer than _TOUCHING
_ALONG_EDGE = np.e / 7  # not the middle of an edge, where a lone point of another set is likely to sit


def find_signatures(tests: Sequence[ClosedSet]) -> Mask:
    """The different signatures of points in the test sets, as rows with a column for each set."""
    window = window_around(*tests)
    figures = [_in_unit_square(test, window) for test in tests]
    segments = np.hstack([figure.segments for figure in figures])
    checks.count("the number of segments and points in sets", segments.shape[1], 0, MAX_SEGMENTS)
    points = _representatives(segments)
    held = np.zeros((points.shape[1], len(tests)), bool)
    for column, figure in enumerate(figures):
        if figure.segments.size:
            distances, _ = figure.nearest(points)
            held[:, column] = distances <= _TOUCHING
    return np.unique(held[held.any(axis=1)], axis=0)


def _in_unit_square(test: ClosedSet, window: Rectangle) -> Figure:
    """The part of a set in `window`, with the axes scaled so that the window is the unit square."""
    corners = extent_of(window)[:, None]
    low = corners[[0, 1, 0, 1]]
    high = corners[[2, 3, 2, 3]]
    figure = figure_of(test.restrict(window))
    return Figure(share_between(low, high, figure.lines), share_between(low, high, figure.edges))


def _representatives(segments: Array) -> Array:
    """A point of every vertex, edge and face of the arrangement of the segments."""
    # A lone point gets a stub, so that the face around it is represented by some other point.
    is_point = (segments[:2] == segments[2:]).all(axis=0)
    lines = shapely.linestrings((segments + _STUB[:, None] * is_point).T.reshape(-1, 2, 2))
    edges = shapely.get_parts(shapely.union_all(lines))
    on_edges = shapely.line_interpolate_point(edges, _ALONG_EDGE, normalized=True)
    in_faces = shapely.point_on_surface(shapely.get_parts(shapely.polygonize(edges)))
    return np.hstack([segments[:2], shapely.get_coordinates(np.concatenate([edges, on_edges, in_faces])).T])
