"""Whether two curves can be traced together, neither going back, within a given radius of each other.

This is the method of Alt and Godau (1995). The cell (i, j) is made of the pairs of a point on segment i of
one curve and a point on segment j of the other. The pairs that are within the radius are called free, and in
one cell they form a convex set. So it is enough to know the earliest point at which each cell is entered.
The cells of a diagonal, on which i + j is constant, depend only on those before it, and are done at once.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from rcs._distances.norms import Norm
from rcs._geometry.predicates import Mask
from rcs._support.checks import Array

# The free sides of the cells are found for a block of diagonals at a time. Measured on Brownian graphs:
_MOST_DIAGONALS = 32  # more would spend too much on cells that are never entered
_BLOCK_CELLS = 2**14  # more would leave the processor's cache


class Curve(NamedTuple):
    """Segments in the order of their tracing. From each of the `ends`, the curve jumps to its landing.

    A landing is the start of the next segment. So for a continuous curve the `landings` are the `ends`.
    """

    starts: Array
    ends: Array
    landings: Array
    directions: Array
    lengths: Array

    @staticmethod
    def along(segments: Array, norm: Norm) -> "Curve":
        starts = segments[:2]
        ends = segments[2:]
        lengths = norm.lengths(ends - starts)
        any_direction = np.ones_like(starts) * [[1], [0]]  # for a segment of no length
        directions = np.divide(ends - starts, lengths, out=any_direction, where=lengths > 0)
        return Curve(starts, ends, np.hstack([starts[:, 1:], ends[:, -1:]]), directions, lengths)

    def table(self, first: int, rows: int, columns: int, step: int) -> "Curve":
        """The segments first + row + step × column as a table, for a `step` of ±1. The end ones repeat."""
        indices = first + step * np.arange(rows + columns - 1) + (rows - 1) * (step < 0)
        runs = (field.take(indices, axis=-1, mode="clip") for field in self)
        return Curve._make(sliding_window_view(run, columns, axis=-1)[..., ::step, :] for run in runs)


class Front(NamedTuple):
    """The cells (i, `diagonal` - i) that a tracing can be in, for i = `first`, `first` + 1, and so on.

    `earliest` has a row for each curve: the least distance along its segment at which the cell is entered,
    or inf if it is not entered. `leaping` is whether the cell with the same i on the next diagonal will be
    entered at its first corner, because both curves jump at once.
    """

    diagonal: int
    first: int
    earliest: Array
    leaping: Mask


class FreeSpace:
    """The cells of the curves `a` and `b`. Their last diagonal is the one cell in which both curves end."""

    def __init__(self, a: Curve, b: Curve, norm: Norm) -> None:
        self.a = a
        self.b = b
        self.norm = norm
        self.last_diagonal = len(a.lengths) + len(b.lengths) - 2
        self.has_jumps = any((curve.ends != curve.landings).any() for curve in (a, b))

    def sweep(self, radius: float, start: int, stop: int) -> Iterator[Front]:
        """Yield fronts from the diagonal `start` to `stop`, for as long as a tracing within `radius` goes on.

        The tracing may begin in any cell of `start`, which for 0 is where both curves begin.
        """
        first = max(start - len(self.b.lengths) + 1, 0)
        width = min(start + 1, len(self.a.lengths)) - first
        leaping = np.full(width + 1, self.has_jumps and start > 0)
        earliest = np.tile(np.append(np.zeros(width), np.inf), (2, 1))
        front = self._trimmed(Front(start, first, earliest, leaping))
        while front.leaping.size:
            yield front
            if front.diagonal == stop:
                return
            count = min(max(_BLOCK_CELLS // front.leaping.size, 1), _MOST_DIAGONALS, stop - front.diagonal)
            front = self._trimmed(self._advance(front, count, radius))

    def _advance(self, front: Front, count: int, radius: float) -> Front:
        """The front `count` diagonals later. It widens by at most one cell on each."""
        earliest = np.hstack([front.earliest, np.full((2, count), np.inf)])
        leaping = np.append(front.leaping, np.zeros(count, bool))
        a = self.a.table(front.first, 1, len(leaping), step=1)
        b = self.b.table(front.diagonal - front.first, count, len(leaping), step=-1)
        lows = np.empty((count, *earliest.shape))
        highs = np.empty((count, *earliest.shape))
        lows[:, 0], highs[:, 0] = self._free_sides(a, b, radius)
        lows[:, 1], highs[:, 1] = self._free_sides(b, a, radius)
        free_corners = self._free_corners(a, b, radius) if self.has_jumps else None

        for step in range(count):
            # Row 0 leaves for the next segment of b, and so keeps its i. Row 1 leaves for the next of a.
            exits = np.maximum(earliest, lows[step])
            exits[exits > highs[step]] = np.inf
            exits[1, 1:] = exits[1, :-1]
            exits[1, 0] = np.inf
            # To enter a cell along one segment is to be at the start of the other.
            exits[exits[::-1] < np.inf] = 0
            if free_corners is not None:
                exits[:, leaping] = 0
                leaping = np.append(False, (free_corners[step] & (earliest[0] < np.inf))[:-1])
            earliest = exits
        return Front(front.diagonal + count, front.first, earliest, leaping)

    def _free_sides(self, along: Curve, passing: Curve, radius: float) -> tuple[Array, Array]:
        """From where to where on a segment of `along` the other curve can pass on to its next segment."""
        lows, highs = self.norm.chords(passing.ends - along.starts, along.directions, radius)
        if self.has_jumps:
            after = self.norm.chords(passing.landings - along.starts, along.directions, radius)
            lows = np.maximum(lows, after[0])
            highs = np.minimum(highs, after[1])
        return lows, np.minimum(highs, along.lengths)

    def _free_corners(self, a: Curve, b: Curve, radius: float) -> Mask:
        """Whether both curves can pass on to their next segments at once."""
        before = self.norm.lengths(a.ends - b.ends)
        return (before <= radius) & (self.norm.lengths(a.landings - b.landings) <= radius)

    def _trimmed(self, front: Front) -> Front:
        """The front from its first entered cell to its last, without any past the end of a curve."""
        i = front.first + np.arange(len(front.leaping))
        to_come = len(self.b.lengths) - (front.diagonal - i)  # segments of b, with that of the cell
        is_entered = ((front.earliest[0] < np.inf) & (to_come > 0)) | (front.leaping & (to_come > 1))
        entered = np.flatnonzero(is_entered & (i < len(self.a.lengths)))
        kept = slice(entered[0], entered[-1] + 1) if entered.size else slice(0, 0)
        return Front(front.diagonal, front.first + kept.start, front.earliest[:, kept], front.leaping[kept])
