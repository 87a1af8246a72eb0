"""The distance average of Baddeley and Molchanov: the best sublevel set of a mean distance function.

Every distance is measured from the centre of a cell, in units of `scale` = (price, time).
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from rcs._geometry.figure import Figure
from rcs._geometry.predicates import Mask
from rcs._random.grids import Grid
from rcs._sets.base import ClosedSet, figure_of
from rcs._support.checks import Array


class _Misfit(NamedTuple):
    """The squared L² distance from a set's distance function to the mean, split by which is the larger."""

    too_far: float
    too_near: float


def distances_on(grid: Grid, scale: Array, closed: ClosedSet) -> Array:
    """The distance from each cell's centre to the part of a set in the window."""
    figure = figure_of(closed.restrict(grid.window))
    if not figure.segments.size:
        return _distances_to_nothing(grid, scale)
    units = np.tile(scale, 2)[:, None]
    scaled = Figure(figure.lines / units, figure.edges / units)
    distances, _ = scaled.nearest(grid.centres.reshape(2, -1) / scale[:, None])
    return distances.reshape(grid.shape)


def closest_level_set(grid: Grid, scale: Array, mean: Array) -> ClosedSet:
    """Of the sets {mean ≤ level}, that whose own distance function is nearest to `mean` in L²."""
    levels = np.append(-np.inf, np.unique(mean))

    @cache
    def misfit(index: int) -> _Misfit:
        excess = _distances_to_cells(grid, scale, mean <= levels[index]) - mean
        return _Misfit(np.sum(np.maximum(excess, 0) ** 2), np.sum(np.minimum(excess, 0) ** 2))

    def rank(index: int) -> tuple[float, int]:
        return sum(misfit(index)), index

    # As the level rises `too_far` falls and `too_near` grows, which bounds the misfit between two levels.
    # So bisect, and leave out each range of levels that cannot beat the best so far.
    last = len(levels) - 1
    best = min(0, last, key=rank)
    ranges = [(0, last)]
    for low, high in ranges:
        if high - low > 1 and misfit(low).too_near + misfit(high).too_far < sum(misfit(best)):
            middle = (low + high) // 2
            best = min(best, middle, key=rank)
            ranges += [(low, middle), (middle, high)]
    return grid.union(mean <= levels[best])


def _distances_to_cells(grid: Grid, scale: Array, chosen: Mask) -> Array:
    """The distance from each centre to the chosen cells, whose nearest point is on the grid of half steps."""
    if not chosen.any():
        return _distances_to_nothing(grid, scale)
    halves = np.zeros(2 * np.array(grid.shape) + 1, bool)
    halves[1::2, 1::2] = chosen
    outside = ~ndimage.maximum_filter(halves, 3, mode="constant")
    return ndimage.distance_transform_edt(outside, grid.steps / scale / 2)[1::2, 1::2]


def _distances_to_nothing(grid: Grid, scale: Array) -> Array:
    """The window's diagonal, which stands in for the infinite distance to the empty set."""
    return np.full(grid.shape, np.hypot(*(grid.steps * grid.shape / scale)))
