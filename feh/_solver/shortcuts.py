"""Trades that need no mesh: those settled in advance, and those with a closed form."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from feh._laws.generators import LevyGenerator
from feh._solver import brownian
from feh._solver.one_sided import OneSided
from feh._solver.problem import Problem
from rcs._support.checks import Array

ROUNDING = 2e-15


def screen(law: LevyGenerator, problem: Problem, risk: float) -> tuple[Array, Array]:
    """For each rectangle, the earliest time at which it can be hit and the time by which it must be.

    But with probability `risk` on each side, the set lies in a tube about the line spot + drift·t.
    A time is infinite where there is none.
    """
    up, down = (law.reach(side, problem.end.ravel(), risk).reshape(problem.end.shape) for side in (1, -1))
    low, high = problem.low - problem.spot[:, None], problem.high - problem.spot[:, None]
    up, down = (np.minimum(np.where(problem.end > 0, reach, 0), 1e300) for reach in (up, down))

    def entry(low: Array, high: Array) -> Array:
        if law.drift:
            with np.errstate(over="ignore"):
                enters, leaves = (low / law.drift, high / law.drift)[:: 1 if law.drift > 0 else -1]
        else:
            enters, leaves = np.where((low <= 0) & (high >= 0), 0, np.inf), np.array(np.inf)
        first = np.maximum(enters, problem.start)
        return np.where(first <= np.minimum(leaves, problem.end), first, np.inf)

    at_once = (problem.start == 0) & (low <= 0) & (high >= 0)
    return entry(low - up, high + down), np.where(at_once, 0, entry(low + down, high - up))


def closed_form(law: LevyGenerator, problem: Problem) -> tuple[NDArray[np.bool_], Array, Array]:
    """Which trades have a closed form, with their values and rounding errors."""
    half_lines = np.isinf(problem.low) != np.isinf(problem.high)
    plain = (half_lines & (problem.start == 0) & (problem.end == problem.horizon[:, None])).all(axis=1)
    lower = np.where(np.isinf(problem.low), problem.high, -np.inf).max(axis=1) - problem.spot
    upper = np.where(np.isinf(problem.high), problem.low, np.inf).min(axis=1) - problem.spot
    creeping = law.creeping.side if law.creeping and problem.side == 0 else 0
    ahead, behind = (upper, -lower) if creeping > 0 else (-lower, upper)
    one_sided = np.isinf(behind) | np.isinf(ahead) & (not law.excursions and problem.discount == 0)
    known = plain & (law.is_brownian | (creeping != 0) & one_sided)
    if not known.any():
        return known, np.empty(0), np.empty(0)
    problem = problem.take(known)
    gamma = 0.0
    if law.creeping:
        gamma = law.creeping.gamma
        value, error = _one_sided(OneSided(*law.creeping[1:]), ahead[known], behind[known], problem)
    else:
        value = _black_scholes(law.drift + law.theta, law.sigma, lower[known], upper[known], problem)
        error = 0
    # A rounded distance matters in proportion to how far the law travels for its width.
    root = np.sqrt(problem.horizon)
    width = law.sigma * problem.horizon / (root + gamma * (1 + gamma / root))
    return known, value, np.minimum(error + ROUNDING * (10 + abs(law.drift) * problem.horizon / width), 1)


def _one_sided(motion: OneSided, ahead: Array, behind: Array, problem: Problem) -> tuple[Array, Any]:
    hit, error = np.zeros((2, len(problem)))
    climbs, falls = np.isfinite(ahead), np.isfinite(behind)
    hit[climbs] = motion.climbing(ahead[climbs], problem.horizon[climbs], problem.discount)
    if falls.any():
        hit[falls], error[falls] = motion.falling(behind[falls], problem.horizon[falls])
    return 1 - hit, error


def _black_scholes(drift: float, sigma: float, lower: Array, upper: Array, problem: Problem) -> Array:
    time, side, strike = problem.horizon, problem.side, problem.strike - problem.spot
    if side == 0:
        return 1 - brownian.leaving(drift, sigma, time, lower, upper, problem.discount)
    paying = (strike, upper) if side > 0 else (lower, strike)
    # The weight exp(-side·z) in the payoff's second term is a change of drift.
    log_factor = side * strike + (sigma**2 / 2 - side * drift) * time
    first = brownian.staying(drift, sigma, time, lower, upper, *paying, np.zeros_like(time))
    return first - brownian.staying(drift - side * sigma**2, sigma, time, lower, upper, *paying, log_factor)
