"""Open test sets. A set that only touches the boundary of one does not hit it."""

from dataclasses import dataclass
from typing import final

import numpy as np
import shapely

from rcs._geometry.predicates import Mask, is_slanted, overlap_strictly
from rcs._sets.arguments import single, within_limit
from rcs._sets.base import ClosedSet, OpenSet, ScalarOrArray, cut_from, extent_of, figure_of
from rcs._sets.hitting import hits_boxes
from rcs._sets.rectangles import Rectangle, boxes_of, window_around
from rcs._sets.shapes import polygons_in, simple_members
from rcs._sets.subsets import is_subset
from rcs._sets.unions import union
from rcs._support.checks import Array

_INTERIORS_MEET = "T********"  # in the DE-9IM notation of `shapely.relate_pattern`


@final
@dataclass(frozen=True, repr=False)
class Interior(OpenSet):
    """The interior of a closed set in the whole plane, as a test set. Points and lines have none.

    The test is exact for rectangles. For unions and polygons it is Shapely's, which rounds the points
    where slanted edges cross.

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
            return _enters_area(other, self.closed)
        boxes = boxes_of(self.closed)
        hit = np.zeros(boxes.shape[1], bool)
        for part in other.parts:
            waiting = ~hit & is_slanted(boxes)
            hit[waiting] = _enters_boxes(part, boxes[:, waiting])
        return hit.reshape(self.closed.shape) if self.closed.shape else bool(hit[0])

    def __repr__(self) -> str:
        return f"Interior({self.closed!r})"


def _enters_boxes(part: ClosedSet, boxes: Array) -> Mask:
    """Whether a part meets the interior of each box."""
    if isinstance(part, Rectangle):
        return overlap_strictly(boxes_of(part), boxes)
    if not cut_from(part):
        return figure_of(part).hits_boxes(boxes, open_boxes=True)
    one_float_smaller = np.nextafter(boxes, boxes[[2, 3, 0, 1]])
    has_room = (one_float_smaller[:2] <= one_float_smaller[2:]).all(axis=0)
    hit = np.zeros(boxes.shape[1], bool)
    hit[has_room] = hits_boxes(part, one_float_smaller[:, has_room])
    for index in np.flatnonzero(~hit & hits_boxes(part, boxes)):
        hit[index] = not is_subset(part, _outside(*boxes[:, index]))
    return hit


def _outside(low: float, start: float, high: float, end: float) -> ClosedSet:
    """The complement of an open box: a closed half-plane for each of its finite sides."""
    halves = [Rectangle(price=(-np.inf, low))] if low > -np.inf else []
    halves += [Rectangle(price=(high, np.inf))] if high < np.inf else []
    halves += [Rectangle(time=(-np.inf, start))] if start > -np.inf else []
    halves += [Rectangle(time=(end, np.inf))] if end < np.inf else []
    return union(halves)


def _enters_area(closed: ClosedSet, region: ClosedSet) -> bool:
    if not closed.hits(region):
        return False
    window = window_around(closed, region)  # beyond it nothing changes any more
    within_limit("the sets", extent_of(window))
    members = simple_members(closed.restrict(window).to_shapely())
    area = shapely.union_all(polygons_in(region.restrict(window).to_shapely()))
    return not area.is_empty and bool(shapely.relate_pattern(members, area, _INTERIORS_MEET).any())
