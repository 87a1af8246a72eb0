"""Adding knots to a rising polyline, and keeping them apart, in floating point."""

import numpy as np

from rcs._geometry.predicates import along, share_between
from rcs._support.checks import Array


def refine(x: Array, y: Array, knots: Array) -> tuple[Array, Array]:
    """Give the rising polyline (x, y) a vertex at each of the sorted `knots` of x that it passes."""
    knots = knots[knots.searchsorted(x[0], "right") : knots.searchsorted(x[-1], "left")]
    places = x.searchsorted(knots)
    is_new = x[places] != knots
    knots, places = knots[is_new], places[is_new]
    levels = y[places]
    rising = np.flatnonzero(y[places - 1] < levels)  # elsewhere y is constant, as time is during a jump
    after = places[rising]
    below, above = y[after - 1], y[after]
    between = along(np.array([below, above]), share_between(x[after - 1], x[after], knots[rising]))[0]
    # A new vertex must not round onto a neighbour's level, which would change the path at that very level.
    levels[rising] = between.clip(np.nextafter(below, above), np.nextafter(above, below))
    return np.insert(x, places, knots), np.maximum.accumulate(np.insert(y, places, levels))


def separate(values: Array) -> Array:
    """Make non-decreasing values increase strictly, by moving each tie up to the next float."""
    if (values[:-1] < values[1:]).all():
        return values
    ranks = np.abs(values).view(np.int64) * np.where(values < 0, -1, 1)  # consecutive for consecutive floats
    steps = np.arange(len(values))
    ranks = np.maximum.accumulate(ranks - steps) + steps
    return np.abs(ranks).view(float) * np.where(ranks < 0, -1, 1)
