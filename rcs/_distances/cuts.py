"""Where to cut a cell: along the edges of the areas that cross it, or along the other set's Voronoi diagram.

Any line would keep the search correct. These choices make it quick.
"""

import numpy as np

from rcs._distances.cells import Cells, Lines
from rcs._distances.rounding import TINY, dot, perpendicular, unit_vectors
from rcs._geometry.predicates import Index, Mask, gaps
from rcs._support.checks import Array

_FEW_EDGES = 4  # so few are cut along one by one, since halving them first gains nothing
_SECANT_STEPS = 3  # two pass the kinks where the way crosses a segment, and the third is then exact
# A corner that is nearer a rival by m is at least m/2 from where the two are equally far. A line that passes
# much closer to it is no Voronoi edge there, and would only shave the cell.
_LEAST_DEPTH = 1 / 8


def edge_cuts(cells: Cells, chosen: Index, halve: bool) -> Lines:
    """Lines along one edge in each of the `chosen` cells, or if `halve`, lines that part many edges evenly.

    Cuts along edges leave cells that no edge crosses. They alone would take a convex polygon apart one edge
    at a time.
    """
    segments, owners = cells.edges
    counts = cells.edge_counts[chosen]
    middle_edges = segments.take(owners.searchsorted(chosen) + counts // 2, axis=1)
    lines = Lines(middle_edges[:2], perpendicular(unit_vectors(middle_edges[2:] - middle_edges[:2])))
    if not halve:
        return lines

    def mean(values: Array) -> Array:
        return np.bincount(owners, values, len(cells)) / np.maximum(cells.edge_counts, 1)

    midpoints = (segments[:2] + segments[2:]) / 2
    centroids = np.array([mean(midpoints[0]), mean(midpoints[1])])
    price, time = midpoints - centroids.take(owners, axis=1)
    principal_angles = np.arctan2(2 * mean(price * time), mean(price**2 - time**2))[chosen] / 2
    across = Lines(centroids[:, chosen], np.array([np.cos(principal_angles), np.sin(principal_angles)]))
    return either(counts > _FEW_EDGES, across, lines)


def voronoi_cuts(centres: Array, own: Array, corners: Array, rivals: Array, blur: float) -> Lines:
    """Lines between `centres`, whose nearest segments are `own`, and `corners`, which are nearer `rivals`.

    Each is the tangent to the curve on which its two segments are equally far. That curve is straight
    between two points or two lines, so the cells soon have the Voronoi diagram's vertices as corners.
    """
    least_depth = _LEAST_DEPTH * (gaps(corners, own) - gaps(corners, rivals))

    def parts_off_corner(lines: Lines) -> Mask:
        at_corners = lines.heights(corners, blur)
        is_deep = np.abs(at_corners) > np.maximum(least_depth, 0)
        return is_deep & (np.sign(at_corners) != np.sign(lines.heights(centres, blur)))

    points = _equally_far(centres, own, corners, rivals)
    from_own = _from_nearest(points, own)
    from_rival = _from_nearest(points, rivals)
    tangents = Lines(points - (from_own + from_rival) / 2, unit_vectors(from_own - from_rival))
    halvings = Lines(centres, unit_vectors(corners - centres))
    lines = either(parts_off_corner(tangents), tangents, halvings)

    # Two segments that share an end are equally far in a whole wedge there. Their angle's bisector is in it.
    onward = unit_vectors(unit_vectors(own[2:] - own[:2]) + unit_vectors(rivals[2:] - rivals[:2]))
    for joints, others in (own[2:], rivals[:2]), (own[:2], rivals[2:]):
        bisectors = Lines(joints, onward)
        lines = either((joints == others).all(axis=0) & parts_off_corner(bisectors), bisectors, lines)
    return lines


def either(condition: Mask, if_true: Lines, if_false: Lines) -> Lines:
    """`numpy.where` for lines."""
    anchors = np.where(condition, if_true.anchors, if_false.anchors)
    return Lines(anchors, np.where(condition, if_true.normals, if_false.normals))


def _equally_far(starts: Array, first: Array, ends: Array, second: Array) -> Array:
    """A point between each start and end at which the segments `first` and `second` are about as far."""
    lead = np.abs(gaps(starts, second) - gaps(starts, first))
    lag = np.abs(gaps(ends, first) - gaps(ends, second))
    for _ in range(_SECANT_STEPS - 1):
        points = starts + lead / (lead + lag + TINY) * (ends - starts)
        margins = gaps(points, second) - gaps(points, first)
        starts = np.where(margins >= 0, points, starts)
        lead = np.where(margins >= 0, margins, lead)
        ends = np.where(margins < 0, points, ends)
        lag = np.where(margins < 0, -margins, lag)
    return starts + lead / (lead + lag + TINY) * (ends - starts)


def _from_nearest(points: Array, segments: Array) -> Array:
    """The vector to each point from its segment. Beside the segment it is exactly perpendicular to it."""
    from_start = points - segments[:2]
    from_end = points - segments[2:]
    directions = unit_vectors(segments[2:] - segments[:2])
    normals = perpendicular(directions)
    beside = np.where(dot(from_end, directions) >= 0, from_end, dot(from_start, normals) * normals)
    return np.where(dot(from_start, directions) <= 0, from_start, beside)
