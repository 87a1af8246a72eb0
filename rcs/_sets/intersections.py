"""The intersection of closed sets, which is taken part by part."""

from typing import NamedTuple

import numpy as np

from rcs._geometry.clipping import clip
from rcs._geometry.predicates import clamp, overlap
from rcs._geometry.rationals import interpolate, orientation
from rcs._sets.arguments import single
from rcs._sets.base import ClosedSet, as_cut, extent_of, figure_of
from rcs._sets.factors import Factors, neighbours
from rcs._sets.graphs import Points, Polyline
from rcs._sets.hitting import hits_boxes
from rcs._sets.overlay import Cut, overlay
from rcs._sets.rectangles import Boxes, from_corners
from rcs._sets.segments import Segments
from rcs._sets.unions import EMPTY, union
from rcs._support.checks import Array


class _Passage(NamedTuple):
    """A new vertex on a segment, as one column (price, time), and whether floats hold it exactly."""

    vertex: Array
    exact: bool


def intersect(a: ClosedSet, b: ClosedSet) -> ClosedSet:
    """The points in both sets. A part whose vertices had to be rounded remembers its factors."""
    single("the set", a)
    single("the other set", b)
    mine = a.parts
    theirs = b.parts
    return union(_intersect(Factors.of(mine[i], theirs[j])) for i, j in sorted(neighbours(mine, theirs)))


def _intersect(factors: Factors) -> ClosedSet:
    if factors.are_apart:
        return EMPTY
    if not factors.sets:
        return from_corners(factors.window)
    if len(factors.sets) == 1 and np.array_equal(factors.hull, extent_of(factors.sets[0])):
        return factors.sets[0]  # the window cuts nothing off
    for factor in factors.sets:
        if isinstance(factor, Points):
            return _points_within(factor, factors)
    boxes = [factor for factor in factors.sets if isinstance(factor, Boxes)]
    if len(boxes) == len(factors.sets):
        return _common_boxes(boxes, factors.window[:, None])
    match factors.sets:
        case [Polyline() as polyline]:
            cut = _cut_polyline(polyline, factors.window[:, None])
        case [Segments() as segments]:
            cut = _cut_segments(segments.ends, factors.window[:, None])
        case _:
            cut = overlay(factors)
    return cut.rounded if cut.exact else as_cut(cut.rounded, factors.as_sets())


def _points_within(points: Points, factors: Factors) -> Points:
    boxes = figure_of(points).segments
    kept = overlap(boxes, factors.window)
    for factor in factors.sets:
        if factor is not points:
            kept[kept] = hits_boxes(factor, boxes[:, kept])
    return Points(points.price[kept], points.time[kept])


def _common_boxes(unions: list[Boxes], window: Array) -> Boxes:
    first, *others = unions
    corners = clamp(first.corners[:, overlap(first.corners, window)], window)
    for other in others:
        batches = [clamp(corners[:, i], other.corners[:, j]) for i, j in other.tree.overlaps(corners)]
        corners = np.hstack([np.empty((4, 0)), *batches])
    return Boxes(corners)


def _cut_polyline(polyline: Polyline, window: Array) -> Cut:
    """A polyline of the same kind if the window cuts it only in time, and otherwise loose segments."""
    low, start, high, end = window[:, 0].tolist()
    least, _, greatest, _ = extent_of(polyline)
    if (least < low or high < greatest) and not hits_boxes(polyline, window)[0]:
        return Cut(EMPTY, exact=True)
    first = int(polyline.time.searchsorted(start, "left"))
    stop = int(polyline.time.searchsorted(end, "right"))
    pieces = [np.array([polyline.price[first:stop], polyline.time[first:stop]])]
    ends = []  # of the period, where they fall within a segment
    if first > 0 and polyline.time[first] > start:
        ends.append(_passage(polyline, first, start))
        pieces.insert(0, ends[-1].vertex)
    if stop < len(polyline.time) and polyline.time[stop - 1] < end and start < end:
        ends.append(_passage(polyline, stop, end))
        pieces.append(ends[-1].vertex)
    price, time = np.hstack(pieces)
    if low <= price.min() and price.max() <= high:
        return Cut(type(polyline)(price, time), all(each.exact for each in ends))
    return _cut_segments(figure_of(polyline).segments, window)


def _passage(polyline: Polyline, index: int, time: float) -> _Passage:
    """Where the segment that ends at the vertex `index` passes `time`."""
    first_price, last_price = polyline.price[index - 1 : index + 1].tolist()
    first_time, last_time = polyline.time[index - 1 : index + 1].tolist()
    price = interpolate(first_time, first_price, last_time, last_price, time)
    exact = orientation([first_price, first_time, last_price, last_time], price, time) == 0
    return _Passage(np.array([[price], [time]]), exact)


def _cut_segments(segments: Array, window: Array) -> Cut:
    clipped = clip(segments, window)
    return Cut(Segments(clipped.segments), clipped.exact)
