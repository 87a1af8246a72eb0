"""Open test sets. A set that only touches the boundary of one does not hit it."""

from dataclasses import dataclass
from typing import Any, final

import numpy as np
import shapely

from rcs._geometry.predicates import overlap_strictly
from rcs._sets.closed import ClosedSet, OpenSet, Rectangle, single, window_around, within_limit
from rcs._sets.shapes import simple_members

_INTERIORS_MEET = "T********"  # in the DE-9IM notation of `shapely.relate_pattern`


@final
@dataclass(frozen=True, repr=False)
class Interior(OpenSet):
    """The interior of `closed` in the whole plane, as a test set. Points and lines have none.

    `closed` may also be a batch of rectangles. The test is exact for rectangles. For unions and polygons
    it is Shapely's, which rounds the points where slanted edges cross.

    >>> import rcs
    >>> box, corner = rcs.Rectangle((0, 1), (0, 1)), rcs.Points(1, 1)
    >>> corner.hits(box), corner.hits(Interior(box)), rcs.EMPTY.hits(Interior(box))
    (True, False, False)
    """

    closed: ClosedSet

    def __post_init__(self) -> None:
        if not isinstance(self.closed, Rectangle):
            single("closed", self.closed)

    def hits(self, other: ClosedSet) -> Any:
        """Whether the closed set `other` has a point in this open one. A batch gives an array."""
        single("other", other)
        if not isinstance(self.closed, Rectangle):
            return _enters_area(other, self.closed)
        boxes = self.closed._boxes
        hit = np.zeros(boxes.shape[1], bool)
        for part in other.parts:
            if isinstance(part, Rectangle):
                hit |= overlap_strictly(part._boxes, boxes)
            else:
                hit |= part._figure.hits_boxes(boxes, open_boxes=True)
        hit &= (boxes[:2] < boxes[2:]).all(axis=0)
        return hit.reshape(self.closed.shape) if self.closed.shape else bool(hit[0])

    def __repr__(self) -> str:
        return f"Interior({self.closed!r})"


def _enters_area(closed: ClosedSet, region: ClosedSet) -> bool:
    if not closed.hits(region):
        return False
    window = window_around(closed, region)  # beyond it nothing changes any more
    within_limit("the sets", window._boxes)
    mine, theirs = (simple_members(each.restrict(window).to_shapely()) for each in (closed, region))
    area = shapely.union_all(theirs[shapely.get_dimensions(theirs) == 2])
    return not area.is_empty and bool(shapely.relate_pattern(mine, area, _INTERIORS_MEET).any())
