"""Numbers read off a closed set: its distance from points, and its prices at one time."""

import numpy as np
from numpy.typing import ArrayLike

from rcs._geometry.figure import Figure
from rcs._geometry.predicates import envelopes
from rcs._sets.arguments import MAX_COORDINATE, point_array, single, within_limit
from rcs._sets.base import ClosedSet, ScalarOrArray, figure_of
from rcs._sets.rectangles import Boxes, Rectangle, boxes_of
from rcs._sets.unions import groups_of, pieces_of
from rcs._support.checks import Array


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
    return _ends_within(closed, time, intervals)


def _ends_within(closed: ClosedSet, time: float, intervals: Array) -> Array:
    """Move each end that was rounded out of the set to the next float inwards, if the interval has room."""
    movable = np.isfinite(intervals) & (intervals[:, :1] < intervals[:, 1:])
    if not movable.any():
        return intervals
    ends = intervals[movable]
    outside = np.zeros(intervals.shape, bool)
    outside[movable] = closed.misses(Rectangle(price=(ends, ends), time=(time, time)))
    moved = np.where(outside, np.nextafter(intervals, intervals[:, ::-1]), intervals)
    return np.where(moved[:, :1] <= moved[:, 1:], moved, intervals)


def _distance_to_group(group: ClosedSet, points: Array) -> Array:
    if isinstance(group, Rectangle):
        box = boxes_of(group)
        nearest = np.clip(points, box[:2], box[2:])
        within_limit("the set", nearest)
        return np.hypot(*(points - nearest))
    if isinstance(group, Boxes) and np.abs(group.corners).max() > MAX_COORDINATE:
        # No nearest point lies on a side that is beyond all the points, so it may as well be just beyond.
        low, high = group.corners[:2], group.corners[2:]
        least = np.minimum(points.min(axis=1, keepdims=True), high)
        most = np.maximum(points.max(axis=1, keepdims=True), low)
        group = Boxes(np.vstack([np.maximum(low, least), np.minimum(high, most)]))
    return _distance_to_figure(figure_of(group), points)


def _distance_to_figure(figure: Figure, points: Array) -> Array:
    within_limit("the set", figure.segments)
    largest = max(np.abs(figure.segments).max(), np.abs(points).max())
    if largest > 1 / MAX_COORDINATE:
        return figure.nearest(points)[0]
    # The squares of so small lengths would underflow, and a power of two rescales them exactly.
    _, exponent = np.frexp(largest)
    enlarged = Figure(np.ldexp(figure.lines, -exponent), np.ldexp(figure.edges, -exponent))
    return np.ldexp(enlarged.nearest(np.ldexp(points, -exponent))[0], exponent)
