"""Means over simulated paths, with an error that counts both their number and their grid."""

import math
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

import rcs
from feh._claims import Extreme, Hit, Region, Survival
from feh._laws import Law
from feh._simulation.candles import default_steps, difficulty, is_connected
from feh._simulation.history import History, chunk_size
from feh._simulation.increments import prices
from feh._simulation.watch import NEVER, Watch
from rcs import Estimate
from rcs._support import checks
from rcs._support.checks import Array, Seed
from rcs._support.chunks import run_chunks
from rcs._support.estimate import proportion

MAX_DATES = 2_000
MAX_OUTCOMES = 10**12  # trades times paths
LEAST_RESOLUTION = 16

_COARSER = 4
_OUTCOMES_AT_ONCE = 2**19
_Z95, _UNSEEN = 1.96, 3.7  # fewer than 3.7 in n can go unseen, at 97.5%
_DISCOUNT_STEP = 1e-3

# From a history and some trades, each trade's sum of outcomes, of their squares, and of their doubts.
Tally = Callable[[History, slice], Any]


@dataclass(frozen=True)
class Simulation:
    """`n` paths of a model, on a grid of the resolution `steps` and on a coarser one.

    The bias of the grid is taken from the difference between the two, and added to the 95% bound.
    """

    p: Law
    n: int
    steps: int | None
    rng: Seed
    executor: Executor | None

    def hitting(self, claim: Hit) -> Estimate:
        """E[exp(-discount·τ); the set hits `region`], where τ is the time at which it first does."""
        shape, discount = claim.shape, claim.discount
        watch = Watch(claim.spot, claim.region, shape)
        count = min(math.ceil(abs(discount) * watch.horizon / _DISCOUNT_STEP), 128)
        dates = np.linspace(0, watch.horizon, count + 1)
        (total, _, doubt), bias, _ = self._run(partial(_tally_hits, watch, discount), watch, dates)
        most = math.exp(max(-discount, 0) * watch.horizon)
        share = proportion(np.minimum(total / most, self.n), self.n) * most
        return _shaped(share.value, np.minimum(share.error + doubt / self.n + bias, most), shape)

    def surviving(self, claim: Survival) -> Estimate:
        """The mean of (sign·(close - strike))⁺ on the event that the set misses `region`."""
        shape, sign = claim.shape, claim.sign
        watch = Watch(claim.spot, claim.region, shape)
        strike, maturity = _flat(shape, claim.strike, claim.maturity)
        tally = partial(_tally_payoffs, watch, sign, strike, maturity)
        return self._mean(tally, watch, sign, strike, maturity, shape)

    def extreme(self, claim: Extreme) -> Estimate:
        """E(high - level)⁺ if `sign` is 1, and E(level - low)⁺ if it is -1."""
        shape, sign = claim.shape, claim.sign
        watch = Watch(claim.spot, Region.of(rcs.EMPTY), shape)
        level, maturity = _flat(shape, claim.level, claim.maturity)
        tally = partial(_tally_extremes, watch.spot, sign, level, maturity)
        return self._mean(tally, watch, sign, level, maturity, shape)

    def _mean(
        self, tally: Tally, watch: Watch, sign: int, level: Array, maturity: Array, shape: tuple[int, ...]
    ) -> Estimate:
        (total, squares, doubt), bias, closes = self._run(tally, watch, maturity)
        mean, scatter = self._moments(total, squares)
        error = scatter + doubt / self.n + bias + _UNSEEN / self.n * np.maximum(watch.spot, level)
        if sign > 0:
            # Where rare paths carry the mean, the sample's spread misleads. The close's known mean shows it.
            close, spread = self._moments(*closes)
            missing = abs(self.p.mean(maturity.max()) - close)
            error += (missing > 2 * spread) * missing * watch.spot * watch.open_above
        return _shaped(mean, error * (maturity > 0), shape)

    def _moments(self, total: Any, squares: Any) -> tuple[Any, Any]:
        mean = total / self.n
        return mean, _Z95 * np.sqrt(np.maximum(squares / self.n - mean**2, 0) / max(self.n - 1, 1))

    def _run(self, tally: Tally, watch: Watch, dates: Array) -> tuple[Array, Array, Array]:
        """The tallies on the fine grid, the bias of their mean, and the tally of the last close."""
        trades, horizon = watch.spot.size, max(watch.horizon, dates.max())
        checks.count("n times the number of trades", self.n * trades, 1, MAX_OUTCOMES)
        steps = self.steps or 2 * default_steps(self.p, horizon)
        move = abs(self.p.drift) * horizon + self.p.sigma * math.sqrt(horizon)
        rng, sums = checks.generator(self.rng), []
        for resolution in steps, steps // _COARSER:
            grid = np.union1d(dates, watch.dates(resolution, is_connected(self.p), move))
            checks.count("the number of distinct dates", len(grid), 1, MAX_DATES + resolution)
            task = partial(_chunk, self.p, grid, resolution, tally, trades)
            sums.append(
                sum(run_chunks(task, self.n, chunk=chunk_size(grid), rng=rng, executor=self.executor))
            )
        fine, coarse = np.array(sums)
        # The bias falls at least in proportion to the step, or in a difficult market to its square root.
        easy = difficulty(self.p, horizon) < 1
        bias = np.abs(fine[0] - coarse[0]) / self.n / (_COARSER - 1 if easy else 1)
        return fine[:, :-1], bias[:-1], fine[:2, -1]


def _chunk(
    p: Law,
    dates: Array,
    steps: int,
    tally: Tally,
    trades: int,
    size: int,
    rng: Generator,
) -> Array:
    """A column of sums for each trade, and one more for the last close of a unit spot."""
    history, block = History.draw(p, dates, steps, size, rng), max(_OUTCOMES_AT_ONCE // size, 1)
    columns = [tally(history, slice(first, first + block)) for first in range(0, trades, block)]
    return np.hstack([*columns, _sums(prices(1, history.close[-1:]))])


def _sums(outcomes: Array, doubts: Array | None = None) -> Array:
    outcomes = np.minimum(outcomes, 1e140)  # so that their squares add up
    total = outcomes.sum(axis=1)
    return np.array(
        [total, np.vecdot(outcomes, outcomes), 0 * total if doubts is None else doubts.sum(axis=1)]
    )


def _tally_hits(watch: Watch, discount: float, history: History, trades: slice) -> Array:
    sure, possible = watch.first_hits(history, trades)
    if discount == 0:
        first, second = (np.count_nonzero(moments < NEVER, axis=1) for moments in (sure, possible))
    else:
        # A hit between two dates is worth something between their discount factors.
        factors = np.exp(-discount * history.dates).repeat(2)
        least, most = (np.append(bound(factors[:-1], factors[1:]), 0) for bound in (np.minimum, np.maximum))
        first = least.take(sure, mode="clip").sum(axis=1)
        second = most.take(possible, mode="clip").sum(axis=1)
    return np.array([first + second, 0 * first, np.abs(second - first)]) / 2


def _tally_payoffs(
    watch: Watch, sign: int, strike: Array, maturity: Array, history: History, trades: slice
) -> Array:
    close = prices(watch.spot[trades, None], history.close[history.dates.searchsorted(maturity[trades])])
    half = np.maximum(sign * (close - strike[trades, None]), 0) / 2
    most, least = (half * (moments == NEVER) for moments in watch.first_hits(history, trades))
    return _sums(most + least, most - least)


def _tally_extremes(
    spot: Array, sign: int, level: Array, maturity: Array, history: History, trades: slice
) -> Array:
    running = np.maximum.accumulate(history.high) if sign > 0 else np.minimum.accumulate(history.low)
    extreme = prices(spot[trades, None], running[history.dates.searchsorted(maturity[trades])])
    return _sums(np.maximum(sign * (extreme - level[trades, None]), 0))


def _flat(shape: tuple[int, ...], *arrays: Array) -> list[Array]:
    return [np.broadcast_to(array, shape).ravel() for array in arrays]


def _shaped(value: Array, error: Array, shape: tuple[int, ...]) -> Estimate:
    return Estimate(value.reshape(shape), error.reshape(shape), "simulation")
