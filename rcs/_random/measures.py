"""What the functionals measure on one realisation, which is the last argument of each function."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import shapely

from rcs._distances.measures import farthest
from rcs._geometry.predicates import along, share_between
from rcs._random.grids import Grid
from rcs._sets.closed import MAX_COORDINATE, ClosedSet, Rectangle, window_around
from rcs._sets.families import Family, TestSet
from rcs._sets.shapes import Shape, simple_members
from rcs._support import checks
from rcs._support.checks import Array

_INSIDE = 1e-12  # a set counts as within a union if it sticks out by less, relative to their extent


def hits_each(tests: Sequence[TestSet], closed: ClosedSet) -> list[Any]:
    return [closed.hits(test) for test in tests]


def belongs(families: Sequence[Family], closed: ClosedSet) -> list[bool]:
    return [closed in family for family in families]


def lies_within(region: ClosedSet, horizon: float, closed: ClosedSet) -> Any:
    """Whether the part of `closed` up to the horizon is a subset of `region`."""
    closed = until(horizon, closed)
    if closed.is_empty:
        return np.ones(region.shape, bool)
    extent = closed._extent()
    if isinstance(region, Rectangle):
        left, bottom, right, top = region._extent()
        return (left <= extent[0]) & (bottom <= extent[1]) & (extent[2] <= right) & (extent[3] <= top)
    if isinstance(region, Shape) and len(region.members) == 1 and np.isfinite(extent).all():
        return shapely.covers(region.members[0], simple_members(closed.to_shapely())).all()
    low, high = window_around(closed, region)._boxes.reshape(2, 2)
    return farthest(closed, region, True, _INSIDE, high - low)[0].value <= _INSIDE


def evaluate(function: Callable[[ClosedSet], Any], horizon: float, closed: ClosedSet) -> Array:
    return _numbers(function(until(horizon, closed)), -MAX_COORDINATE)


def slice_ends(times: Array, closed: ClosedSet) -> Array:
    """The lowest and the highest price at each of `times`, as rows."""
    low, high = np.full(len(times), np.inf), np.full(len(times), -np.inf)
    lines = np.array([-low, times, low, times])
    for part in closed.parts:
        if isinstance(part, Rectangle):
            met = (part.time[0] <= times) & (times <= part.time[1])
            low[met], high[met] = np.minimum(low[met], part.price[0]), np.maximum(high[met], part.price[1])
            continue
        for queries, found in part._figure.tree.overlaps(lines):
            segments = part._figure.segments.take(found, axis=1)
            crossing = along(segments, share_between(segments[1], segments[3], times[queries]))[0]
            other = np.where(segments[1] == segments[3], segments[2], crossing)  # a stretch has two ends
            np.minimum.at(low, queries, np.minimum(crossing, other))
            np.maximum.at(high, queries, np.maximum(crossing, other))
    usable = (low <= high) & (np.maximum(-low, high) <= MAX_COORDINATE)
    checks.require("times", times, usable, "cut every realisation in a slice that is bounded and not empty")
    return np.column_stack([low, high])


def highest_step(regions: Sequence[ClosedSet], heights: Sequence[float], closed: ClosedSet) -> float:
    """The height of the first region that is hit, or 0. The heights must be in decreasing order."""
    return next((height for region, height in zip(regions, heights, strict=True) if closed.hits(region)), 0.0)


def highest_value(function: Callable[[Array, Array], Any], grid: Grid, closed: ClosedSet) -> Array:
    """The supremum of a function over the set's points on `grid`, and what that adds to half as fine a grid.

    The points are the set's vertices, others a cell apart along its segments, and the nodes in its areas.
    """
    figure = closed.restrict(grid.window)._figure
    spans = np.abs(figure.segments[2:] - figure.segments[:2]) / grid.steps[:, None]
    counts = 2 * np.ceil(spans.max(axis=0) / 2).astype(np.intp)  # even, so that every other point is coarse
    owners = np.arange(len(counts)).repeat(counts + 1)
    places = np.arange(len(owners)) - (np.cumsum(counts + 1) - counts - 1)[owners]
    points = along(figure.segments[:, owners], places / np.maximum(counts, 1)[owners])
    coarse = places % 2 == 0
    if figure.edges.size:
        inside = figure.encloses(grid.nodes.reshape(2, -1)).reshape(grid.nodes.shape[1:])
        points = np.hstack([points, grid.nodes[:, inside]])
        coarse = np.append(coarse, (np.argwhere(inside) % 2 == 0).all(axis=1))
    if not points.size:
        return np.zeros(2)
    values = heights_at(function, points)
    return np.array([values.max(), values.max() - values[coarse].max()])


def heights_at(function: Callable[[Array, Array], Any], points: Array) -> Array:
    """The values of a user's non-negative function of (price, time)."""
    values = _numbers(function(*points), 0)
    if values.shape not in ((), points.shape[1:]):
        raise ValueError(f"function must return one value a point, got shape {values.shape}")
    return np.broadcast_to(values, points.shape[1:])


def until(horizon: float, closed: ClosedSet) -> ClosedSet:
    return closed if horizon == np.inf else closed.restrict(Rectangle(time=(-np.inf, horizon)))


def _numbers(result: Any, low: float) -> Array:
    if isinstance(result, bool) or getattr(result, "dtype", None) == np.bool_:
        result = 1.0 * result
    return checks.reals("the function's result", result, low, MAX_COORDINATE)
