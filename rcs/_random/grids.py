"""A grid of cells over a window, and the coverage function on it with Vorob'ev's statistics."""

import math
import reprlib
from dataclasses import dataclass
from functools import cached_property
from typing import final

import numpy as np
import shapely

from rcs._geometry.predicates import Mask
from rcs._sets.base import ClosedSet
from rcs._sets.rectangles import Rectangle, bounded_window
from rcs._sets.shapes import from_shapely
from rcs._support import checks
from rcs._support.checks import Array
from rcs._support.estimate import Estimate

DEFAULT_SHAPE = 64, 64
MAX_CELLS = 4096  # along each axis

_ROUNDING = 1e-14  # relative, in a sum of probabilities


class Grid:
    """A window cut into equal cells, in rows of price and columns of time.

    `price` and `time` are the edges of the cells, and `steps` are the two sides of one cell.
    """

    def __init__(self, window: Rectangle | None, shape: tuple[int, ...]) -> None:
        if not isinstance(window, Rectangle):
            raise TypeError(f"window must be a Rectangle, got {reprlib.repr(window)}")
        bounded_window(window)
        if not isinstance(shape, tuple | list) or len(shape) != 2:
            raise TypeError(f"shape must be a pair of cell counts (price, time), got {reprlib.repr(shape)}")
        rows = checks.count("shape", shape[0], 1, MAX_CELLS)
        columns = checks.count("shape", shape[1], 1, MAX_CELLS)
        self.window = window
        self.shape = rows, columns
        self.price = np.linspace(window.price[0], window.price[1], rows + 1)
        self.time = np.linspace(window.time[0], window.time[1], columns + 1)
        if np.diff(self.price).min() <= 0 or np.diff(self.time).min() <= 0:
            raise ValueError(f"window must be wide enough for {rows} × {columns} cells, got {window!r}")
        self.steps = np.array([np.ptp(self.price) / rows, np.ptp(self.time) / columns])

    @cached_property
    def nodes(self) -> Array:
        """The price and the time of each corner of a cell."""
        return np.array(np.meshgrid(self.price, self.time, indexing="ij"))

    @cached_property
    def centres(self) -> Array:
        """The price and the time of the centre of each cell."""
        return (self.nodes[:, :-1, :-1] + self.nodes[:, 1:, 1:]) / 2

    def cells(self) -> Rectangle:
        """All the cells, as a batch."""
        return Rectangle((self.price[:-1, None], self.price[1:, None]), (self.time[:-1], self.time[1:]))

    def union(self, chosen: Mask) -> ClosedSet:
        """The closed set of the chosen cells."""
        # Along a row, the changes alternate between the start and the end of a run of chosen cells.
        rows, columns = np.nonzero(np.diff(chosen, axis=1, prepend=False, append=False))
        row = rows[::2]
        starts = self.time[columns[::2]]
        ends = self.time[columns[1::2]]
        strips = shapely.box(self.price[row], starts, self.price[row + 1], ends)
        return from_shapely(shapely.simplify(shapely.union_all(strips), 0))


@final
@dataclass(frozen=True, eq=False, repr=False)
class CoverageMap:
    """The coverage function of a random closed set on a grid, as `coverage_map` returns it.

    Attributes
    ----------
    probability : Estimate
        The chance that each cell is covered, in rows of price and columns of time.
    """

    _grid: Grid
    probability: Estimate

    @property
    def window(self) -> Rectangle:
        """The rectangle that the grid fills."""
        return self._grid.window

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
        cells = math.ceil(math.fsum(ranked) * (1 - _ROUNDING))  # a whole number must not be rounded up
        return float(ranked[cells - 1]) if cells else 1.0

    def vorobev_quantile(self, level: float) -> ClosedSet:
        """Vorob'ev's quantile: the cells that are covered with at least a given probability.

        Parameters
        ----------
        level : float
            That probability. The median has level 0.5.

        Returns
        -------
        ClosedSet
            A union of cells.
        """
        return self._grid.union(self.probability.value >= checks.real("level", level, 0, 1))

    def vorobev_mean(self) -> ClosedSet:
        """Vorob'ev's mean: the likeliest cells, up to the mean covered area.

        Returns
        -------
        ClosedSet
            The quantile at `vorobev_level`.
        """
        return self.vorobev_quantile(self.vorobev_level)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, CoverageMap):
            return NotImplemented
        return self.window == other.window and self.probability == other.probability

    def __hash__(self) -> int:
        return hash((self.window, self._grid.shape))

    def __repr__(self) -> str:
        rows, columns = self._grid.shape
        return f"<CoverageMap of {rows} × {columns} cells over {self.window!r}>"
