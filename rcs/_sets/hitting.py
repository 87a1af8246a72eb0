"""Whether two closed sets share a point. Every answer is exact."""

from itertools import product

import numpy as np

from rcs._geometry.arrangement import share_a_point
from rcs._geometry.predicates import Mask, clamp, overlap
from rcs._sets.base import ClosedSet, cut_from, extent_of, figure_of
from rcs._sets.factors import Factors, neighbours
from rcs._sets.graphs import Graph, Points
from rcs._sets.rectangles import Boxes, Rectangle, boxes_of
from rcs._sets.selections import graph_hits_boxes
from rcs._sets.unions import batch_shape, groups_of
from rcs._support.checks import Array


def hits(a: ClosedSet, b: ClosedSet) -> Mask:
    """Whether the sets share a point, as an array of the shape to which their batches broadcast."""
    hit = np.zeros(batch_shape(a, b), bool)
    mine = groups_of(a)
    theirs = groups_of(b)
    pairs = product(range(len(mine)), range(len(theirs))) if hit.ndim else neighbours(mine, theirs)
    for i, j in pairs:
        hit |= _groups_hit(mine[i], theirs[j])
        if hit.all():
            break
    return hit


def hits_boxes(group: ClosedSet, boxes: Array) -> Mask:
    """Whether a single part, or one of `groups_of` a set, meets each of the boxes."""
    if cut_from(group):
        return _intersection_hits_boxes(Factors.of(group), boxes)
    match group:
        case Rectangle():
            return overlap(boxes_of(group), boxes)
        case Boxes():
            return group.tree.meets(boxes)
        case Graph():
            return graph_hits_boxes(group.price, group.time, boxes)
    return figure_of(group).hits_boxes(boxes)


def _groups_hit(a: ClosedSet, b: ClosedSet) -> Mask | np.bool_ | bool:
    if isinstance(a, Rectangle) and isinstance(b, Rectangle):
        return overlap(extent_of(a), extent_of(b))
    for one, other in (a, b), (b, a):
        if isinstance(other, Rectangle):
            return hits_boxes(one, boxes_of(other)).reshape(other.shape)
    for one, other in (a, b), (b, a):
        if isinstance(other, Boxes):
            return hits_boxes(one, other.corners).any()
        if isinstance(other, Points):  # whose segments are boxes of no size
            return hits_boxes(one, figure_of(other).segments).any()
    if cut_from(a) or cut_from(b):
        return _is_not_empty(Factors.of(a, b))
    return figure_of(a).hits(figure_of(b))


def _intersection_hits_boxes(factors: Factors, boxes: Array) -> Mask:
    hit = overlap(boxes, factors.hull)
    boxes = clamp(boxes, factors.hull[:, None])
    for factor in factors.sets:
        hit[hit] = hits_boxes(factor, boxes[:, hit])
    if len(factors.sets) > 1:
        # Several sets may meet a box at different points, unless they all hold one corner of it.
        corners = boxes[[0, 1, 0, 1]]
        hold_corner = hit.copy()
        for factor in factors.sets:
            hold_corner[hold_corner] = hits_boxes(factor, corners[:, hold_corner])
        for index in np.flatnonzero(hit & ~hold_corner):
            hit[index] = _is_not_empty(Factors(factors.sets, boxes[:, index]))
    return hit


def _is_not_empty(factors: Factors) -> bool:
    return not factors.are_apart and share_a_point(factors.figures())
