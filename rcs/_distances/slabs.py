"""The search of areas that are far longer on one axis than on the other, as with times in nanoseconds.

There, a slanted cut that passes a vertex leaves a cell one float thick, whose rounding is large beside the
short axis. A cut across the long axis is exact, so cells are first cut into slabs between the vertices.
"""

from typing import NamedTuple

import numpy as np

from rcs._distances.cells import Cells, Lines
from rcs._geometry.predicates import Mask
from rcs._support.checks import Array

_ELONGATED = 1e4  # in a box that is squarer than this, both axes round far below any usual tolerance
_NUDGE = 2.0**-20  # a share of a cell's length: many floats long, yet too little to change the short axis


class Slabs(NamedTuple):
    """The `levels` that bound the slabs along the `long_axis`, and the `nudge` that `inside` takes."""

    long_axis: int
    levels: Array
    nudge: float

    @staticmethod
    def of(box: Array, segments: Array) -> "Slabs":
        """The slabs between the ends of the segments. A box that is not elongated is one slab."""
        sides = box[2:] - box[:2]
        axis = int(sides.argmax())
        if sides.max() > _ELONGATED * sides.min():
            return Slabs(axis, np.unique(segments[axis::2]), _NUDGE)
        return Slabs(axis, box[axis::2], 0)

    def cuts(self, cells: Cells) -> tuple[Mask, Lines]:
        """Which cells span some of the levels, and for those a line across the axis at the middle one."""
        along = cells.corners[self.long_axis]
        first = self.levels.searchsorted(np.minimum.reduceat(along, cells.firsts), "right")
        stop = self.levels.searchsorted(np.maximum.reduceat(along, cells.firsts), "left")
        anchors = cells.centres.copy()
        anchors[self.long_axis] = self.levels.take((first + stop) // 2, mode="clip")
        return first < stop, Lines(anchors, np.eye(2)[:, [self.long_axis]])

    def inside(self, corners: Array, centres: Array) -> Array:
        """Points near the corners, whose nearest segments run along their own slabs and not the next ones."""
        points = corners.copy()
        points[self.long_axis] += self.nudge * (centres - corners)[self.long_axis]
        return points
