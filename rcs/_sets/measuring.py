"""Numbers read off a closed set: its bounds, its prices over a period, and its distance from points."""

import numpy as np
from numpy.typing import ArrayLike

from rcs._geometry.figure import Figure
from rcs._geometry.predicates import clamp, envelopes, unsquared_gaps
from rcs._sets.arguments import MAX_COORDINATE, point_array, single, within_limit
from rcs._sets.base import ClosedSet, ScalarOrArray, cut_from, extent_of, figure_of
from rcs._sets.factors import Factors
from rcs._sets.rectangles import Boxes, Rectangle, boxes_of, from_corners
from rcs._sets.subsets import is_subset
from rcs._sets.unions import groups_of, pieces_of, union
from rcs._support.checks import Array

_TINY = 1e-70  # a product of two shorter lengths may underflow when it is squared


def distance(closed: ClosedSet, points: ArrayLike) -> ScalarOrArray:
    """The distance to `closed` from each pair (price, time) along the last axis of `points`."""
    single("the set", closed)
    given = point_array(points)
    flat = given.reshape(-1, 2).T
    distances = np.full(flat.shape[1], np.inf)
    for group in groups_of(closed) if given.size else ():
        distances = np.minimum(distances, _distance_to_group(group, flat))
    return distances.reshape(given.shape[:-1]) if given.ndim > 1 else float(distances[0])


def prices_at(closed: ClosedSet, time: float) -> Array:
    """The slice of `closed` at `time`, as rows (low, high) of disjoint intervals in increasing order."""
    pieces = pieces_of(closed & Rectangle(time=(time, time)))
    boxes = np.hstack([pieces.boxes, envelopes(pieces.figure.segments)])
    low = np.sort(boxes[0])
    high = np.sort(boxes[2])
    gaps = np.flatnonzero(low[1:] > high[:-1])
    intervals = np.column_stack([np.append(low[:1], low[gaps + 1]), np.append(high[gaps], high[-1:])])
    return _ends_within(closed, (time, time), intervals)


def price_range(closed: ClosedSet, start: float, end: float) -> tuple[float, float] | None:
    """The lowest and the highest price of `closed` from the time `start` to `end`, if it has any."""
    during = closed.restrict(Rectangle(time=(start, end)))
    if during.is_empty:
        return None
    ((low, high),) = _ends_within(closed, (start, end), extent_of(during)[None, 0::2]).tolist()
    return low, high


def bounds(closed: ClosedSet) -> Rectangle:
    """The smallest rectangle that holds a set that is not empty."""
    if any(map(cut_from, closed.parts)):
        closed = union(_around_cut(part) if cut_from(part) else part for part in closed.parts)
    return from_corners(extent_of(closed))


def _around_cut(cut: ClosedSet) -> Rectangle:
    """The box around the rounded vertices, with each side moved out until the exact set is within it."""
    hull = Factors.of(cut).tight_hull
    box = clamp(extent_of(cut), hull)
    for side in np.flatnonzero(box != hull):
        trial = hull.copy()
        trial[side] = box[side]
        while not is_subset(cut, from_corners(trial)):
            # Shapely's vertices may be many floats out, so the steps double.
            doubled = np.clip(trial[side] + (trial[side] - box[side]), hull[side % 2], hull[side % 2 + 2])
            trial[side] = np.nextafter(doubled, hull[side])
        box[side] = trial[side]
    return from_corners(box)


def _ends_within(closed: ClosedSet, period: tuple[float, float], intervals: Array) -> Array:
    """Move each end that was rounded out of the set to the next float inwards, if that one is in it."""
    movable = np.isfinite(intervals) & (intervals[:, :1] < intervals[:, 1:])
    if not movable.any():
        return intervals
    ends = intervals[movable]
    inwards = np.nextafter(ends, intervals[:, ::-1][movable])
    prices = np.array([ends, inwards])
    holds_end, holds_next = closed.hits(Rectangle(price=(prices, prices), time=period))
    moved = intervals.copy()
    moved[movable] = np.where(holds_end | ~holds_next, ends, inwards)
    return moved


def _distance_to_group(group: ClosedSet, points: Array) -> Array:
    if isinstance(group, Rectangle):
        box = boxes_of(group)
        nearest = np.clip(points, box[:2], box[2:])
        within_limit("the set", nearest)
        return np.hypot(*(points - nearest))
    if isinstance(group, Boxes) and np.abs(group.corners).max() > MAX_COORDINATE:
        # No nearest point lies on a side that is beyond all the points, so it may as well be just beyond.
        low = group.corners[:2]
        high = group.corners[2:]
        least = np.minimum(points.min(axis=1, keepdims=True), high)
        most = np.maximum(points.max(axis=1, keepdims=True), low)
        group = Boxes(np.vstack([np.maximum(low, least), np.minimum(high, most)]))
    return _distance_to_figure(figure_of(group), points)


def _distance_to_figure(figure: Figure, points: Array) -> Array:
    within_limit("the set", figure.segments)
    distances = figure.nearest(points)[0]
    close = np.flatnonzero(distances < _TINY)
    if close.size:
        distances[close] = _tiny_distances(figure, points[:, close])
    return distances


def _tiny_distances(figure: Figure, points: Array) -> Array:
    """The distances of points within `_TINY` of the figure, which are found without squaring a length."""
    distances = np.where(figure.encloses(points), 0, np.inf)
    around = np.vstack([points - 2 * _TINY, points + 2 * _TINY])
    for queries, found in figure.tree.overlaps(around):
        np.minimum.at(distances, queries, unsquared_gaps(points[:, queries], figure.segments[:, found]))
    # Any other point is on a segment but for rounding.
    return np.where(distances < np.inf, distances, 0)
