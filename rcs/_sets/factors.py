"""An intersection of parts, as the sets with exact vertices that it comes from."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from rcs._geometry.box_tree import BoxTree
from rcs._geometry.figure import Figure
from rcs._geometry.fragments import Intersection
from rcs._geometry.predicates import box_around, clamp, overlap, shared_box
from rcs._sets.base import ClosedSet, cut_from, extent_of, figure_of
from rcs._sets.rectangles import Boxes, Rectangle, boxes_of, from_corners, window_around
from rcs._sets.unions import groups_of
from rcs._support.checks import Array

_WHOLE_PLANE = np.array([-np.inf, -np.inf, np.inf, np.inf])
_FEW_PAIRS = 9  # of parts are quicker to try than to search for


@dataclass(frozen=True)
class Factors:
    """The intersection of the bounded `sets`, of which none is a rectangle or cut, with the box `window`."""

    sets: tuple[ClosedSet, ...]
    window: Array

    @staticmethod
    def of(*parts: ClosedSet) -> "Factors":
        """The factors of the intersection of single parts, without repeats."""
        sets: list[ClosedSet] = []
        boxes = [_WHOLE_PLANE]
        for part in parts:
            for factor in cut_from(part) or (part,):
                if isinstance(factor, Rectangle):
                    boxes.append(extent_of(factor))
                elif factor not in sets:
                    sets.append(factor)
        return Factors(tuple(sets), shared_box(boxes))

    @cached_property
    def hull(self) -> Array:
        """A box that surely holds the intersection, which the box around its rounded vertices may not."""
        return shared_box([self.window, *map(extent_of, self.sets)])

    @property
    def are_apart(self) -> bool:
        """Whether the boxes around the factors show already that the intersection is empty."""
        low, start, high, end = self.hull.tolist()
        return low > high or start > end

    @cached_property
    def tight_hull(self) -> Array:
        """The `hull`, less what the segments of a factor with no area do not reach."""
        boxes = [self.hull]
        for figure in map(figure_of, self.sets):
            is_near = overlap(figure.tree.boxes, self.hull)
            if is_near.any() and not figure.edges.size:
                boxes.append(box_around(figure.tree.boxes[:, is_near]))
        return shared_box(boxes)

    def as_sets(self) -> tuple[ClosedSet, ...]:
        """The factors as a cut part remembers them."""
        return (*self.sets, from_corners(self.window))

    def figures(self) -> list[Figure]:
        """Figures with the same intersection. The window is among them if it cuts anything off."""
        figures = [figure_of(each) for each in self.sets]
        if not figures or (self.hull != shared_box(map(extent_of, self.sets))).any():
            figures.append(Figure.of_boxes(self.hull[:, None]))
        return figures


def neighbours(first: Sequence[ClosedSet], second: Sequence[ClosedSet]) -> Iterator[tuple[int, int]]:
    """Yield the pairs of indices of single parts that may meet. The others surely do not."""
    if len(first) * len(second) <= _FEW_PAIRS:
        yield from product(range(len(first)), range(len(second)))
        return
    mine = np.transpose([hull_of(part) for part in first])
    theirs = np.transpose([hull_of(part) for part in second])
    for queries, found in BoxTree(theirs).overlaps(mine):
        yield from zip(queries.tolist(), found.tolist(), strict=True)


def beside(closed: ClosedSet, region: ClosedSet) -> Iterator[tuple[Intersection, list[Intersection]]]:
    """Yield each of `groups_of` a single set, with those of `region` that may meet it, all as figures.

    Unbounded rectangles are cut to a frame around every finite coordinate, beyond which nothing changes.
    """
    mine = groups_of(closed)
    theirs = groups_of(region)
    frame = _frame_around(mine + theirs)
    figures = [_framed(group, frame) for group in theirs]
    nearby: list[list[Intersection]] = [[] for _ in mine]
    for i, j in neighbours(mine, theirs):
        nearby[i].append(figures[j])
    for group, near in zip(mine, nearby, strict=True):
        yield _framed(group, frame), near


def _frame_around(groups: Sequence[ClosedSet]) -> Array:
    """A box with room around every finite coordinate, or the whole plane if no group is unbounded."""
    if all(np.isfinite(extent_of(group)).all() for group in groups):
        return _WHOLE_PLANE[:, None]
    return boxes_of(window_around(*(factor for group in groups for factor in cut_from(group) or (group,))))


def _framed(group: ClosedSet, frame: Array) -> Intersection:
    if isinstance(group, Rectangle | Boxes):
        return [Figure.of_boxes(clamp(boxes_of(group), frame))]
    return Factors.of(group).figures() if cut_from(group) else [figure_of(group)]


def hull_of(part: ClosedSet) -> Array:
    """A box that surely holds a single part, even if its vertices are rounded."""
    return Factors.of(part).hull if cut_from(part) else extent_of(part)
