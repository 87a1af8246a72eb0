"""The modal solution of a whole problem, gathered from its batches."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from feh._laws.generators import Generator
from feh._solver.modal.refinement import FAILURES, Level, Pair, Refinement, compared
from feh._solver.modal.solution import Solution
from feh._solver.modal.stages import Batch, batches
from feh._solver.problem import Indices, Problem, Result
from rcs._support.checks import Array


class Expansion:
    """The modal solution of a problem, with its first `derivatives` in the log-spot.

    A trade that the method cannot take or resolve has the value zero and an infinite error. For
    `over_barriers`, see `Solution`.
    """

    def __init__(
        self,
        generator: Generator,
        problem: Problem,
        tol: float,
        derivatives: int = 0,
        over_barriers: bool = False,
    ) -> None:
        refinement = Refinement(
            generator=generator,
            discount=problem.discount,
            over_barriers=over_barriers,
            derivatives=derivatives,
        )
        self._count = len(problem)
        self._pairs: list[tuple[Indices, Pair]] = []
        with np.errstate(all="ignore"):  # whatever overflows is found to be unresolved
            for trades, batch in batches(problem):
                if pair := refinement.best_pair(batch, tol):
                    self._pairs.append((trades, pair))

    def result(self, order: int = 0) -> Result:
        """The value, or its derivative of this `order` in the log-spot."""
        return self._gathered(lambda pair: pair.result(order))

    def time_derivative(self) -> Result:
        """The derivative of the value as every date ahead recedes."""

        def of_pair(pair: Pair) -> Result:
            coarse = pair.coarse.solution.read(pair.batch, in_time=True)[0]
            fine = pair.fine.solution.read(pair.batch, in_time=True)[0]
            value, distance = compared(coarse, fine)
            return Result(value, distance + pair.least_error / pair.batch.stages[0].duration.min())

        return self._gathered(of_pair)

    def change(self, generator: Generator, discount: float) -> Result:
        """What the value gains under a nearby generator and discount rate.

        Each solution keeps its basis and its nodes, so that nearly all of its error cancels.
        """

        def gain(level: Level, batch: Batch) -> Array:
            changed = Solution(level.solution.scheme, generator, discount, level.solution.over_barriers)
            return changed.read(batch)[0] - level.readings[0]

        return self._gathered(
            lambda pair: compared(gain(pair.coarse, pair.batch), gain(pair.fine, pair.batch))
        )

    def _gathered(self, of_pair: Callable[[Pair], Result]) -> Result:
        value = np.zeros(self._count)
        error = np.full(self._count, np.inf)
        for trades, pair in self._pairs:
            with np.errstate(all="ignore"), suppress(*FAILURES):
                value[trades], error[trades] = of_pair(pair)
        is_known = np.isfinite(value) & np.isfinite(error)
        return Result(np.where(is_known, value, 0), np.where(is_known, error, np.inf))
