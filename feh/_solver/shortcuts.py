"""Trades that need no mesh: those settled in advance, and those with a closed form."""

import numpy as np
from numpy.typing import NDArray

from feh._solver import brownian
from feh._solver.dynamics import Dynamics, MaximumDynamics
from feh._solver.problem import Problem
from rcs._checks import Array

ROUNDING = 2e-15


def screen(law: Dynamics, problem: Problem, risk: float) -> tuple[Array, Array]:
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


def is_brownian(law: Dynamics) -> bool:
    return isinstance(law, MaximumDynamics) and law.gamma == 0


def closed_form(law: Dynamics, problem: Problem) -> tuple[NDArray[np.bool_], Array, Array]:
    """Which trades have a closed form, with their values and rounding errors."""
    half_lines = np.isinf(problem.low) != np.isinf(problem.high)
    plain = (half_lines & (problem.start == 0) & (problem.end == problem.horizon[:, None])).all(axis=1)
    lower = np.where(np.isinf(problem.low), problem.high, -np.inf).max(axis=1) - problem.spot
    upper = np.where(np.isinf(problem.high), problem.low, np.inf).min(axis=1) - problem.spot
    creeping = _creeping_side(law) if problem.side == 0 else 0
    known = plain & (is_brownian(law) | (creeping != 0) & np.isinf(lower if creeping > 0 else upper))
    if not known.any():
        return known, np.empty(0), np.empty(0)
    assert isinstance(law, MaximumDynamics)
    problem, lower, upper = problem.take(known), lower[known], upper[known]
    if creeping:
        value = 1 - _creep(law, creeping, upper if creeping > 0 else -lower, problem)
    else:
        value = _black_scholes(law.drift + law.theta, law.sigma, lower, upper, problem)
    # A rounded distance matters in proportion to how far the law travels for its width.
    width = (
        law.sigma
        * problem.horizon
        / (np.sqrt(problem.horizon) + law.gamma * (1 + law.gamma / np.sqrt(problem.horizon)))
    )
    return known, value, np.minimum(ROUNDING * (10 + abs(law.drift) * problem.horizon / width), 1)


def _black_scholes(drift: float, sigma: float, lower: Array, upper: Array, problem: Problem) -> Array:
    time, side, strike = problem.horizon, problem.side, problem.strike - problem.spot
    if side == 0:
        return 1 - brownian.leaving(drift, sigma, time, lower, upper, problem.discount)
    paying = (strike, upper) if side > 0 else (lower, strike)
    # The weight exp(-side·z) in the payoff's second term is a change of drift.
    log_factor = side * strike + (sigma**2 / 2 - side * drift) * time
    first = brownian.staying(drift, sigma, time, lower, upper, *paying, np.zeros_like(time))
    return first - brownian.staying(drift - side * sigma**2, sigma, time, lower, upper, *paying, log_factor)


def _creeping_side(law: Dynamics) -> int:
    """The direction, if any, in which the price neither jumps nor makes an excursion."""
    if not isinstance(law, MaximumDynamics) or abs(law.rho) < 1 or law.gamma == 0:
        return 0
    side = -int(np.sign(law.theta + law.sigma * law.rho / law.gamma))
    return side if side == -law.rho or not law.excursions else 0


def _creep(law: MaximumDynamics, side: int, gap: Array, problem: Problem) -> Array:
    """The discounted probability that speed·t - setback·X_t climbs by `gap`.

    By Kendall's identity, the clock's reading at that moment is a Brownian first-passage time.
    """
    leak = law.sigma * law.rho / law.gamma
    speed, setback = side * (law.drift - leak), -side * (law.theta + leak)
    reached, value = speed * problem.horizon > gap, np.zeros_like(gap)
    if reached.any():
        gap, drift = gap[reached], side * (law.drift + law.theta)
        reading = (speed * problem.horizon[reached] - gap) / setback
        discount = problem.discount * setback / speed
        passage = brownian.leaving(
            drift, speed * law.gamma, reading, np.full_like(gap, -np.inf), gap, discount
        )
        value[reached] = np.exp(-problem.discount * gap / speed) * passage
    return value
