"""A batch of questions for the solver, in log-prices."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from rcs._support.checks import Array


@dataclass(frozen=True)
class Problem:
    """For each trade, the mean of a payoff at `horizon` on the event that the set misses some rectangles.

    Rectangles are [low, high] × [start, end], in arrays of shape (trade, rectangle). The payoff is
    (1 - exp(side·(strike - z)))⁺, or 1 where `side` is 0. In that case a hit at time t need not be
    worthless: it pays 1 - exp(-discount·t).
    """

    spot: Array
    horizon: Array
    strike: Array
    low: Array
    high: Array
    start: Array
    end: Array
    side: int = 0
    discount: float = 0.0

    def __len__(self) -> int:
        return len(self.spot)

    @property
    def most(self) -> Array:
        """The most that a hit can be worth, which is above 1 under a negative rate."""
        return np.exp(max(-self.discount, 0) * self.horizon)

    def take(self, trades: Any, rectangles: Any = slice(None)) -> Self:
        rows = {name: getattr(self, name)[trades] for name in ("spot", "horizon", "strike")}
        cells = {name: getattr(self, name)[trades][:, rectangles] for name in ("low", "high", "start", "end")}
        return replace(self, **rows, **cells)

    def payoff(self, z: Array, strike: Any) -> Array:
        if self.side == 0:
            return np.ones(np.broadcast_shapes(z.shape, np.shape(strike)))
        return -np.expm1(np.minimum(self.side * (strike - z), 0))


def groups(keys: NDArray, rows: NDArray[np.int_]) -> Iterator[tuple[NDArray[np.int_], NDArray]]:
    """Split `rows` by their keys, and yield each group with its key."""
    if len(rows):
        rows = rows[np.lexsort(keys[rows].T)]
        for group in np.split(rows, 1 + np.flatnonzero((keys[rows[1:]] != keys[rows[:-1]]).any(axis=1))):
            yield group, keys[group[0]]
