"""Solve a batch on ever finer schemes, until two solutions agree."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np

from feh._laws.expansions.modes import WAVENUMBERS, Demand, SpectrumError, UnresolvedError
from feh._laws.generators import Generator
from feh._laws.marginal import Complex
from feh._solver.modal.schemes import GAIN, ever_finer
from feh._solver.modal.solution import Solution
from feh._solver.modal.stages import Batch
from feh._solver.problem import Result
from rcs._support.checks import Array

FAILURES = UnresolvedError, np.linalg.LinAlgError

_FIRST_AIM = 0.5  # times tol: the first solution then usually meets tol, and the second only confirms it
_FINEST_AIM = 1e-11  # for the first solution. Rounding spoils the second beyond this
_LOOSEST_AIM = 1e-3  # above which the bases are too small for their errors to fall regularly
_MOST_SOLUTIONS = 5
_SLACK = 100.0  # times its aim, by which a first solution may miss while errors still fall quickly
_MOST_TO_COME = 5.0  # times the last change, that is allowed for where they do not
_LEAST_LENGTH = 0.1  # times the distance to the barrier


class Level(NamedTuple):
    """A solution, and its values and derivatives in the log-spot as (order, state, trade)."""

    solution: Solution
    readings: Array


class Pair(NamedTuple):
    """A batch, solved twice. The finer solution gives the value, and their distance its error."""

    batch: Batch
    coarse: Level
    fine: Level
    length: float  # the scale in log-price on which the value changes
    expected: float  # the distance between the two, up to which their errors are falling quickly

    @property
    def least_error(self) -> float:
        """What is added to the distance, in case the two agree by chance."""
        return self.fine.solution.scheme.accuracy

    def result(self, order: int) -> Result:
        """The value, or its derivative of this `order` in the log-spot."""
        value, distance = compared(self.coarse.readings[order], self.fine.readings[order])
        if order == 0:  # where errors fall slowly, more than the last change is still to come
            distance *= np.minimum(np.maximum(distance / self.expected, 1) ** 2, _MOST_TO_COME)
        return Result(value, distance + self.least_error / self.length**order)


def compared(coarse: Array, fine: Array) -> Result:
    """The fine value in today's state, and its greatest distance from the coarse one in any state."""
    return Result(fine[0], np.abs(fine - coarse).max(axis=0))


@dataclass(frozen=True, kw_only=True)
class Refinement:
    """What is asked of every batch of a problem. `Solution` explains the fields."""

    generator: Generator
    discount: float
    over_barriers: bool
    derivatives: int

    def best_pair(self, batch: Batch, tol: float) -> Pair | None:
        """The first pair whose errors are all within `tol`, or else the one that comes nearest.

        The search also ends at a pair that does not even aim at the least error so far.
        """
        best = None
        least = np.inf
        for pair in self._pairs(batch, tol):
            error = pair.result(0).error.max()
            if error < least:
                best = pair
                least = error
            if least <= max(tol, pair.coarse.solution.scheme.accuracy):
                break
        return best

    def _pairs(self, batch: Batch, tol: float) -> Iterator[Pair]:
        """Ever finer pairs from the one that `tol` suggests, and then coarser ones with less rounding."""
        horizon = float(sum(stage.duration.max() for stage in batch.stages))
        symbols, shift = self._spectrum(batch, horizon)
        demand = Demand(
            accuracy=min(max(_FIRST_AIM * tol, _FINEST_AIM), _LOOSEST_AIM),
            sides=tuple({side for stage in batch.stages for side in stage.corridor.barriers}),
            shortest=min(stage.duration.min() for stage in batch.stages),
            longest=horizon,
            length=self._length(batch, symbols[0]),
        )
        count = _MOST_SOLUTIONS
        while True:
            expected = _SLACK * demand.accuracy
            for coarse, fine in pairwise(islice(self._levels(batch, demand, symbols, shift), count)):
                yield Pair(batch, coarse, fine, demand.length, expected)
                distance = compared(coarse.readings[0], fine.readings[0]).error.max()
                expected = max(distance / 2, fine.solution.scheme.accuracy)
            if demand.accuracy == _LOOSEST_AIM:
                return
            demand = replace(demand, accuracy=min(demand.accuracy * GAIN, _LOOSEST_AIM))
            count = 2

    def _spectrum(self, batch: Batch, horizon: float) -> tuple[Complex, float]:
        """Curves that bound the spectrum, and how far to the right of them the nodes must be moved."""
        symbols = self.generator.symbols(horizon)
        if self.over_barriers and batch.stages[0].corridor.lower is None:  # the high grows like the asset
            tilted, growth = self.generator.tilted()
            return np.concatenate([symbols, tilted.symbols(horizon)]), max(growth, 0)
        return symbols, max(self.discount, 0)

    def _length(self, batch: Batch, symbol: Complex) -> float:
        """The scale in log-price below which detail at a barrier has little effect on the value.

        That is the distance to the barrier, unless the price spreads less than that in today's stage.
        """
        has_decayed = -symbol.real * batch.stages[0].duration.min() >= 1
        spread = 1 / WAVENUMBERS[has_decayed.argmax() if has_decayed.any() else -1]
        if np.isinf(batch.gap) or (self.over_barriers and batch.gap < spread):
            return spread
        return min(batch.gap, max(np.sqrt(batch.gap * spread), _LEAST_LENGTH * batch.gap))

    def _levels(self, batch: Batch, demand: Demand, symbols: Complex | None, shift: float) -> Iterator[Level]:
        """Solutions on ever finer schemes, until one cannot be resolved."""
        try:
            for scheme in ever_finer(self.generator, batch, demand, symbols, shift):
                solution = Solution(scheme, self.generator, self.discount, self.over_barriers)
                yield Level(solution, solution.read(batch, self.derivatives))
                if scheme.accuracy < _FINEST_AIM:
                    return
                demand = replace(demand, accuracy=scheme.accuracy / GAIN, least_size=scheme.basis.size + 2)
        except SpectrumError:  # it reaches beyond the curves, and only a vertical line is sure to clear it
            if symbols is not None:
                yield from self._levels(batch, demand, None, shift)
        except FAILURES:
            return
