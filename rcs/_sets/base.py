"""What every closed set offers."""

import numpy as np

from rcs._geometry.figure import Figure
from rcs._sets.closed import ClosedSet, OpenSet
from rcs._support.checks import Array

__all__ = ["ClosedSet", "OpenSet", "extent_of", "figure_of"]


def figure_of(closed: ClosedSet) -> Figure:
    """The segments and areas of a bounded set."""
    return closed._figure


def extent_of(closed: ClosedSet) -> Array:
    """The lowest price, earliest time, highest price and latest time of a set that is not empty."""
    return np.array(np.broadcast_arrays(*closed._extent()))
