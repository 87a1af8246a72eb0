"""Closed sets that can have an area: Shapely geometries, and many rectangles at once."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, final

import numpy as np
import shapely
from shapely import GeometryType

from rcs._geometry.figure import Figure
from rcs._geometry.predicates import Mask, overlap
from rcs._geometry.tree import Tree
from rcs._sets.closed import EMPTY, ClosedSet, Rectangle, within_limit
from rcs._sets.graphs import Graph, Points, Segments
from rcs._support import checks
from rcs._support.checks import Array


@final
@dataclass(frozen=True, eq=False, repr=False)
class Shape(ClosedSet):
    """The union of Shapely points, lines and valid polygons. They may overlap."""

    members: tuple[shapely.Geometry, ...]

    @cached_property
    def _figure(self) -> Figure:
        members = np.array(self.members, dtype=object)
        dimensions = shapely.get_dimensions(members)
        points = shapely.get_coordinates(members[dimensions == 0]).T
        lines = np.hstack([np.vstack([points, points]), _segments(members[dimensions == 1])])
        rings, owners = shapely.get_rings(members[dimensions == 2], return_index=True)
        is_shell = np.diff(owners, prepend=-1) > 0
        rings = np.where(shapely.is_ccw(rings) == is_shell, rings, shapely.reverse(rings))
        return Figure(lines, _segments(rings))

    def _geometry(self) -> shapely.Geometry:
        if len(self.members) == 1:
            return self.members[0]
        kinds = {member.geom_type for member in self.members}
        if kinds == {"LineString"}:
            return shapely.multilinestrings(self.members)
        if kinds == {"Polygon"} and (polygons := shapely.multipolygons(self.members)).is_valid:
            return polygons
        return shapely.geometrycollections(self.members)

    def _restrict(self, window: Rectangle) -> ClosedSet:
        members = np.array(self.members, dtype=object)
        polygons = members[shapely.get_dimensions(members) == 2]
        frame = window._restrict(self.bounds).to_shapely()  # type: ignore[arg-type]
        areas = from_shapely(shapely.GeometryCollection(list(shapely.intersection(polygons, frame))))
        return areas | Segments(self._figure.lines)._restrict(window)

    def __repr__(self) -> str:
        if len(self.members) > 1:
            return f"<closed set of {len(self.members):,} geometries>"
        return f"<closed set {repr(self.members[0])[1:]}"


@final
@dataclass(frozen=True, eq=False, repr=False)
class Boxes(ClosedSet):
    """The union of bounded rectangles, which are the columns (low price, low time, high price, high time)."""

    corners: Array

    @property
    def parts(self) -> tuple[ClosedSet, ...]:
        return (self,) if self.corners.size else ()

    @cached_property
    def _figure(self) -> Figure:
        return Figure.of_boxes(self.corners)

    def _hits_boxes(self, boxes: Array) -> Mask:
        hit = np.zeros(boxes.shape[1], bool)
        for queries, _ in Tree(self.corners).overlaps(boxes):
            hit[queries] = True
        return hit

    def _geometry(self) -> shapely.Geometry:
        flat = (self.corners[:2] == self.corners[2:]).any(axis=0)
        members = [*shapely.box(*self.corners[:, ~flat]), Segments(self.corners[:, flat]).to_shapely()]
        return shapely.geometrycollections(simple_members(members))

    def _restrict(self, window: Rectangle) -> ClosedSet:
        box = window._boxes
        return Boxes(self.corners[:, overlap(self.corners, box)].clip(box[[0, 1, 0, 1]], box[[2, 3, 2, 3]]))

    def __repr__(self) -> str:
        return f"<closed set of {self.corners.shape[1]:,} rectangles>"


def from_shapely(geometry: shapely.Geometry) -> ClosedSet:
    """The points of any Shapely geometry, with x as price and y as time. Polygons are filled.

    The result is a `Points`, a `Graph` or a `Rectangle` where it can be. A third coordinate is dropped,
    and an invalid polygon is read as `shapely.make_valid` reads it, so one of no width is a line.

    >>> from_shapely(shapely.box(0, 0, 2, 1))
    Rectangle(price=(0, 2), time=(0, 1))
    >>> from_shapely(shapely.Polygon())
    EMPTY
    """
    checks.instance("geometry", geometry, shapely.Geometry, "a Shapely geometry")
    checks.count("the number of vertices", shapely.get_num_coordinates(geometry), 0, checks.MAX_VERTICES)
    within_limit("geometry", checks.reals("geometry", shapely.get_coordinates(geometry)))
    members = simple_members(shapely.force_2d(geometry))
    invalid = ~shapely.is_valid(members)  # which includes lines of no length
    members = np.concatenate([members[~invalid], simple_members(shapely.make_valid(members[invalid]))])
    if not members.size:
        return EMPTY
    price, time = shapely.get_coordinates(members).T
    dimension = shapely.get_dimensions(members).max()
    if dimension == 0:
        return Points(price, time)
    if len(members) == 1 and dimension == 1 and (np.diff(time) >= 0).all():
        return Graph(price, time)
    if len(members) == 1 and dimension == 2 and len(price) == 5 and len(set(price)) == len(set(time)) == 2:
        box = Rectangle((price.min(), price.max()), (time.min(), time.max()))
        if len(set(zip(price, time, strict=True))) == 4:
            return box
    return Shape(tuple(members))


def simple_members(geometries: Any) -> np.ndarray:
    """The points, lines and polygons in `geometries`, however deeply collected, without the empty ones."""
    members = shapely.get_parts(geometries)
    while (shapely.get_type_id(members) >= GeometryType.MULTIPOINT).any():
        members = shapely.get_parts(members)
    return members[~shapely.is_empty(members)]


def _segments(lines: np.ndarray) -> Array:
    points, owners = shapely.get_coordinates(lines, return_index=True)
    return np.vstack([points[:-1].T, points[1:].T])[:, owners[:-1] == owners[1:]]
