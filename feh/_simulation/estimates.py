"""The means of claims over simulated paths, with an error that counts both their number and their grid."""

import math
from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial, reduce
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

import rcs
from feh._claims import Claim, Extreme, Hit, Region, Survival
from feh._laws import Law
from feh._simulation.bands import Bands
from feh._simulation.payoffs import ExtremePayoff, HitPayoff, Payoff, StruckPayoff, SurvivalPayoff, Totals
from feh._simulation.periods import LARGEST_CHUNK, default_steps, difficulty, stages_between
from feh._simulation.trapezoids import trapezoids_of, typical_slope
from rcs import Estimate
from rcs._support import checks
from rcs._support.checks import Array, Seed
from rcs._support.chunks import run_chunks
from rcs._support.estimate import proportion

MAX_DATES = 100_000
MAX_OUTCOMES = 10**12  # trades times paths
LEAST_RESOLUTION = 16

_COARSER = 4  # the second grid has this many times fewer steps
_DETAIL = 64  # the default resolution of a test set, however many steps the law needs
_TRADES_AT_ONCE = 2**10
_OUTCOMES_AT_ONCE = 2**21  # an array of their payments fills 16 MB
_Z95 = 1.96  # the normal law has 95% of its mass within this many deviations
_UNSEEN = 3.7  # an event that no path showed has a probability below this over n, at 97.5%


class _Block(NamedTuple):
    """Some trades of a claim's flattened batch. They share their paths."""

    trades: slice
    spot: Array
    region: Region


class _Run(NamedTuple):
    """The means over the paths on the fine grid, and the bias that this grid leaves in the payment's."""

    means: Totals
    bias: Array
    bands: Bands
    horizon: float


@dataclass(frozen=True)
class Simulation:
    """`n` paths of a law on a grid of the resolution `steps`, and as many on a coarser grid.

    The bias of the grid is taken from the difference between the two, and added to the 95% bound.
    """

    law: Law
    n: int
    steps: int | None
    rng: Seed
    executor: Executor | None

    def hitting(self, claim: Hit) -> Estimate:
        """The mean of a discounted payment at the first hit of a region."""
        payoff = HitPayoff(self.law, claim.discount, claim.asset, claim.region.horizon)
        most = payoff.greatest_worth
        found = []
        for block in self._blocks(claim, claim.region):
            run = self._run(payoff, block)
            if claim.asset:
                error = self._error(run, most) + self._unseen_growth(run) * most / self._growth(run)
                found.append(np.array([run.means.payment, error]) * block.spot)
            else:
                share = proportion(np.minimum(run.means.payment / most, 1) * self.n, self.n)
                error = np.minimum(share.error * most + run.means.doubt + run.bias, most)
                found.append(np.array([run.means.payment, error]))
        return _shaped(found, claim.shape)

    def surviving(self, claim: Survival) -> Estimate:
        """The mean of a call or a put, on the event that the set misses a region."""
        return self._struck(SurvivalPayoff, claim, claim.region, claim.strike)

    def extreme(self, claim: Extreme) -> Estimate:
        """The mean amount by which the high or the low passes a level."""
        return self._struck(ExtremePayoff, claim, Region.of(rcs.EMPTY), claim.level)

    def _struck(
        self, kind: type[StruckPayoff], claim: Survival | Extreme, region: Region, strike: Array
    ) -> Estimate:
        strike = np.broadcast_to(strike, claim.shape).ravel()
        maturity = np.broadcast_to(claim.maturity, claim.shape).ravel()
        found = []
        for block in self._blocks(claim, region):
            payoff = kind(block.spot, claim.sign, strike[block.trades], maturity[block.trades])
            run = self._run(payoff, block)
            error = self._error(run, np.maximum(payoff.spot, payoff.strike))
            if claim.sign > 0:
                error += self._unseen_growth(run) * block.spot * run.bands.is_open_above
            found.append(np.array([run.means.payment, error * (payoff.maturity > 0)]))
        return _shaped(found, claim.shape)

    def _blocks(self, claim: Claim, region: Region) -> Iterator[_Block]:
        spot = np.broadcast_to(claim.spot, claim.shape).ravel()
        checks.count("n times the number of trades", self.n * spot.size, 0, MAX_OUTCOMES)
        flat = region.flattened(claim.shape)
        for first in range(0, spot.size, _TRADES_AT_ONCE):
            rows = slice(first, first + _TRADES_AT_ONCE)
            part = replace(
                flat, low=flat.low[rows], high=flat.high[rows], start=flat.start[rows], end=flat.end[rows]
            )
            yield _Block(rows, spot[rows], part)

    def _run(self, payoff: Payoff, block: _Block) -> _Run:
        horizon = max(block.region.horizon, float(payoff.dates(self.n).max()))
        rng = checks.generator(self.rng)
        means, bands = self._means(payoff, block, horizon, coarsening=1, rng=rng)
        if self._is_exact(payoff, block, horizon):
            return _Run(means, np.zeros_like(means.payment), bands, horizon)
        coarse, _ = self._means(payoff, block, horizon, coarsening=_COARSER, rng=rng)
        slope = 0.0 if block.region.rest.is_empty else typical_slope(block.region.rest)
        # The bias falls at least in proportion to the step, or in a difficult case to its square root.
        could_jump_over = not self.law.is_connected and bands.is_two_sided.any()
        is_easy = difficulty(self.law, horizon, slope) < 1 and not could_jump_over
        bias = np.abs(means.payment - coarse.payment) / (_COARSER - 1 if is_easy else 1)
        return _Run(means, bias, bands, horizon)

    def _means(
        self, payoff: Payoff, block: _Block, horizon: float, coarsening: int, rng: Generator
    ) -> tuple[Totals, Bands]:
        """The means over `n` paths, at a resolution that is divided by `coarsening`, and the bands used."""
        steps = (self.steps or 2 * default_steps(self.law, horizon)) // coarsening
        detail = (self.steps or _DETAIL) // coarsening
        move = float(abs(self.law.shift(horizon)) + self.law.deviation(horizon))
        bands = Bands.of_rectangles(block.spot, block.region)
        if not block.region.rest.is_empty:
            trapezoids = trapezoids_of(block.region.rest, float(np.median(block.spot)), move, detail)
            bands = bands.joined(Bands.of_trapezoids(block.spot, trapezoids))
        dates = np.union1d(payoff.dates(self.n), bands.dates(steps, not self.law.is_connected, move))
        checks.count("the number of distinct dates", len(dates), 1, MAX_DATES + steps)
        task = partial(payoff.totals, stages_between(self.law, np.union1d(dates, horizon), steps), bands)
        chunk = min(_OUTCOMES_AT_ONCE // block.spot.size, LARGEST_CHUNK)
        chunks = run_chunks(task, self.n, chunk=chunk, rng=rng, executor=self.executor)
        totals = reduce(np.add, map(np.array, chunks))
        return Totals(*totals / self.n), bands

    def _is_exact(self, payoff: Payoff, block: _Block, horizon: float) -> bool:
        """Whether only closes count, and the sampler draws those with no grid."""
        sees_closes_only = block.region.is_dated and not payoff.needs_extremes
        samplers = (piece.law.sampler() for piece in self.law.pieces(horizon))
        return sees_closes_only and all(each.has_exact_close for each in samplers)

    def _error(self, run: _Run, size: float | Array) -> Array:
        """The error of a mean payment. An event that no path showed is taken to pay `size`."""
        scatter = self._scatter(run.means.payment, run.means.square)
        return scatter + run.means.doubt + run.bias + _UNSEEN / self.n * size

    def _scatter(self, mean: Array, mean_square: Array) -> Array:
        """The half-width of the normal 95% interval of a mean over the paths."""
        return _Z95 * np.sqrt(np.maximum(mean_square - mean**2, 0) / max(self.n - 1, 1))

    def _growth(self, run: _Run) -> float:
        """The true mean of close/spot at the horizon."""
        return max(float(self.law.mean(run.horizon)), math.ulp(0))

    def _unseen_growth(self, run: _Run) -> Array:
        """Where rare paths carry the mean, the sample's spread misleads. The close's known mean shows it."""
        missing = np.abs(self._growth(run) - run.means.growth)
        return np.where(missing > 2 * self._scatter(run.means.growth, run.means.growth_square), missing, 0)


def _shaped(blocks: list[Array], shape: tuple[int, ...]) -> Estimate:
    """One estimate from the rows (value, error) of each block."""
    value, error = np.hstack([np.empty((2, 0)), *blocks]).reshape(2, *shape)
    return Estimate(value, error, "simulation")
