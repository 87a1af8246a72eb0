"""Each model's candles between given dates, and how a number of steps is spent on them."""

import math
from collections.abc import Iterator
from functools import reduce

import numpy as np
from numpy.random import Generator

from feh._laws import FastLaw, HestonLaw, Law, SubordinatedLaw
from feh._laws.clocks import InverseGaussian
from feh._simulation.extremes import Candle, broken_sticks, passage, subordinated
from rcs._support.checks import Array

MAX_RESOLUTION = 4096
_DEFAULT_STEPS = 32, 48, 64, 128, 256


def is_connected(p: Law) -> bool:
    """Whether the set has no gaps, so that it holds every price between its high and its low."""
    if p.excursions or isinstance(p, HestonLaw):
        return True
    if isinstance(p, FastLaw):
        return p.gamma == 0 or p.sigma == 0
    return p.clock == InverseGaussian(gamma=0) or p.sigma == p.theta == 0


def difficulty(p: Law, maturity: float) -> float:
    """How far a step is from a Brownian bridge, through carry and correlation. Up to 1 is easy."""
    if not (p.sigma and maturity and is_connected(p)):
        return 0.0
    if isinstance(p, SubordinatedLaw):
        return min(2 * abs(p.drift) * math.sqrt(maturity) / p.sigma, 1e6)
    gamma = p.gamma * (-math.expm1(-p.reversion * maturity) if isinstance(p, HestonLaw) else 1)
    carry = min(abs(p.drift) * math.hypot(math.sqrt(maturity), gamma) / p.sigma, 1e6)
    return (2 * carry * (1 + 2 * p.rho**2) + 0.6 * p.rho**2) * min(1, 4 * gamma / math.sqrt(maturity))


def default_steps(p: Law, maturity: float) -> int:
    """One of a few values, so that nearby models share their grid and a seed."""
    wanted = _DEFAULT_STEPS[0] * (1 + difficulty(p, maturity))
    return max(steps for steps in _DEFAULT_STEPS if steps <= wanted)


def candles(p: Law, dates: Array, steps: int, size: int, rng: Generator) -> Iterator[Candle]:
    """One candle from each of the increasing `dates` to the next. The first date is 0."""
    variance = np.full(size, p.v0 if isinstance(p, HestonLaw) else 1.0)
    for duration in np.diff(dates):
        share = duration / dates[-1]
        if isinstance(p, HestonLaw):
            yield reduce(Candle.then, _heston(p, variance, duration, share, steps, rng))
        elif not is_connected(p):
            # High and low are each right with the close, but not with each other. Short segments mend that.
            segments, sticks = math.ceil(steps * share / 4), 2 * steps.bit_length()
            parts = (broken_sticks(p, duration / segments, sticks, size, rng) for _ in range(segments))
            yield reduce(Candle.then, parts)
        elif isinstance(p, SubordinatedLaw):
            yield subordinated(p, duration, _part(steps, share), size, rng)
        else:
            yield passage(p, duration, np.full(size, duration), p.gamma, _part(steps, share), rng)[0]


def _part(steps: float, share: float) -> int:
    """The steps for a share of the horizon: more than that share, since each stretch has two ends."""
    return math.ceil(steps * max(share ** (1 / 3), 1 / 8))


def _heston(
    p: HestonLaw, variance: Array, duration: float, share: float, steps: int, rng: Generator
) -> Iterator[Candle]:
    """Implicit steps in time, which update `variance` in place.

    Over a step the clock is an inverse Gaussian first passage, as in Abi Jaber's (2025) scheme. Filling
    that passage in with its Bessel bridge restores the excursions, so the limit is FEH and not FRH.
    """
    count = math.ceil(steps * share)
    dt = duration / count
    settled, memory = -math.expm1(-p.reversion * dt), math.exp(-p.reversion * dt)
    roughness = min(1, p.gamma * settled / math.sqrt(dt))
    fill = max(_part(steps * roughness, share / count), 1)
    for _ in range(count):
        level = np.maximum(dt + (variance - 1) * (settled / p.reversion), 1e-16 * dt)
        candle, w1 = passage(p, dt, level, p.gamma * settled, fill, rng)
        np.maximum(1 + memory * (variance - 1 + p.reversion * p.gamma * w1), 0, out=variance)
        yield candle
