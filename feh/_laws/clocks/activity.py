"""How a clock moves over the shortest times. It is read off the exponent or the sampler of any clock."""

import math
from typing import NamedTuple

import numpy as np

from feh._laws.clocks.base import Clock, checked_increments

# X_t/t tends to the clock's drift as t falls, and φ(λ)/λ does as λ grows. Each is read at two extreme
# scales, and there is a drift if the two readings agree.
_HIGH_RATES = np.array([1e100, 1e150])
_SHORT_TIMES = 1e-30, 1e-60
_AGREEMENT = 1e-3
_DRAWS = 9  # at each time. Their median leaves out a rare jump


class Activity(NamedTuple):
    """A clock is the drift speed·t plus its jumps, and φ(λ) grows as λ^order.

    The order is 1 with a drift, α for stable jumps, and 0 for those of Gamma and compound Poisson clocks.
    """

    speed: float
    order: float
    has_jumps: bool


def activity_of(clock: Clock) -> Activity:
    """The clock's activity. A clock that has only a sampler is taken to have jumps, of the highest order."""
    if not clock.has_exponent:
        rng = np.random.default_rng(0)
        with np.errstate(all="ignore"):
            speeds = [_median_speed(clock, dt, rng) for dt in _SHORT_TIMES]
        return Activity(_limit(*speeds), order=1.0, has_jumps=True)
    with np.errstate(all="ignore"):
        high, higher = np.real(clock.laplace_exponent(_HIGH_RATES + 0j)).tolist()
    speed = _limit(high / _HIGH_RATES[0], higher / _HIGH_RATES[1])
    order = math.log(higher / high, _HIGH_RATES[1] / _HIGH_RATES[0]) if 0 < high <= higher else 0.0
    at_one = float(np.real(clock.laplace_exponent(np.ones(1, complex)))[0])
    return Activity(speed, round(order, 9), has_jumps=not math.isclose(at_one, speed, rel_tol=1e-14))


def _median_speed(clock: Clock, dt: float, rng: np.random.Generator) -> float:
    return float(np.median(checked_increments(clock, dt, _DRAWS, rng))) / dt


def _limit(coarser: float, finer: float) -> float:
    """The speed on which two readings agree, or 0 if they do not."""
    return float(finer) if math.isclose(coarser, finer, rel_tol=_AGREEMENT) else 0.0
