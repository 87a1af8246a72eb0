"""Whether two curves can be traced together, neither going back, within a given radius of each other.

This is the method of Alt and Godau (1995). The cell (i, j) is made of the pairs of a point on segment i of
one curve and a point on segment j of the other. The pairs that are within the radius are called free, and in
one cell they form a convex set. So it is enough to know the earliest point at which each cell is entered.
The cells of a diagonal, on which i + j is constant, depend only on those before it, and are done at once.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rcs._distances.curves import Curve, Positions
from rcs._distances.norms import Norm
from rcs._geometry.predicates import Mask

# The free sides of the cells are found for a block of diagonals at a time. Measured on Brownian graphs:
_MOST_DIAGONALS = 64  # more would spend too much on cells that are never entered
_BLOCK_CELLS = 2**14  # more would leave the processor's cache


class Front(NamedTuple):
    """The cells (i, `diagonal` - i) that a tracing can be in, for i = `first`, `first` + 1, and so on.

    `earliest` has a row for each curve: the first position on its segment at which the cell is entered,
    which is -inf at the start and inf for never. `leaping` is whether the cell with the same i on the next
    diagonal will be entered at its first corner, because both curves jump at once.
    """

    diagonal: int
    first: int
    earliest: Positions
    leaping: Mask


class FreeSpace:
    """The cells of the curves `a` and `b`. Their last diagonal is the one cell in which both curves end."""

    def __init__(self, a: Curve, b: Curve, norm: Norm) -> None:
        self.a = a
        self.b = b
        self.norm = norm
        self.last_diagonal = a.size + b.size - 2
        self.has_jumps = any((curve.ends != curve.landings).any() for curve in (a, b))

    def sweep(self, radius: float, start: int, stop: int) -> Iterator[Front]:
        """Yield fronts from the diagonal `start` to `stop`, for as long as a tracing within `radius` goes on.

        The tracing may begin in any cell of `start`, which for 0 is where both curves begin.
        """
        first = max(start - self.b.size + 1, 0)
        width = min(start + 1, self.a.size) - first
        leaping = np.full(width + 1, self.has_jumps and start > 0)
        earliest = np.full((2, width + 1), -np.inf, complex)
        earliest[:, -1] = np.inf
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
        lows = np.empty((count, *earliest.shape), complex)
        highs = np.empty((count, *earliest.shape), complex)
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
            exits[exits[::-1].real < np.inf] = -np.inf
            if free_corners is not None:
                exits[:, leaping] = -np.inf
                leaping = np.append(False, (free_corners[step] & (earliest[0].real < np.inf))[:-1])
            earliest = exits
        return Front(front.diagonal + count, front.first, earliest, leaping)

    def _free_sides(self, along: Curve, passing: Curve, radius: float) -> tuple[Positions, Positions]:
        """From where to where on a segment of `along` the other curve can pass on to its next segment."""
        lows, highs = along.within(radius, passing.ends, self.norm)
        if not self.has_jumps:
            return lows, highs
        lows_after, highs_after = along.within(radius, passing.landings, self.norm)
        return np.maximum(lows, lows_after), np.minimum(highs, highs_after)

    def _free_corners(self, a: Curve, b: Curve, radius: float) -> Mask:
        """Whether both curves can pass on to their next segments at once."""
        before = self.norm.lengths(a.ends - b.ends)
        return (before <= radius) & (self.norm.lengths(a.landings - b.landings) <= radius)

    def _trimmed(self, front: Front) -> Front:
        """The front from its first entered cell to its last, without any past the end of a curve."""
        i = front.first + np.arange(len(front.leaping))
        to_come = self.b.size - (front.diagonal - i)  # segments of b, with that of the cell
        is_entered = ((front.earliest[0].real < np.inf) & (to_come > 0)) | (front.leaping & (to_come > 1))
        entered = np.flatnonzero(is_entered & (i < self.a.size))
        kept = slice(entered[0], entered[-1] + 1) if entered.size else slice(0, 0)
        return Front(front.diagonal, front.first + kept.start, front.earliest[:, kept], front.leaping[kept])
