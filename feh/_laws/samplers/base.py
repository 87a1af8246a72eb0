"""What simulation may ask of any sampler."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.random import Generator

from feh._laws.samplers.noise import Noise
from rcs._support.checks import Array

MAX_DIFFICULTY = 1e6  # far past what the finest grid resolves. It keeps a tiny σ from causing an overflow

_NO_SLOPE = np.zeros((1, 1))
_LEAST_EFFORT = 1 / 8  # of the steps, for a period however short: one large excursion may still fall in it


class Period(NamedTuple):
    """A `duration` of calendar time, which is this `share` of a horizon that has a resolution of `steps`.

    `slopes` is a column of numbers c. For each of them, a bar is that of the log-return less c·t, where t
    is counted from the start of the period. A barrier whose logarithm has the slope c is flat to that bar.
    """

    duration: float
    share: float
    steps: float
    slopes: Array = _NO_SLOPE

    @property
    def own_steps(self) -> int:
        """The steps to spend on the period: more than its share, since it has two ends to resolve."""
        return math.ceil(self.steps * max(self.share ** (1 / 3), _LEAST_EFFORT))


class Bar(NamedTuple):
    """The highest, the lowest and the last log-return since the open, in arrays (slope, path)."""

    high: Array
    low: Array
    close: Array

    @classmethod
    def straight(cls, change: Array) -> "Bar":
        """The bar of a log-return that goes straight to `change`."""
        return cls(np.maximum(change, 0), np.minimum(change, 0), change)

    def opening_at(self, opening: Array) -> "Bar":
        """The same bar, for paths whose log-returns were `opening` at its open."""
        return Bar(opening + self.high, opening + self.low, opening + self.close)

    def then(self, later: "Bar") -> "Bar":
        """The bar of this period and the next together."""
        high = np.maximum(self.high, self.close + later.high)
        low = np.minimum(self.low, self.close + later.low)
        return Bar(high, low, self.close + later.close)


class LogPath(NamedTuple):
    """One path: the calendar time `y` and the log-return, at each of the clock's readings `noise.x`."""

    noise: Noise
    y: Array
    log_return: Array


class Sampler(ABC):
    """Draws a law whose parameters are constant: bars of many paths, or one whole path.

    `state` is whatever the law remembers besides the price, such as Heston's variance. Its last axis
    lists the paths, and the methods that take it bring it to the end of the period in place.
    """

    brownian_motions: ClassVar[int]  # how many of them drive a path
    has_exact_close: ClassVar[bool] = False  # whether `change` is free of any grid

    def initial_state(self, size: int) -> Array:
        """The state of `size` paths at time 0."""
        return np.empty((0, size))

    @abstractmethod
    def bar(self, period: Period, state: Array, rng: Generator) -> Bar:
        """The next bar of each path."""

    def change(self, period: Period, state: Array, rng: Generator) -> Array:
        """The log-return of each path over a period of which only the close is wanted."""
        return self.bar(period, state, rng).close[0]

    @property
    def creeps(self) -> bool:
        """Whether the set has gaps, and passes a price without a gap only within its `unbroken_bars`."""
        return False

    def unbroken_bars(self, period: Period, state: Array, rng: Generator) -> Iterator[tuple[Bar, Array]]:
        """Cut the period into bars that have no gap, and yield each with the jump that follows it."""
        yield self.bar(period, state, rng), np.zeros(1)

    def difficulty(self, maturity: float, slope: float) -> float:
        """How badly a grid resolves the log-return less slope·t. Up to 1 is easy."""
        return 0.0

    @abstractmethod
    def path(self, maturity: float, steps: int, rng: Generator) -> LogPath:
        """One path up to `maturity`, on a grid of about `steps` steps."""

    @abstractmethod
    def driven_path(self, maturity: float, noise: Noise, steps: int, rng: Generator) -> LogPath:
        """The path that `noise` drives. If that ends too soon, `rng` continues it."""
