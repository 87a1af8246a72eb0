"""Closed sets made of Shapely geometries, which can have an area."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import final

import numpy as np
import shapely
from shapely import GeometryType

from rcs._geometry.figure import Figure
from rcs._sets.arguments import within_limit
from rcs._sets.base import ClosedSet
from rcs._sets.graphs import Graph, Points
from rcs._sets.rectangles import Rectangle
from rcs._sets.unions import EMPTY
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
        # A shell must run anticlockwise, and a hole clockwise.
        rings = np.where(shapely.is_ccw(_enlarged(rings)) == is_shell, rings, shapely.reverse(rings))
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

    def __repr__(self) -> str:
        if len(self.members) > 1:
            return f"<closed set of {len(self.members):,} geometries>"
        return f"<closed set {repr(self.members[0])[1:]}"


def from_shapely(geometry: shapely.Geometry) -> ClosedSet:
    """The points of any Shapely geometry, with x as price and y as time. Polygons are filled.

    Parameters
    ----------
    geometry : shapely.Geometry
        A third coordinate is dropped. An invalid polygon is read as `shapely.make_valid` reads it, so one
        of no width is a line.

    Returns
    -------
    ClosedSet
        A `Points`, a `Graph` or a `Rectangle` where it can be.

    Examples
    --------
    >>> from_shapely(shapely.box(0, 0, 2, 1))
    Rectangle(price=(0, 2), time=(0, 1))
    >>> from_shapely(shapely.Polygon())
    EMPTY
    """
    checks.instance("geometry", geometry, shapely.Geometry, "a Shapely geometry")
    checks.count("the number of vertices", shapely.get_num_coordinates(geometry), 0, checks.MAX_VERTICES)
    within_limit("geometry", checks.reals("geometry", shapely.get_coordinates(geometry)))
    members = simple_members(shapely.force_2d(geometry))
    invalid = ~shapely.is_valid(_enlarged(members))  # which includes lines of no length
    if invalid.any():
        members = np.concatenate([members[~invalid], in_balanced_units(shapely.make_valid, members[invalid])])
    if not members.size:
        return EMPTY
    price, time = shapely.get_coordinates(members).T
    dimension = shapely.get_dimensions(members).max()
    if dimension == 0:
        return Points(price, time)
    if len(members) == 1 and dimension == 1 and (time[:-1] <= time[1:]).all():
        return Graph(price, time)
    if len(members) == 1 and dimension == 2 and _go_around_a_box(price, time):
        return Rectangle((price.min(), price.max()), (time.min(), time.max()))
    return Shape(tuple(members))


def simple_members(geometries: object) -> np.ndarray:
    """The points, lines and polygons in `geometries`, however deeply collected, without the empty ones."""
    members = shapely.get_parts(geometries)
    while (shapely.get_type_id(members) >= GeometryType.MULTIPOINT).any():
        members = shapely.get_parts(members)
    return members[~shapely.is_empty(members)]


def polygons_in(geometries: object) -> np.ndarray:
    """The `simple_members` that have an area."""
    members = simple_members(geometries)
    return members[shapely.get_dimensions(members) == 2]


def in_balanced_units(operation: Callable[..., object], *geometries: np.ndarray) -> np.ndarray:
    """The `simple_members` of what a Shapely overlay makes of arrays of geometries.

    Where an overlay meets trouble, it snaps vertices together with one tolerance for both axes, which
    wipes out prices beside times in nanoseconds. So each axis is scaled, exactly, by a power of two.
    """
    exponents = _exponents(np.concatenate(geometries))
    result = operation(*(_scaled(each, -exponents) for each in geometries))
    return _scaled(simple_members(result), exponents)


def _enlarged(geometries: np.ndarray) -> np.ndarray:
    """The geometries with any tiny axis scaled up, so that Shapely's products cannot underflow."""
    return _scaled(geometries, -_exponents(geometries).clip(max=0))


def _exponents(geometries: np.ndarray) -> np.ndarray:
    """The power of two just above the size of the coordinates on each axis."""
    return np.frexp(np.abs(shapely.get_coordinates(geometries)).max(axis=0, initial=0))[1]


def _scaled(geometries: np.ndarray, exponents: np.ndarray) -> np.ndarray:
    if not exponents.any():
        return geometries
    return shapely.transform(geometries, lambda points: np.ldexp(points, exponents))


def _go_around_a_box(price: Array, time: Array) -> bool:
    """Whether the vertices of a valid polygon are four corners on two prices and two times, and one again."""
    return len(price) == 5 and len(set(price)) == len(set(time)) == 2


def _segments(lines: np.ndarray) -> Array:
    """The segments of Shapely lines or rings, in order."""
    points, owners = shapely.get_coordinates(lines, return_index=True)
    return np.vstack([points[:-1].T, points[1:].T])[:, owners[:-1] == owners[1:]]
