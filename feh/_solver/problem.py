"""A batch of questions for the solver, in log-prices."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from rcs._support.checks import Array

Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]


class Result(NamedTuple):
    """A value and its error, for each trade."""

    value: Array
    error: Array


@dataclass(frozen=True)
class Problem:
    """For each trade, the mean of a payoff at `horizon` on the event that the set misses some rectangles.

    Rectangles are [low, high] × [start, end], in arrays of shape (trade, rectangle). The payoff at the
    log-price z is (1 - exp(side·(strike - z)))⁺, or 1 where `side` is 0. In that case a hit at time t
    need not be worthless: it pays 1 - exp(-discount·t).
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

    @property
    def holds_spot(self) -> Mask:
        """Whether the spot lies in each rectangle at time zero, as (trade, rectangle)."""
        spot = self.spot[:, None]
        return (self.start == 0) & (self.low <= spot) & (spot <= self.high)

    @property
    def is_hit_today(self) -> Mask:
        return np.count_nonzero(self.holds_spot, axis=1) > 0

    def take(self, trades: Indices | Mask, rectangles: Mask | slice = slice(None)) -> Self:
        """Some of the trades, with some of their rectangles."""
        return replace(
            self,
            spot=self.spot[trades],
            horizon=self.horizon[trades],
            strike=self.strike[trades],
            low=self.low[trades][:, rectangles],
            high=self.high[trades][:, rectangles],
            start=self.start[trades][:, rectangles],
            end=self.end[trades][:, rectangles],
        )

    def simplified(self, is_connected: bool) -> Self:
        """The same problem with as few barriers as can be, and the first of them at zero."""
        low = self.low
        high = self.high
        if is_connected:  # such a set cannot get behind a rectangle that is there from the start
            low = np.where((self.start == 0) & (high < self.spot[:, None]), -np.inf, low)
            high = np.where((self.start == 0) & (low > self.spot[:, None]), np.inf, high)
        levels = np.column_stack([low, high, self.spot])
        origin = levels[np.arange(len(levels)), np.isfinite(levels).argmax(axis=1)]
        return replace(
            self,
            spot=self.spot - origin,
            horizon=self.horizon if self.side else self.end.max(axis=1),
            strike=self.strike - origin if self.side else self.strike,
            low=low - origin[:, None],
            high=high - origin[:, None],
        )


def groups(keys: NDArray, rows: Indices) -> Iterator[tuple[Indices, NDArray]]:
    """Split `rows` by their keys, and yield each group with its key."""
    if len(rows) == 0:
        return
    chosen = keys[rows]
    if (chosen == chosen[0]).all():
        yield rows, chosen[0]
        return
    order = np.lexsort(chosen.T)
    changes = np.flatnonzero((chosen[order[1:]] != chosen[order[:-1]]).any(axis=1))
    for group in np.split(rows[order], changes + 1):
        yield group, keys[group[0]]
