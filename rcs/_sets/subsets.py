"""Whether one closed set lies within another. Every answer is exact."""

import numpy as np

from rcs._geometry.arrangement import Intersection, is_covered
from rcs._geometry.figure import Figure
from rcs._geometry.predicates import Mask, clamp, overlap
from rcs._sets.base import ClosedSet, cut_from, extent_of
from rcs._sets.factors import Factors, neighbours
from rcs._sets.hitting import hits_boxes
from rcs._sets.rectangles import Boxes, Rectangle, boxes_of, window_around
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
    beyond = np.flatnonzero(np.concatenate([factors.hull[:2] < box[:2], box[2:] < factors.hull[2:]]))
    if not hits_boxes(cut, _beyond_sides(factors.hull, box, beyond)).any():
        return True
    one_float_larger = np.nextafter(box, factors.hull)
    if hits_boxes(cut, _beyond_sides(factors.hull, one_float_larger, beyond)).any():
        return False
    return is_covered(factors.figures(), [[Figure.of_boxes(clamp(box, factors.hull)[:, None])]])


def _beyond_sides(hull: Array, box: Array, sides: np.ndarray) -> Array:
    """For each of these sides of `box`, the closed part of `hull` that is on it or beyond it."""
    parts = hull[:, None].repeat(len(sides), axis=1)
    opposite = (sides + 2) % 4
    parts[opposite, np.arange(len(sides))] = box[sides]
    return parts


def _within_union(closed: ClosedSet, region: ClosedSet) -> bool:
    """Whether a single set lies within another."""
    known = set(region.parts)
    rest = union(part for part in closed.parts if not _is_cut_from(part, known))
    if rest.is_empty or region.is_empty:
        return rest.is_empty
    mine, theirs = groups_of(rest), groups_of(region)
    frame = boxes_of(window_around(*_factors(rest), *_factors(region)))  # beyond it nothing changes any more
    covers: list[list[Intersection]] = [[] for _ in mine]
    figures = [_figures(group, frame) for group in theirs]
    for i, j in neighbours(mine, theirs):
        covers[i].append(figures[j])
    return all(
        cover and is_covered(_figures(group, frame), cover) for group, cover in zip(mine, covers, strict=True)
    )


def _is_cut_from(part: ClosedSet, known: set[ClosedSet]) -> bool:
    """Whether a part is one of the `known` ones, or was cut from one."""
    return part in known or not known.isdisjoint(cut_from(part))


def _factors(closed: ClosedSet) -> list[ClosedSet]:
    return [factor for part in closed.parts for factor in cut_from(part) or (part,)]


def _figures(group: ClosedSet, frame: Array) -> Intersection:
    """Figures whose intersection is what lies in the box `frame` of one of `groups_of` a set."""
    if isinstance(group, Rectangle | Boxes):
        return [Figure.of_boxes(clamp(group.corners if isinstance(group, Boxes) else boxes_of(group), frame))]
    return Factors.of(group).figures()


def _holds(boxes: Array, inner: Array) -> Mask:
    """Whether each of the boxes holds the box `inner`."""
    return (boxes[0] <= inner[0]) & (boxes[1] <= inner[1]) & (inner[2] <= boxes[2]) & (inner[3] <= boxes[3])
