"""Running totals over chunks of realisations, whose size does not grow with their number."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from rcs._support.checks import Array
from rcs._support.estimate import TAIL, Estimate, proportion

_UNSEEN = -np.log(TAIL)  # an event that n draws all missed may still have a probability of this over n


@dataclass(frozen=True)
class Tally:
    """How many of `n` realisations passed each test."""

    n: int
    passed: NDArray[np.int64]

    @classmethod
    def of(cls, passes: Sequence[ArrayLike]) -> "Tally":
        """The tally of one outcome, from whether it passed on each grid."""
        return cls(1, np.array(passes, np.int64))

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(self.n + other.n, self.passed + other.passed)

    def estimate(self) -> Estimate:
        """The share that passed, with its 95% bound."""
        return proportion(self.passed, self.n)


@dataclass(frozen=True)
class Moments:
    """The `mean` of `n` values, and the sum of their `squares` about it. Both have one row for each grid.

    `errors` is the sum of the values' own errors, if they are estimates. `largest` is a bound on the values,
    or zero if none is known.
    """

    n: int
    mean: Array
    squares: Array
    errors: Array
    largest: float

    @classmethod
    def of(cls, values: Sequence[ArrayLike], largest: float = 0.0) -> "Moments":
        """The moments of one outcome, from its value on each grid."""
        # `stack` does this too, but its checks on every outcome would double the time of an expectation.
        mean = np.array([np.asarray(value) for value in values], float)
        errors = np.zeros(mean.shape)
        for grid, value in enumerate(values):
            if isinstance(value, Estimate):
                errors[grid] = value.error
        return cls(1, mean, np.zeros(mean.shape), errors, largest)

    def __add__(self, other: "Moments") -> "Moments":
        """Pool two samples by the formulas of Chan, Golub and LeVeque, in which nothing cancels."""
        require_one_shape(self.mean[0], other.mean[0])
        n = self.n + other.n
        step = other.mean - self.mean
        between = step**2 * (self.n * other.n / n)
        mean = self.mean + step * (other.n / n)
        squares = self.squares + other.squares + between
        return Moments(n, mean, squares, self.errors + other.errors, self.largest)

    def estimate(self) -> Estimate:
        """The mean with Student's 95% interval, widened by the mean error and for values never drawn."""
        if self.n == 1:
            return Estimate(self.mean, np.inf, "simulation")
        standard_error = np.sqrt(self.squares / (self.n * (self.n - 1.0)))
        half_width = special.stdtrit(self.n - 1, 1 - TAIL) * standard_error
        never_drawn = self.largest * _UNSEEN / self.n
        return Estimate(self.mean, half_width + never_drawn + self.errors / self.n, "simulation")


def require_one_shape(first: object, second: object) -> None:
    """Refuse two results of a user's function that cannot be averaged."""
    shapes = np.asarray(first).shape, np.asarray(second).shape
    if shapes[0] != shapes[1]:
        raise ValueError(f"function must keep to one shape, got {shapes[0]} and {shapes[1]}")
