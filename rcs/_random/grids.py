"""Statistics whose values are sets, made of the cells of a grid: Vorob'ev's and the distance average."""

import math
import reprlib
from dataclasses import dataclass
from functools import cached_property
from typing import Any, final

import numpy as np
import shapely
from scipy import ndimage

from rcs._geometry.figure import Figure
from rcs._geometry.predicates import Mask
from rcs._sets.closed import ClosedSet, Rectangle, bounded_window
from rcs._sets.shapes import from_shapely
from rcs._support import checks
from rcs._support.checks import Array
from rcs._support.estimate import Estimate

MAX_CELLS = 4096  # along each axis


class Grid:
    """A window cut into equal cells, in rows of price and columns of time."""

    def __init__(self, window: Rectangle, shape: Any) -> None:
        bounded_window(window)
        if not isinstance(shape, tuple | list) or len(shape) != 2:
            raise TypeError(f"shape must be a pair of cell counts (price, time), got {reprlib.repr(shape)}")
        rows, columns = (checks.count("shape", count, 1, MAX_CELLS) for count in shape)
        self.window, self.shape = window, (rows, columns)
        self.price = np.linspace(window.price[0], window.price[1], rows + 1)
        self.time = np.linspace(window.time[0], window.time[1], columns + 1)
        if np.diff(self.price).min() <= 0 or np.diff(self.time).min() <= 0:
            raise ValueError(f"window must be wide enough for {rows} × {columns} cells, got {window!r}")
        self.steps = np.array([np.ptp(self.price) / rows, np.ptp(self.time) / columns])

    @cached_property
    def nodes(self) -> Array:
        return np.array(np.meshgrid(self.price, self.time, indexing="ij"))

    @cached_property
    def centres(self) -> Array:
        return (self.nodes[:, :-1, :-1] + self.nodes[:, 1:, 1:]) / 2

    def cells(self) -> Rectangle:
        return Rectangle((self.price[:-1, None], self.price[1:, None]), (self.time[:-1], self.time[1:]))

    def union(self, chosen: Mask) -> ClosedSet:
        """The closed set of the chosen cells."""
        rows, columns = np.nonzero(np.diff(chosen, axis=1, prepend=False, append=False))
        row, first, stop = rows[::2], columns[::2], columns[1::2]  # the runs of chosen cells in each row
        strips = shapely.box(self.price[row], self.time[first], self.price[row + 1], self.time[stop])
        return from_shapely(shapely.simplify(shapely.union_all(strips), 0))


@final
@dataclass(frozen=True, eq=False, repr=False)
class CoverageMap:
    """The `probability` that each cell of a grid is covered, in rows of price and columns of time."""

    _grid: Grid
    probability: Estimate

    @property
    def price(self) -> Array:
        """The edges of the rows."""
        return self._grid.price.copy()

    @property
    def time(self) -> Array:
        """The edges of the columns."""
        return self._grid.time.copy()

    @property
    def vorobev_level(self) -> float:
        """The highest level whose quantile has at least the mean covered area."""
        ranked = np.sort(self.probability.value, axis=None)[::-1]
        cells = math.ceil(math.fsum(ranked) * (1 - 1e-14))  # a whole number must not be rounded up
        return float(ranked[cells - 1]) if cells else 1.0

    def vorobev_quantile(self, level: float) -> ClosedSet:
        """The cells that are covered with a probability of at least `level`. The median has level 0.5."""
        return self._grid.union(self.probability.value >= checks.real("level", level, 0, 1))

    def vorobev_mean(self) -> ClosedSet:
        """The quantile at `vorobev_level`: the likeliest cells, up to the mean covered area."""
        return self.vorobev_quantile(self.vorobev_level)

    def __repr__(self) -> str:
        return "<CoverageMap of {} × {} cells over {!r}>".format(*self._grid.shape, self._grid.window)


def distances_on(grid: Grid, scale: Array, closed: ClosedSet) -> Array:
    """The distance from each cell's centre to the part of a set in the window, in units of `scale`."""
    figure, units = closed.restrict(grid.window)._figure, np.tile(scale, 2)[:, None]
    if not figure.segments.size:
        return np.full(grid.shape, _diagonal(grid, scale))
    scaled = Figure(figure.lines / units, figure.edges / units)
    return scaled.nearest(grid.centres.reshape(2, -1) / units[:2])[0].reshape(grid.shape)


def closest_level_set(grid: Grid, scale: Array, mean: Array) -> ClosedSet:
    """Of the sets {mean ≤ level}, that whose own distance function is nearest to `mean` in L²."""
    levels = np.append(-np.inf, np.unique(mean))
    too_far, too_near = {}, {}  # the two parts of the squared misfit, by the level's index

    def measure(index: int) -> None:
        own = _distances_to_cells(grid, scale, mean <= levels[index])
        too_far[index] = np.sum(np.maximum(own - mean, 0) ** 2)
        too_near[index] = np.sum(np.maximum(mean - own, 0) ** 2)

    def best() -> int:
        return min(too_far, key=lambda index: (too_far[index] + too_near[index], index))

    # As the level rises one part falls and the other grows, which bounds the misfit between two levels.
    measure(0)
    measure(len(levels) - 1)
    ranges = [(0, len(levels) - 1)]
    for low, high in ranges:
        if high - low > 1 and too_near[low] + too_far[high] < too_far[best()] + too_near[best()]:
            measure(middle := (low + high) // 2)
            ranges += [(low, middle), (middle, high)]
    return grid.union(mean <= levels[best()])


def _distances_to_cells(grid: Grid, scale: Array, chosen: Mask) -> Array:
    """The distance from each centre to the chosen cells, whose nearest point is on the grid of half steps."""
    if not chosen.any():
        return np.full(grid.shape, _diagonal(grid, scale))
    halves = np.zeros(2 * np.array(grid.shape) + 1, bool)
    halves[1::2, 1::2] = chosen
    outside = ~ndimage.maximum_filter(halves, 3, mode="constant")
    return ndimage.distance_transform_edt(outside, grid.steps / scale / 2)[1::2, 1::2]


def _diagonal(grid: Grid, scale: Array) -> float:
    """What stands in for the distance to the empty set."""
    return float(np.hypot(*(grid.steps * grid.shape / scale)))
