"""Test sets as regions. An open one becomes a closed one that a model hits with the same probability."""

import reprlib
from collections.abc import Iterable
from typing import Protocol

import numpy as np
import shapely

import rcs
from feh._claims import PAST, Region
from feh._laws import Law
from feh._laws.limits import MAX_MATURITY
from rcs._support import checks
from rcs._support.checks import Array

_MARGIN = 1e-12  # the share of a price by which a boundary is moved inwards
_FUTURE = rcs.Rectangle(time=(0, np.inf))


class OpenSet(Protocol):
    """An open test set, such as an `rcs.Interior`."""

    closed: rcs.ClosedSet


TestSet = rcs.ClosedSet | OpenSet


def region_of(tests: Iterable[object], law: Law, spot: float | Array) -> Region:
    """A region that is hit just when one of the `tests` is, almost surely."""
    closed = [_checked(test, law, spot) for test in tests]
    return Region.of(closed[0] if len(closed) == 1 else rcs.union(closed))


def _checked(test: object, law: Law, spot: float | Array) -> rcs.ClosedSet:
    closed = test.closed if isinstance(test, rcs.Interior) else test
    if not isinstance(closed, rcs.ClosedSet):
        raise TypeError(
            "region must be a closed set, such as feh.below(barrier, maturity), an Interior, "
            f"or a list of them, got {reprlib.repr(test)}"
        )
    checks.common_shape(spot=spot, region=np.broadcast_to(0, closed.shape))
    return _closed_for(test, law, spot) if isinstance(test, rcs.Interior) else _with_plain_levels(closed)


def _with_plain_levels(closed: rcs.ClosedSet) -> rcs.ClosedSet:
    """The same set, in which each line along a single price is a rectangle, as the methods expect a level."""
    if all(isinstance(part, rcs.Rectangle) for part in closed.parts):
        return closed
    return rcs.union(map(_as_rectangle_if_level, closed.parts))


def _as_rectangle_if_level(part: rcs.ClosedSet) -> rcs.ClosedSet:
    if isinstance(part, rcs.Rectangle):
        return part
    box = part.bounds
    if box is None or box.price[0] < box.price[1]:
        return part
    has_no_gap = rcs.Sample([box]).containment(part).value == 1  # the box lies within the part
    return box if has_no_gap else part


def _closed_for(interior: rcs.Interior, law: Law, spot: float | Array) -> rcs.ClosedSet:
    """A rough path that touches a boundary crosses it at once, so only the parts with no area drop out.

    A path of bounded variation can start on a boundary, or run along it, and never cross. For such a law
    the boundary is moved inwards by a hair.
    """
    can_graze = any(piece.law.regularity.has_bounded_variation for piece in law.pieces(MAX_MATURITY))
    margin = _MARGIN if can_graze else 0.0
    closed = interior.closed
    if isinstance(closed, rcs.Rectangle):
        return _inner_rectangle(closed, margin, np.asarray(spot) == 0)
    is_worthless = np.all(np.asarray(spot) == 0)
    parts = [
        _inner_rectangle(part, margin, is_worthless)
        if isinstance(part, rcs.Rectangle)
        else _inner_area(part, margin)
        for part in closed.parts
    ]
    return rcs.union(parts)


def _inner_rectangle(
    rectangle: rcs.Rectangle, margin: float, is_worthless: np.ndarray | np.bool_
) -> rcs.Rectangle:
    """A price that `is_worthless` stays at zero, and so runs along any boundary that lies there."""
    low, high = rectangle.price
    start, end = rectangle.time
    low = np.where(is_worthless, np.nextafter(low, np.inf), low * (1 + margin * np.sign(low)))
    high = np.where(is_worthless, np.nextafter(high, -np.inf), high * (1 - margin * np.sign(high)))
    has_area = (low < high) & (start < end) & (np.asarray(end) > 0)
    return rcs.Rectangle(
        price=(np.where(has_area, low, 0), np.where(has_area, high, 0)),
        time=(np.where(has_area, start, PAST), np.where(has_area, end, PAST)),
    )


def _inner_area(closed: rcs.ClosedSet, margin: float) -> rcs.ClosedSet:
    """The points of the polygons that are still in them when their price changes by the share `margin`."""
    area = _polygons(closed.restrict(_FUTURE).to_shapely())
    if margin:
        higher = shapely.transform(area, lambda points: points * [1 + margin, 1])
        lower = shapely.transform(area, lambda points: points * [1 - margin, 1])
        with np.errstate(all="ignore"):  # on axes of extreme size, GEOS raises flags that it then handles
            area = _polygons(shapely.intersection(higher, lower))
    return rcs.from_shapely(area)


def _polygons(geometry: shapely.Geometry) -> shapely.Geometry:
    members = shapely.get_parts(shapely.get_parts(geometry))
    return shapely.union_all(members[shapely.get_dimensions(members) == 2])
