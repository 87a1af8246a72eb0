"""Open test sets. A set that only touches the boundary of one does not hit it."""

from dataclasses import dataclass
from typing import final

import numpy as np
from numpy.typing import ArrayLike

from rcs._geometry.interiors import meets_interior
from rcs._geometry.predicates import Mask, is_slanted, overlap_strictly
from rcs._sets.arguments import single
from rcs._sets.base import ClosedSet, OpenSet, ScalarOrArray, cut_from, figure_of
from rcs._sets.factors import beside
from rcs._sets.hitting import hits_boxes
from rcs._sets.rectangles import Boxes, Rectangle, boxes_of, from_corners, singleton
from rcs._sets.unions import groups_of
from rcs._support.checks import Array


@final
@dataclass(frozen=True, repr=False)
class Interior(OpenSet):
    """The interior of a closed set in the whole plane, as a test set. Points and lines have none.

    Hits and membership are decided exactly. The interior of a union holds the seams between its areas.

    Parameters
    ----------
    closed : ClosedSet
        A single set, or a batch of rectangles.

    Examples
    --------
    >>> import rcs
    >>> box, corner = rcs.Rectangle((0, 1), (0, 1)), rcs.Points(1, 1)
    >>> corner.hits(box), corner.hits(Interior(box)), rcs.EMPTY.hits(Interior(box))
    (True, False, False)
    """

    closed: ClosedSet

    def __post_init__(self) -> None:
        if not isinstance(self.closed, Rectangle):
            single("closed", self.closed)

    def hits(self, other: ClosedSet) -> ScalarOrArray:
        """Whether the single closed set `other` has a point in this open one. A batch gives an array."""
        single("other", other)
        if not isinstance(self.closed, Rectangle):
            return _enters(other, self.closed)
        boxes = boxes_of(self.closed)
        hit = np.zeros(boxes.shape[1], bool)
        for group in groups_of(other):
            waiting = ~hit & is_slanted(boxes)
            hit[waiting] = _enters_boxes(group, boxes[:, waiting])
        return hit.reshape(self.closed.shape) if self.closed.shape else bool(hit[0])

    def __contains__(self, point: ArrayLike) -> bool:
        single("the set", self.closed)
        return self.hits(singleton(point))

    def __repr__(self) -> str:
        return f"Interior({self.closed!r})"


def _enters_boxes(group: ClosedSet, boxes: Array) -> Mask:
    """Whether one of `groups_of` a set meets the interior of each box, given that there is one."""
    hit = np.zeros(boxes.shape[1], bool)
    if isinstance(group, Rectangle):
        return overlap_strictly(boxes_of(group), boxes)
    if isinstance(group, Boxes):
        for queries, found in group.tree.overlaps(boxes, settled=hit):
            hit[queries[overlap_strictly(group.corners[:, found], boxes[:, queries])]] = True
        return hit
    if not cut_from(group):
        return figure_of(group).hits_boxes(boxes, open_boxes=True)
    for index in np.flatnonzero(hits_boxes(group, boxes)):
        hit[index] = _enters(group, from_corners(boxes[:, index]))
    return hit


def _enters(closed: ClosedSet, region: ClosedSet) -> bool:
    """Whether a single set meets the interior of another."""
    return closed.hits(region) and any(meets_interior(*near) for near in beside(closed, region))
