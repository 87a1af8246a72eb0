"""The Minkowski sum of a closed set and a box about the origin."""

import numpy as np
import shapely

from rcs._geometry.predicates import envelopes, is_slanted
from rcs._sets.arguments import within_limit
from rcs._sets.base import ClosedSet, extent_of, figure_of
from rcs._sets.rectangles import Boxes, Rectangle, from_corners
from rcs._sets.shapes import from_shapely, in_balanced_units, polygons_in
from rcs._sets.unions import union
from rcs._support.checks import Array

_CORNERS = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])  # of the box with half-widths 1


def dilate(closed: ClosedSet, price: float, time: float) -> ClosedSet:
    """The sum of `closed` and [-price, price] × [-time, time], which distributes over its parts."""
    if price == time == 0:
        return closed
    half_widths = np.array([price, time])
    within_limit("price and time", half_widths)
    return union(_dilate_part(part, half_widths) for part in closed.parts)


def _dilate_part(part: ClosedSet, half_widths: Array) -> ClosedSet:
    if isinstance(part, Rectangle):
        return from_corners(_grown(extent_of(part), half_widths))
    if isinstance(part, Boxes):
        return Boxes(_grown(part.corners, half_widths))
    figure = figure_of(part)
    if not figure.edges.size and not is_slanted(figure.lines).any():
        boxes = _grown(envelopes(figure.lines), half_widths)
        return Boxes(boxes) if boxes.shape[1] > 1 else from_corners(boxes[:, 0])
    within_limit("the set", figure.segments)
    corners = figure.segments.T.reshape(-1, 2, 1, 2) + _CORNERS * half_widths  # of the box at each end
    sweeps = shapely.linestrings(corners.reshape(-1, 2 * len(_CORNERS), 2))
    covered = in_balanced_units(_cover, polygons_in(part.to_shapely()), sweeps)
    return from_shapely(shapely.geometrycollections(covered))


def _cover(areas: np.ndarray, sweeps: np.ndarray) -> shapely.Geometry:
    """The areas, with what the box sweeps out along each segment: the convex hull of it at the two ends."""
    return shapely.union_all([*areas, *shapely.convex_hull(sweeps)])


def _grown(boxes: Array, half_widths: Array) -> Array:
    return (boxes.T + np.concatenate([-half_widths, half_widths])).T
