"""Find the trades that have a closed form, and apply it."""

import numpy as np

from feh._laws.generators import Generator
from feh._laws.generators.base import Creeping
from feh._solver.closed_forms.brownian import Motion
from feh._solver.closed_forms.one_sided import OneSided
from feh._solver.problem import Problem, Result
from rcs._support.checks import Array

_ROUNDING = 2e-15  # ten units in the last place


def closed_form(generator: Generator, problem: Problem) -> Result:
    """Values and errors. The error is infinite for a trade that has no closed form."""
    value = np.zeros(len(problem))
    error = np.full(len(problem), np.inf)
    creeping = generator.creeping if problem.side == 0 else None
    if not (generator.is_brownian or creeping):
        return Result(value, error)

    is_half_line = np.isinf(problem.low) != np.isinf(problem.high)
    is_known = (is_half_line & (problem.start == 0) & (problem.end == problem.horizon[:, None])).all(axis=1)
    if creeping:
        ahead, behind = _gaps(problem, creeping.side)
        is_known &= np.isinf(behind) | (np.isinf(ahead) & (problem.discount == 0))
    if is_known.any():
        known = problem.take(is_known)
        found = _creeping(creeping, known) if creeping else _black_scholes(generator, known)
        value[is_known] = found.value
        error[is_known] = np.minimum(found.error + _rounding(generator, known.horizon), 1)
    return Result(value, error)


def _gaps(problem: Problem, side: int) -> tuple[Array, Array]:
    """The distances from the spot to the barrier on this side, and to the other."""
    below = problem.spot - np.where(np.isinf(problem.low), problem.high, -np.inf).max(axis=1)
    above = np.where(np.isinf(problem.high), problem.low, np.inf).min(axis=1) - problem.spot
    return (above, below) if side > 0 else (below, above)


def _rounding(generator: Generator, horizon: Array) -> Array:
    """A rounded distance matters in proportion to how far the law travels for its width."""
    gamma = generator.creeping.gamma if generator.creeping else 0.0
    root = np.sqrt(horizon)
    width = generator.sigma * horizon / (root + gamma * (1 + gamma / root))
    return _ROUNDING * (10 + abs(generator.drift) * horizon / width)


def _creeping(creeping: Creeping, problem: Problem) -> Result:
    motion = OneSided(creeping.speed, creeping.setback, creeping.trend, creeping.gamma)
    ahead, behind = _gaps(problem, creeping.side)
    hit = np.zeros(len(problem))
    error = np.zeros(len(problem))
    climbs = np.isfinite(ahead)
    hit[climbs] = motion.climbing(ahead[climbs], problem.horizon[climbs], problem.discount)
    if (falls := np.isfinite(behind)).any():
        hit[falls], error[falls] = motion.falling(behind[falls], problem.horizon[falls])
    return Result(1 - hit, error)


def _black_scholes(generator: Generator, problem: Problem) -> Result:
    motion = Motion(generator.drift + generator.theta, generator.sigma)
    time = problem.horizon
    side = problem.side
    above, below = _gaps(problem, 1)
    barriers = -below, above
    no_error = np.zeros_like(time)
    if side == 0:
        return Result(1 - motion.leaving(time, barriers, problem.discount), no_error)

    strike = problem.strike - problem.spot
    paying = (strike, above) if side > 0 else (-below, strike)
    # The weight exp(-side·z) in the payoff's second term is a change of drift.
    tilted = Motion(motion.drift - side * motion.sigma**2, motion.sigma)
    log_factor = side * strike + (motion.sigma**2 / 2 - side * motion.drift) * time
    value = motion.staying(time, barriers, paying, 0) - tilted.staying(time, barriers, paying, log_factor)
    return Result(value, no_error)
