"""Branch and bound along curves. A piece of a curve is split until its upper bound is good enough."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rcs._distances.bracket import Bracket
from rcs._distances.norms import Norm
from rcs._distances.rounding import TINY, major_first, points_at, runs_in_time
from rcs._geometry.figure import Figure
from rcs._geometry.predicates import Index, Mask
from rcs._support.checks import Array

# Measured on Brownian graphs. However few pieces a round has, its NumPy calls cost as much as hundreds.
_PIECES_IN_A_ROUND = 512
_MOST_PARTS = 16  # that one piece is split into
_FIRST_BATCH = 32  # the few worst pieces go first, since they raise the lower bound that prunes the rest
_LARGEST_BATCH = 2**15  # bounds the memory
_PATIENCE = 10**6  # pieces to make before giving up, which takes some seconds
_PATIENCE_PER_CURVE = 64  # more for each curve, so that a long graph is not given up for its length alone


class Stretches(NamedTuple):
    """Pieces of curves. Piece i is the part of curve `curves[i]` from parameter `starts[i]` to `ends[i]`.

    The function is at most `bounds[i]` on it, and `balls[i]` is the smallest ball that it meets.
    """

    bounds: Array
    balls: Index
    curves: Index
    starts: Array
    ends: Array

    @property
    def is_divisible(self) -> Mask:
        """Whether any float lies strictly between the two parameters of each piece."""
        middles = (self.starts + self.ends) / 2
        return (middles != self.starts) & (middles != self.ends)

    def select(self, chosen: Mask | Index) -> "Stretches":
        return Stretches._make(field[chosen] for field in self)

    @staticmethod
    def join(groups: Sequence["Stretches"]) -> "Stretches":
        return Stretches._make(np.concatenate(fields) for fields in zip(*groups, strict=True))


class CurveSearch(ABC):
    """A search along curves, whose `open` pieces might still hold a value that would raise the bracket."""

    bracket: Bracket
    open: Stretches

    @abstractmethod
    def split(self, curves: Index, balls: Index, cuts: Array) -> Stretches:
        """The pieces between successive rows of the parameters `cuts`. Values found go to the bracket."""

    def cuts(self, pieces: Stretches, parts: int) -> Array:
        """Rows of parameters, in order from the start of each piece to its end, that divide it in `parts`."""
        cuts = pieces.starts + np.arange(parts + 1)[:, None] / parts * (pieces.ends - pieces.starts)
        cuts[-1] = pieces.ends
        return cuts

    def retire(self, pieces: Stretches) -> None:
        """Take the bounds of `pieces` as final."""
        self.bracket.accept(pieces.bounds, pieces.balls)

    def step(self, batch: int) -> int:
        """Retire what is settled, and split the `batch` worst of the rest. Return how many pieces it made."""
        overshoot = self.bracket.overshoot(self.open.bounds, self.open.balls)
        is_unsettled = (overshoot > 0) & (self.open.is_divisible | np.isinf(self.open.bounds))
        self.retire(self.open.select(~is_unsettled))

        unsettled = np.flatnonzero(is_unsettled)
        if len(unsettled) > batch:
            unsettled = unsettled[np.argpartition(-overshoot[unsettled], batch)]
        chosen = self.open.select(unsettled[:batch])
        self.open = self.open.select(unsettled[batch:])
        if not len(unsettled):
            return 0
        parts = min(max(_PIECES_IN_A_ROUND // len(chosen.curves), 2), _MOST_PARTS)
        children = self.split(chosen.curves, chosen.balls, self.cuts(chosen, parts))
        self.open = Stretches.join([self.open, children])
        return len(children.curves)


def run(searches: Sequence[CurveSearch]) -> None:
    """Advance the searches in turn, so that each profits from what the others find, until all are done."""
    patience = _PATIENCE + _PATIENCE_PER_CURVE * sum(len(search.open.curves) for search in searches)
    batch = _FIRST_BATCH
    while patience > 0 and (active := [search for search in searches if len(search.open.curves)]):
        patience -= sum(max(search.step(batch), _PIECES_IN_A_ROUND // 2) for search in active)
        batch = min(2 * batch, _LARGEST_BATCH)
    for search in searches:
        search.retire(search.open)


def ceiling(far: Figure, norm: Norm, chords: Array, distances: Array, nearest: Index, floors: Array) -> Array:
    """An upper bound along each chord on d(·, far) less the linear function that is `floors` at its ends.

    `distances` and `nearest` hold the distance to `far`, and its nearest segment, at both ends of each chord.
    The distance to one segment is convex, so between two points it peaks at either. The chord is divided
    where its ends' nearest segments are about equally far, and each part is measured to its own.
    """
    sites = far.segments.take(nearest, axis=1)
    ends = chords.reshape(2, 2, -1).swapaxes(0, 1)
    table = norm.gaps(ends[:, :, None], sites[:, None]) - floors[:, None]  # by end, then by site
    undivided = table.max(axis=0).min(axis=0)

    lead = np.abs(table[0, 1] - table[0, 0])
    lag = np.abs(table[1, 0] - table[1, 1])
    first, _, last, _ = major_first(chords, runs_in_time(chords))
    levels = first + lead / (lead + lag + TINY) * (last - first)
    shares = (levels - first) / np.where(first == last, 1, last - first)
    at_division = norm.gaps(points_at(chords, levels)[:, None], sites).max(axis=0)
    at_division -= floors[0] + shares * (floors[1] - floors[0])
    divided = np.maximum(np.maximum(table[0, 0], table[1, 1]), at_division)

    bounds = np.minimum(undivided, divided)
    if far.edges.size:  # a chord that starts in an area and meets no edge stays in it
        inside = np.flatnonzero((distances == 0).all(axis=0) & (table[0, 0] + floors[0] > 0))
        inside = inside[~far.edge_tree.crossed_by(chords[:, inside])]
        bounds[inside] = -floors[:, inside].min(axis=0)
    return bounds


def at_both_ends(values: NDArray) -> NDArray:
    """From values or points at the cuts, those at the start of each piece stacked on those at its end."""
    count = (values.shape[-2] - 1) * values.shape[-1]
    return np.vstack([values[..., :-1, :].reshape(-1, count), values[..., 1:, :].reshape(-1, count)])
