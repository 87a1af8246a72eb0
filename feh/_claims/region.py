"""A test set, taken apart for the methods."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self, final

import numpy as np
from numpy.typing import ArrayLike

import rcs
from rcs._support.checks import Array

PAST = -1.0  # the time that is given to a rectangle which must not count, since nothing before time 0 is hit


@final
@dataclass(frozen=True, eq=False)
class Region:
    """A batch of test sets, each a union of rectangles [low, high] × [start, end] and of the set `rest`.

    The four arrays have one shape: that of the batch, and then an axis for the rectangles. `rest` holds
    whatever is not a rectangle, and is the same throughout the batch.
    """

    low: Array
    high: Array
    start: Array
    end: Array
    rest: rcs.ClosedSet = rcs.EMPTY

    @classmethod
    def of(cls, closed: rcs.ClosedSet) -> Self:
        """The region that is this closed set, or this batch of them."""
        rectangles = [part for part in closed.parts if isinstance(part, rcs.Rectangle)]
        rest = rcs.EMPTY
        for part in closed.parts:
            if not isinstance(part, rcs.Rectangle):
                rest |= part
        sides = np.empty((4, *closed.shape, len(rectangles)))
        for index, rectangle in enumerate(rectangles):
            for side, bound in zip(sides, (*rectangle.price, *rectangle.time), strict=True):
                side[..., index] = bound
        return cls(sides[0], sides[1], sides[2], sides[3], rest)

    @classmethod
    def beyond(cls, lower: ArrayLike | None, upper: ArrayLike | None, start: Array, end: Array) -> Self:
        """The prices at or below `lower` and at or above `upper`, in the windows [start, end].

        The last axis of `start` and `end` lists the windows, and a date is a window of no length.
        """
        lows: list[ArrayLike] = []
        highs: list[ArrayLike] = []
        if lower is not None:
            lows.append(0.0)
            highs.append(np.expand_dims(lower, -1))
        if upper is not None:
            lows.append(np.expand_dims(upper, -1))
            highs.append(np.inf)
        shape = np.broadcast(*lows, *highs, start, end).shape

        def joined(sides: Sequence[ArrayLike]) -> Array:
            """One side of all the rectangles: those of the lower barrier, and then those of the upper."""
            return np.concatenate([np.full(shape, side, dtype=float) for side in sides], axis=-1)

        return cls(joined(lows), joined(highs), joined([start] * len(lows)), joined([end] * len(lows)))

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the batch."""
        return self.low.shape[:-1]

    @property
    def count(self) -> int:
        """The number of rectangles in each test set."""
        return self.low.shape[-1]

    @property
    def is_empty(self) -> bool:
        return self.count == 0 and self.rest.is_empty

    @property
    def is_dated(self) -> bool:
        """Whether the test sets are watched on some dates only, and through no stretch of time."""
        return self.rest.is_empty and np.array_equal(self.start, self.end)

    @property
    def horizon(self) -> float:
        """The last time at which any of the test sets can be hit."""
        latest = self.rest.bounds.time[1] if self.rest.bounds else 0.0
        return float(max(self.end.max(initial=0), latest))

    @property
    def is_level(self) -> np.ndarray:
        """Which rectangles are a single positive price over a stretch of time."""
        return (self.low == self.high) & (self.low > 0) & (self.start < self.end)

    def with_levels_as_points(self) -> Self:
        """The region with each such level cut down to its first point from time 0 on."""
        first = np.minimum(np.maximum(self.start, 0), self.end)
        return replace(
            self,
            start=np.where(self.is_level, first, self.start),
            end=np.where(self.is_level, first, self.end),
        )

    def flattened(self, shape: tuple[int, ...]) -> Self:
        """The batch broadcast to `shape` and laid out in a row, so that arrays are (trade, rectangle)."""
        trades = int(np.prod(shape))

        def flat(side: Array) -> Array:
            return np.broadcast_to(side, (*shape, self.count)).reshape(trades, self.count)

        return replace(
            self, low=flat(self.low), high=flat(self.high), start=flat(self.start), end=flat(self.end)
        )
