"""What every statistic is: the mean of something that is measured on each realisation."""

import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import reduce

import numpy as np
from numpy.typing import ArrayLike

from rcs._random.averages import Moments, Tally, require_one_shape
from rcs._sets.base import ClosedSet
from rcs._support import checks
from rcs._support.estimate import Estimate

DRAWS = 10_000  # the default `n`, which gives a probability to about ±0.01
GRID_DRAWS = 1_000  # the same, where each realisation is measured at every cell of a grid

# One outcome of a random set. That of a process is given twice: on its grid, and then on a coarser one.
Outcome = tuple[ClosedSet, ...]


@dataclass(frozen=True)
class Sampling:
    """How the caller of a statistic wants realisations drawn. None stands for the default."""

    n: int | None = None
    steps: int | None = None
    rng: checks.Seed = None
    executor: Executor | None = None

    def given(self) -> dict[str, object]:
        """The options that the caller set, by name."""
        return {name: option for name, option in vars(self).items() if option is not None}


@dataclass(frozen=True)
class Statistic:
    """The mean of `measure`, over realisations that are complete up to the time `horizon`.

    `start` begins a running total: a `Tally` for a probability, and `Moments` for any other mean.
    """

    measure: Callable[[ClosedSet], ArrayLike]
    horizon: float
    start: Callable[[Sequence[ArrayLike]], Tally | Moments]
    default_draws: int = DRAWS

    def total(self, outcomes: Iterable[Outcome]) -> Tally | Moments:
        """The running total over one or more outcomes. Totals add up across chunks."""
        return reduce(operator.add, map(self._total_of_one, outcomes))

    def _total_of_one(self, outcome: Outcome) -> Tally | Moments:
        measured = [self.measure(closed) for closed in outcome]
        require_one_shape(measured[0], measured[-1])
        return self.start(measured)


def with_bias(total: Tally | Moments) -> Estimate:
    """The mean on the finest grid. Its error is its own, plus its distance from the mean on the coarsest."""
    means = total.estimate()
    fine = means[0]
    return Estimate(fine.value, fine.error + np.abs(fine.value - means.value[-1]), fine.method)


class Distribution(ABC):
    """A law of closed sets that can give realisations: a random set, or a sample that was drawn from one."""

    capacity: Callable[..., Estimate]

    @abstractmethod
    def _estimate(self, statistic: Statistic, sampling: Sampling) -> Estimate:
        """The value of `statistic`, with its 95% bound."""

    def _checked_horizon(self, horizon: float | None) -> float:
        """The time up to which a statistic looks at the set."""
        return np.inf if horizon is None else checks.real("horizon", horizon)
