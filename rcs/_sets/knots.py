"""Adding knots to a rising polyline, and keeping them apart, in floating point."""

from typing import NamedTuple

import numpy as np

from rcs._geometry.predicates import Index, along, share_between
from rcs._support.checks import Array


class Refined(NamedTuple):
    """The vertices (x, y) of a polyline, and for each the index of the last knot that is at most its x."""

    x: Array
    y: Array
    knot: Index


def refine(x: Array, y: Array, knots: Array) -> Refined:
    """Give the rising polyline (x, y) a vertex at each of the increasing `knots` that its x passes.

    The knots must span x.
    """
    last_knot = knots.searchsorted(x, "right") - 1
    is_on_knot = knots[last_knot] == x
    passed = np.maximum(np.diff(last_knot) - is_on_knot[1:], 0)  # knots strictly within each segment
    # Each old vertex starts a block of the result, and the knots that follow it fill the block.
    sizes = np.append(passed, 0) + 1
    starts = sizes.cumsum() - sizes
    knot = np.arange(sizes.sum()) + (last_knot - starts).repeat(sizes)
    refined = Refined(knots[knot], y.repeat(sizes), knot)
    refined.x[starts] = x

    # That is already right where y is constant, as time is while a clock jumps.
    is_rising = np.append(y[:-1] < y[1:], False).repeat(sizes)
    is_rising[starts] = False
    if (new := np.flatnonzero(is_rising)).size:
        after = starts.searchsorted(new)
        below = y[after - 1]
        above = y[after]
        levels = along(np.array([below, above]), share_between(x[after - 1], x[after], refined.x[new]))[0]
        # A new vertex must not round onto a neighbour's level, which would change the path at that level.
        # With no float between them it takes the upper one, since a path is continuous from the right.
        refined.y[new] = np.maximum(levels.clip(max=np.nextafter(above, below)), np.nextafter(below, above))
        np.maximum.accumulate(refined.y, out=refined.y)
    return refined


def separate(values: Array) -> Array:
    """Make non-decreasing values increase strictly, by moving each tie up to the next float."""
    if (values[:-1] < values[1:]).all():
        return values
    ranks = np.abs(values).view(np.int64) * np.where(values < 0, -1, 1)  # consecutive for consecutive floats
    steps = np.arange(len(values))
    ranks = np.maximum.accumulate(ranks - steps) + steps
    return np.abs(ranks).view(float) * np.where(ranks < 0, -1, 1)
