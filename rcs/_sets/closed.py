"""Names that have moved to the modules beside this one."""

from rcs._sets import unions
from rcs._sets.arguments import MAX_COORDINATE, point_array, single, within_limit  # noqa: F401
from rcs._sets.base import ClosedSet, OpenSet, extent_of  # noqa: F401
from rcs._sets.rectangles import Rectangle, bounded_window, boxes_of, window_around  # noqa: F401
from rcs._sets.unions import EMPTY, batch_shape, unbatch  # noqa: F401


def union(*sets: ClosedSet) -> ClosedSet:
    return unions.union(sets)


setattr(ClosedSet, "_extent", lambda self: tuple(extent_of(self)))  # noqa: B010
setattr(Rectangle, "_boxes", property(boxes_of))  # noqa: B010
