"""Running totals over chunks of realisations, whose size does not grow with their number."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
from scipy import special

from rcs._sets.closed import ClosedSet
from rcs._support.estimate import Estimate, proportion

_UNSEEN = -np.log(0.025)  # an event that n draws all missed may still have a probability of this over n

Measure = Callable[[ClosedSet], Any]


@dataclass(frozen=True)
class Tally:
    """How many of `n` realisations passed each test."""

    n: int
    passed: Any

    @classmethod
    def of(cls, passes: Any) -> "Tally":
        return cls(1, np.asarray(passes, dtype=np.int64))

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(self.n + other.n, self.passed + other.passed)

    def estimate(self) -> Estimate:
        return proportion(self.passed, self.n)


@dataclass(frozen=True)
class Moments:
    """The `mean` of `n` values, and the sum of their `squares` about it."""

    n: int
    mean: Any
    squares: Any

    @classmethod
    def of(cls, value: Any) -> "Moments":
        return cls(1, value, np.zeros_like(value))

    def __add__(self, other: "Moments") -> "Moments":
        if (shape := np.shape(self.mean)) != np.shape(other.mean):
            raise ValueError(f"function must keep to one shape, got {shape} and {np.shape(other.mean)}")
        n, step = self.n + other.n, other.mean - self.mean
        between = step**2 * (self.n * other.n / n)
        return Moments(n, self.mean + step * (other.n / n), self.squares + other.squares + between)

    def estimate(self, largest: float = 0.0) -> Estimate:
        """The mean with Student's 95% interval, widened for values up to `largest` that were never drawn."""
        if self.n == 1:
            return Estimate(self.mean, np.inf, "simulation")
        standard_error = np.sqrt(self.squares / (self.n * (self.n - 1.0)))
        error = special.stdtrit(self.n - 1, 0.975) * standard_error + largest * _UNSEEN / self.n
        return Estimate(self.mean, error, "simulation")


def total(kind: type[Tally | Moments], measure: Measure, sets: Iterable[ClosedSet]) -> Any:
    """The `Tally` or the `Moments` of a measure over one or more sets."""
    return reduce(kind.__add__, (kind.of(measure(each)) for each in sets))  # type: ignore[arg-type]
