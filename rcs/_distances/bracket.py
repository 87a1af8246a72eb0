"""Branch and bound for the supremum of a function over each of several nested balls."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from rcs._geometry.predicates import Index, Mask
from rcs._support.checks import Array

_BATCH = 2**15  # the most pieces refined at once
_PATIENCE = 10**6  # pieces to refine before giving up, besides some for each that a search starts with


class Bracket:
    """What is known of the suprema over the balls of the given `radii` about the origin, up to a `cap`.

    A larger ball must not have a smaller tolerance. Then a bound that is good enough for the smallest
    ball that a piece meets is good enough for all the rest.
    """

    def __init__(self, radii: Array, tolerances: Array, cap: float = np.inf) -> None:
        self.radii, self.cap = radii, cap
        # One more entry stands for whatever is outside every ball, and is never worth a search.
        self.tolerances = np.append(tolerances, np.inf)
        self._lower, self._upper = np.zeros((2, len(radii) + 1))
        self.best = -np.inf
        self.best_point = np.zeros(2)

    @property
    def lower(self) -> Array:
        return self._lower[:-1]

    @property
    def upper(self) -> Array:
        return np.maximum(np.maximum.accumulate(self._upper), self._lower)[:-1]

    def ball(self, radius: Array) -> Index:
        """The index of the smallest ball that reaches out to each `radius`."""
        return self.radii.searchsorted(radius)

    def attain(self, values: Array, points: Array, balls: Index | None = None) -> None:
        """Note that the function is at least `values` at `points`."""
        balls = self.ball(np.sqrt(points[0] ** 2 + points[1] ** 2)) if balls is None else balls
        np.maximum.at(self._lower, balls.ravel(), np.minimum(values, self.cap).ravel())
        np.maximum.accumulate(self._lower, out=self._lower)
        if values.flat[best := values.argmax()] > self.best:
            self.best, self.best_point = values.flat[best], points.reshape(2, -1)[:, best].copy()

    def overshoot(self, bounds: Array, balls: Index) -> Array:
        """By how much each upper bound is too high to be accepted."""
        return np.minimum(bounds, self.cap) - (self._lower + self.tolerances)[balls]

    def accept(self, bounds: Array, balls: Index) -> None:
        """Note that the function is at most `bounds` on pieces that will not be looked at again."""
        np.maximum.at(self._upper, balls, np.minimum(bounds, self.cap))

    def settle(self, bounds: Array, balls: Index) -> Mask:
        """Accept the upper bounds that are good enough, and say which they are."""
        good = self.overshoot(bounds, balls) <= 0
        self.accept(bounds[good], balls[good])
        return good


class Search(ABC):
    """A region cut into `pieces`: columns of an upper bound, the first ball met, then the piece's place."""

    bracket: Bracket
    pieces: Array

    @abstractmethod
    def split(self, places: Array, count: int) -> Array:
        """Cut each place into `count` pieces, and report the values found on the way to the bracket."""

    def retire(self, pieces: Array) -> None:
        """Take the bounds of `pieces` as final."""
        self.bracket.accept(pieces[0], pieces[1].astype(np.intp))

    def step(self, batch: int) -> int:
        """Retire what is settled, and split the `batch` worst of the rest. Return how many pieces it made."""
        overshoot = self.bracket.overshoot(self.pieces[0], self.pieces[1].astype(np.intp))
        chosen = unsettled = overshoot > 0
        self.retire(self.pieces[:, ~unsettled])
        if np.count_nonzero(unsettled) > batch:
            chosen = np.zeros_like(unsettled)
            chosen[overshoot.argpartition(-batch)[-batch:]] = True
        places = self.pieces[2:, chosen]
        # With few pieces the cost is in the number of rounds, so each round cuts finer.
        count = min(max(512 // max(places.shape[1], 1), 2), 16)
        children = self.split(places, count) if places.size else self.pieces[:, :0]
        self.pieces = np.hstack([self.pieces[:, unsettled & ~chosen], children])
        return children.shape[1]


def run(searches: Sequence[Search]) -> None:
    """Advance the searches in turn, so that each profits from what the others find, until all are done."""
    patience, batch = _PATIENCE + 64 * sum(search.pieces.shape[1] for search in searches), 32
    while patience > 0 and (active := [search for search in searches if search.pieces.size]):
        patience -= sum(max(search.step(batch), 256) for search in active)
        batch = min(2 * batch, _BATCH)
    for search in searches:
        search.retire(search.pieces)
