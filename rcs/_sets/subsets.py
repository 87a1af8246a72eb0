"""Whether one closed set lies within another. Every answer is exact."""

import numpy as np

from rcs._geometry.arrangement import is_covered
from rcs._geometry.box_tree import BoxTree
from rcs._geometry.figure import Figure
from rcs._geometry.predicates import Index, Mask, clamp, overlap
from rcs._sets.base import ClosedSet, cut_from, extent_of
from rcs._sets.factors import Factors, beside
from rcs._sets.hitting import hits_boxes
from rcs._sets.rectangles import Boxes, Rectangle, boxes_of
from rcs._sets.unions import groups_of, unbatch, union
from rcs._support.checks import Array


def is_subset(closed: ClosedSet, region: ClosedSet) -> Mask:
    """Whether the single set `closed` lies within `region`, as an array of the shape of that batch."""
    if isinstance(region, Rectangle):
        within = np.ones(region.shape, bool)
        for group in groups_of(closed):
            within &= _within_boxes(group, boxes_of(region)).reshape(region.shape)
        return within
    return np.reshape([_within_union(closed, each) for each in unbatch(region)], region.shape).astype(bool)


def _within_boxes(group: ClosedSet, boxes: Array) -> Mask:
    """Whether one of `groups_of` a set lies within each box."""
    if not cut_from(group):
        return _holds(boxes, extent_of(group))
    factors = Factors.of(group)
    within = _holds(boxes, factors.hull)
    for index in np.flatnonzero(~within & overlap(boxes, factors.hull)):
        within[index] = _within_box(group, factors, boxes[:, index])
    return within


def _within_box(cut: ClosedSet, factors: Factors, box: Array) -> bool:
    """Whether a cut part lies within a box, by whether it reaches the sides that its hull goes beyond."""
    hull = factors.tight_hull
    beyond = np.flatnonzero(np.concatenate([hull[:2] < box[:2], box[2:] < hull[2:]]))
    if not beyond.size or not hits_boxes(cut, _beyond_sides(hull, box, beyond)).any():
        return True
    one_float_larger = np.nextafter(box, hull)
    if hits_boxes(cut, _beyond_sides(hull, one_float_larger, beyond)).any():
        return False
    return is_covered(factors.figures(), [[Figure.of_boxes(clamp(box, hull)[:, None])]])


def _beyond_sides(hull: Array, box: Array, sides: Index) -> Array:
    """For each of these sides of `box`, the closed part of `hull` that is on it or beyond it."""
    parts = hull[:, None].repeat(len(sides), axis=1)
    opposite = (sides + 2) % 4
    parts[opposite, np.arange(len(sides))] = box[sides]
    return parts


def _within_union(closed: ClosedSet, region: ClosedSet) -> bool:
    """Whether a single set lies within another."""
    known = set(region.parts)
    rest = union(part for part in closed.parts if not _is_cut_from(part, known))
    rest = _without_held_boxes(rest, region)
    if rest.is_empty or region.is_empty:
        return rest.is_empty
    return all(cover and is_covered(figures, cover) for figures, cover in beside(rest, region))


def _without_held_boxes(closed: ClosedSet, region: ClosedSet) -> ClosedSet:
    """The set without each rectangle that one rectangle of `region` holds, which takes no cutting to see."""
    theirs = [boxes_of(group) for group in groups_of(region) if isinstance(group, Rectangle | Boxes)]
    if not theirs:
        return closed
    holders = BoxTree(np.hstack(theirs))
    kept: list[ClosedSet] = []
    for group in groups_of(closed):
        if isinstance(group, Rectangle | Boxes):
            boxes = boxes_of(group)
            held = np.zeros(boxes.shape[1], bool)
            for queries, found in holders.overlaps(boxes, settled=held):
                held[queries[_holds(holders.boxes[:, found], boxes[:, queries])]] = True
            group = Boxes(boxes[:, ~held])
        kept.append(group)
    return union(kept)


def _is_cut_from(part: ClosedSet, known: set[ClosedSet]) -> bool:
    """Whether a part is one of the `known` ones, or was cut from one."""
    return part in known or not known.isdisjoint(cut_from(part))


def _holds(boxes: Array, inner: Array) -> Mask:
    """Whether each of the boxes holds the box `inner`, or its own column of it."""
    return (boxes[0] <= inner[0]) & (boxes[1] <= inner[1]) & (inner[2] <= boxes[2]) & (inner[3] <= boxes[3])
