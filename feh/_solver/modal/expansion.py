"""Solve each batch at two accuracies, and refine until the two agree."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np

from feh._laws.expansions.modes import WAVENUMBERS, Demand, SpectrumError, UnresolvedError
from feh._laws.generators import Generator
from feh._laws.marginal import Complex
from feh._solver.modal.scheme import GAIN, Solution, ever_finer
from feh._solver.modal.stages import Batch, batches
from feh._solver.problem import Indices, Problem, Result
from rcs._support.checks import Array

_FIRST_AIM = 0.5  # times tol: the first solution then usually meets tol, and the second only confirms it
_MOST_SOLUTIONS = 5
_FINEST_AIM = 1e-11  # for the first solution. Rounding spoils the second beyond this
_LOOSEST_AIM = 1e-3  # above which the bases are too small for their errors to fall regularly
_LEAST_LENGTH = 0.1  # times the distance to the barrier


class _Level(NamedTuple):
    """A solution, and its values and derivatives in the log-spot as (order, state, trade)."""

    solution: Solution
    readings: Array


class _Pair(NamedTuple):
    """A batch, solved twice. The finer solution gives the value, and their distance its error."""

    batch: Batch
    coarse: _Level
    fine: _Level
    length: float  # the scale in log-price on which the value changes

    def result(self, order: int) -> Result:
        least = self.fine.solution.scheme.accuracy / self.length**order  # in case the two agree by chance
        return _compared(self.coarse.readings[order], self.fine.readings[order], least)


def _compared(coarse: Array, fine: Array, least: float) -> Result:
    """The fine value in today's state. Its error is the distance to the coarse one in any state."""
    return Result(fine[0], np.abs(fine - coarse).max(axis=0) + least)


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
        self.generator = generator
        self.problem = problem
        self.derivatives = derivatives
        self.over_barriers = over_barriers
        self.pairs: list[tuple[Indices, _Pair]] = []
        with np.errstate(all="ignore"):  # whatever overflows is found to be unresolved
            for trades, batch in batches(problem):
                if pair := self._best_pair(batch, tol):
                    self.pairs.append((trades, pair))

    def result(self, order: int = 0) -> Result:
        """The value, or its derivative of this `order` in the log-spot."""
        return self._gathered(lambda pair: pair.result(order))

    def time_derivative(self) -> Result:
        """The derivative of the value as every date ahead recedes."""

        def of_pair(pair: _Pair) -> Result:
            coarse, fine = (
                level.solution.read(pair.batch, in_time=1)[0] for level in (pair.coarse, pair.fine)
            )
            least = pair.fine.solution.scheme.accuracy / pair.batch.stages[0].duration.min()
            return _compared(coarse, fine, least)

        return self._gathered(of_pair)

    def change(self, generator: Generator, discount: float) -> Result:
        """What the value gains under a nearby generator and discount rate.

        Each solution keeps its basis and its nodes, so that nearly all of its error cancels.
        """

        def of_level(level: _Level, batch: Batch) -> Array:
            changed = Solution(level.solution.scheme, generator, discount, self.over_barriers)
            return changed.read(batch)[0] - level.readings[0]

        def of_pair(pair: _Pair) -> Result:
            return _compared(of_level(pair.coarse, pair.batch), of_level(pair.fine, pair.batch), least=0)

        return self._gathered(of_pair)

    def _gathered(self, of_pair: Callable[[_Pair], Result]) -> Result:
        value = np.zeros(len(self.problem))
        error = np.full(len(self.problem), np.inf)
        with np.errstate(all="ignore"):
            for trades, pair in self.pairs:
                try:
                    value[trades], error[trades] = of_pair(pair)
                except (UnresolvedError, np.linalg.LinAlgError):
                    continue
        is_known = np.isfinite(value) & np.isfinite(error)
        return Result(np.where(is_known, value, 0), np.where(is_known, error, np.inf))

    def _best_pair(self, batch: Batch, tol: float) -> _Pair | None:
        """The first pair that meets `tol`, or else the best. If there is none, a lower aim may give one."""
        horizon = float(sum(stage.duration.max() for stage in batch.stages))
        symbols = self.generator.symbols(horizon)
        shift = max(self.problem.discount, 0)
        if self.over_barriers and batch.stages[0].corridor.lower is None:  # the high grows like the asset
            tilted, growth = self.generator.tilted()
            symbols = np.concatenate([symbols, tilted.symbols(horizon)])
            shift = max(growth, 0)
        demand = Demand(
            accuracy=min(max(_FIRST_AIM * tol, _FINEST_AIM), _LOOSEST_AIM),
            sides=tuple({side for stage in batch.stages for side in stage.corridor.barriers}),
            shortest=min(stage.duration.min() for stage in batch.stages),
            longest=horizon,
            length=self._length(batch, symbols[0]),
        )
        best = None
        least = np.inf
        while best is None and demand.accuracy <= _LOOSEST_AIM:
            for coarse, fine in pairwise(self._levels(batch, demand, symbols, shift)):
                pair = _Pair(batch, coarse, fine, demand.length)
                error = pair.result(0).error.max()
                if error < least:
                    best = pair
                    least = error
                if least <= tol:
                    break
            demand = replace(demand, accuracy=demand.accuracy * GAIN)
        return best

    def _levels(
        self, batch: Batch, demand: Demand, symbols: Complex | None, shift: float
    ) -> Iterator[_Level]:
        """Solutions on ever finer schemes, until one cannot be resolved."""
        try:
            for scheme in islice(ever_finer(self.generator, batch, demand, symbols, shift), _MOST_SOLUTIONS):
                solution = Solution(scheme, self.generator, self.problem.discount, self.over_barriers)
                yield _Level(solution, solution.read(batch, self.derivatives))
                if scheme.accuracy < _FINEST_AIM:
                    return
                demand = replace(demand, accuracy=scheme.accuracy / GAIN, least_size=scheme.basis.size + 2)
        except SpectrumError:  # it reaches beyond the curves, which only a vertical line is sure to clear
            if symbols is not None:
                yield from self._levels(batch, demand, None, shift)
        except (UnresolvedError, np.linalg.LinAlgError):
            return

    def _length(self, batch: Batch, symbol: Complex) -> float:
        """The scale in log-price below which detail at a barrier has little effect on the value."""
        has_decayed = -symbol.real * batch.stages[0].duration.min() >= 1
        blur = 1 / WAVENUMBERS[has_decayed.argmax() if has_decayed.any() else -1]
        if np.isinf(batch.gap) or (self.over_barriers and batch.gap < blur):
            return blur
        return min(batch.gap, max(np.sqrt(batch.gap * blur), _LEAST_LENGTH * batch.gap))
