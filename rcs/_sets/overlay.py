"""The vertices of an intersection of any sets, rounded to floats.

Shapely finds the common area. It may lose or invent a point or a line where sets only touch, so those come
from the exact arrangement, which also supplies the outline of any area that is too thin for Shapely.
"""

from typing import NamedTuple

import numpy as np
import shapely

from rcs._geometry.arrangement import skeleton
from rcs._geometry.figure import Figure
from rcs._geometry.predicates import EPSILON, Mask, along, is_point
from rcs._sets.base import ClosedSet, figure_of
from rcs._sets.factors import Factors
from rcs._sets.graphs import Points
from rcs._sets.rectangles import box_geometries
from rcs._sets.segments import Segments
from rcs._sets.shapes import Shape, from_shapely, in_balanced_units, polygons_in, simple_members
from rcs._support.checks import Array

_BLUR = 16 * EPSILON  # how far Shapely's crossings may be from the true ones, relative to the coordinates


class Cut(NamedTuple):
    """An intersection with its vertices rounded, and whether that left them as they are."""

    rounded: ClosedSet
    exact: bool


def overlay(factors: Factors) -> Cut:
    """The intersection of the factors. It is empty just when the true one is."""
    figures = factors.figures()
    found = skeleton(figures)
    has_area = found.edges.size and all(figure.edges.size for figure in figures)
    polygons = _common_polygons(factors) if has_area else []
    if not polygons:
        lines = _without_repeats(np.hstack([found.lines, found.edges]))
        only_points = found.exact and is_point(lines).all()
        return Cut(Points(*lines[:2]) if only_points else Segments(lines), found.exact)

    area = figure_of(Shape(tuple(polygons)))
    lines = _without_repeats(
        np.hstack([found.lines, found.edges[:, ~_lie_along(found.edges, area, figures)]])
    )
    members = simple_members([*polygons, Segments(lines).to_shapely()])
    if found.exact and _vertices(area.edges) <= _vertices(found.edges):
        return Cut(from_shapely(shapely.geometrycollections(members)), exact=True)
    return Cut(Shape(tuple(members)), exact=False)


def _common_polygons(factors: Factors) -> list[shapely.Polygon]:
    """Shapely's intersection of the factors' areas. The polygons of one factor may overlap each other."""
    common = box_geometries(factors.hull[:, None])
    for factor in factors.sets:
        polygons = polygons_in(factor.to_shapely())
        mine, theirs = shapely.STRtree(polygons).query(common)
        common = polygons_in(in_balanced_units(shapely.intersection, common[mine], polygons[theirs]))
    return common.tolist()


def _lie_along(segments: Array, area: Figure, figures: list[Figure]) -> Mask:
    """Whether the ends and the middle of each segment are in `area`, but for rounding in the `figures`."""
    largest = np.max([np.abs(figure.edges).reshape(2, 2, -1).max(axis=(0, 2)) for figure in figures], axis=0)
    blur = _BLUR * largest[:, None]
    points = np.hstack([segments[:2], along(segments, np.array(0.5)), segments[2:]])
    at_start, in_middle, at_end = area.hits_boxes(np.vstack([points - blur, points + blur])).reshape(3, -1)
    return at_start & in_middle & at_end


def _without_repeats(segments: Array) -> Array:
    """The segments in order, without those that came before in either direction, or are ends of others."""
    strokes = _vertices(segments[:, ~is_point(segments)])
    kept: dict[frozenset[tuple[float, float]], list[float]] = {}
    for segment in segments.T.tolist():
        ends = frozenset([(segment[0], segment[1]), (segment[2], segment[3])])
        if len(ends) == 2 or not ends <= strokes:
            kept.setdefault(ends, segment)
    return np.reshape(list(kept.values()), (-1, 4)).T


def _vertices(segments: Array) -> set[tuple[float, float]]:
    return set(zip(segments[0::2].ravel().tolist(), segments[1::2].ravel().tolist(), strict=True))
