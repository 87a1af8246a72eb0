"""The union of closed sets."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from rcs._geometry.figure import Figure
from rcs._sets import closed
from rcs._sets.arguments import listed
from rcs._sets.base import ClosedSet, figure_of
from rcs._sets.closed import EMPTY, batch_shape, unbatch
from rcs._sets.rectangles import Rectangle, boxes_of
from rcs._support.checks import Array

__all__ = ["EMPTY", "batch_shape", "pieces_of", "unbatch", "union"]


class Pieces(NamedTuple):
    """A set as its rectangles, which may be unbounded, and one figure of all its other parts."""

    boxes: Array
    figure: Figure


def pieces_of(whole: ClosedSet) -> Pieces:
    """Sort the parts of a single set into `Pieces`."""
    boxes = [boxes_of(part) for part in whole.parts if isinstance(part, Rectangle)]
    figures = [figure_of(part) for part in whole.parts if not isinstance(part, Rectangle)]
    return Pieces(np.hstack([np.empty((4, 0)), *boxes]), Figure.union(figures))


def union(sets: Iterable[ClosedSet]) -> ClosedSet:
    """The union of any iterable of closed sets, or of a batch of rectangles."""
    if isinstance(sets, ClosedSet):
        return closed.union(*unbatch(sets))
    return closed.union(*listed("sets", sets, ClosedSet, "a closed set"))
