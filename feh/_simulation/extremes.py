"""The high, low and close of the log-price over one stretch of time, for many paths at once."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from scipy import special

from feh._laws import FastLaw, HestonLaw, SubordinatedLaw
from feh._laws.variates import TINY, first_passage
from feh._simulation.bridges import bessel_minimum, overshoot
from feh._simulation.increments import log_returns, ticks
from rcs._support.checks import Array

LEAST_GAMMA = 1e-7  # relative to √level. Below it the clock is as good as steady, and R would lose digits.
_PIECES = 4  # into which a jump of the clock is cut


class Candle(NamedTuple):
    """Log-returns from the start of a stretch, one entry a path."""

    high: Array
    low: Array
    close: Array

    @classmethod
    def flat(cls, size: int) -> "Candle":
        return cls(*np.zeros((3, size)))

    def then(self, later: "Candle") -> "Candle":
        """The candle of this stretch and the next together."""
        high = np.maximum(self.high, self.close + later.high)
        low = np.minimum(self.low, self.close + later.low)
        return Candle(high, low, self.close + later.close)


def graded(steps: int) -> Array:
    """A grid on [0, 1] whose steps shrink towards both ends, the more steeply the more there are."""
    power = np.clip(np.log2(steps) / 2, 2, 4)
    return special.betainc(power, power, np.arange(steps + 1) / steps)


def passage(
    p: FastLaw | HestonLaw,
    duration: float,
    level: Array,
    gamma: Any,
    steps: int,
    rng: Generator,
) -> tuple[Candle, Array]:
    """Z•X until B = x - γW¹ reaches `level`, which takes the calendar time `duration`. Also W¹ at that point.

    Given that this happens at x = X, the gap R = (level - B)/γ is a Bessel bridge, here scaled to x/X.
    """
    size, gamma = level.size, np.maximum(gamma, LEAST_GAMMA * np.sqrt(level))
    x, w1 = first_passage(level, gamma, size, rng)
    start = level / (gamma * np.sqrt(x) + TINY) + TINY
    variance = p.sigma**2 * x
    shared, own = p.rho * np.sqrt(variance), np.sqrt((1 - p.rho**2) * variance)
    trend, carry = p.sigma * p.rho * w1 - variance / 2 + shared * start, p.drift * duration / start

    candle, gap, least = Candle.flat(size), start, start
    for left, remaining in pairwise(graded(steps)[::-1]):
        step, kept = left - remaining, remaining / left
        # The norm of a step in three dimensions: one along R, and two across, whose squares add to 2·Exp(1).
        radial = kept * gap + rng.normal(0, np.sqrt(step * kept), size)
        next_gap = np.sqrt(radial * radial + rng.exponential(2 * step * kept, size))
        lowest, dip = bessel_minimum(gap, next_gap, step, rng)
        next_least = np.minimum(least, lowest)
        carried = carry * (least - next_least)
        change = step * trend + carried + shared * (next_gap - gap) + own * rng.normal(0, np.sqrt(step), size)
        swing = _tied_bridge(change, step * variance, p.rho, dip, carried, rng)
        candle, gap, least = candle.then(swing), next_gap, next_least
    return candle, w1


def subordinated(p: SubordinatedLaw, duration: float, steps: int, size: int, rng: Generator) -> Candle:
    """Z•X on an independent clock. In each step of time, the clock advances at one uniformly drawn moment."""
    candle, elapsed = Candle.flat(size), np.zeros(size)
    for dt in duration * np.diff(graded(steps)):
        x = ticks(p.clock, max(dt, TINY), size, rng)
        elapsed += x
        swing = _brownian(p, x, rng)
        # A bridge's high and low are drawn independently, which is harmless only for a small part of a path.
        large = np.flatnonzero(_PIECES**2 * x > elapsed)
        pieces = Candle.flat(large.size)
        for _ in range(_PIECES):
            pieces = pieces.then(_brownian(p, x[large] / _PIECES, rng))
        for whole, part in zip(swing, pieces, strict=True):
            whole[large] = part
        before = p.drift * dt * rng.random(size)
        candle = candle.then(_straight(before)).then(swing).then(_straight(p.drift * dt - before))
    return candle


def broken_sticks(
    p: FastLaw | SubordinatedLaw, duration: float, sticks: int, size: int, rng: Generator
) -> Candle:
    """Z∘X, by the stick-breaking of González Cázares, Mijatović and Uribe Bravo (2022).

    Break the time uniformly, and again what is left. The rises over the pieces add up to the high, in law
    and jointly with the close, and the falls to the low. The last piece, of mean 2⁻ᵏ, is the only bias.
    """
    high, close, left = np.zeros(size), np.zeros(size), np.full(size, duration)
    for index in range(sticks):
        stick = left * rng.random(size) if index < sticks - 1 else left
        change = log_returns(p, stick + TINY, rng)
        high += np.maximum(change, 0)
        close += change
        left = left - stick
    return Candle(high, np.minimum(close - high, 0), close)


def _brownian(p: SubordinatedLaw, x: Array, rng: Generator) -> Candle:
    variance = p.sigma**2 * x
    return _bridge(p.theta * x + np.sqrt(variance) * rng.standard_normal(x.size), variance, rng)


def _bridge(change: Array, variance: Array, rng: Generator) -> Candle:
    up, down = overshoot(change, variance, rng.standard_exponential((2, change.size)))
    return Candle(np.maximum(change, 0) + up, np.minimum(change, 0) - down, change)


def _tied_bridge(
    change: Array, variance: Array, rho: float, dip: Array, carried: Array, rng: Generator
) -> Candle:
    """A bridge with one extreme that tends to come with the dip in R, and so with the step's carry.

    At ρ = -1 the high is that dip, and at ρ = 1 the low. In between they share ρ² of an exponential
    variate, and the rest is such that the sum is exponential too.
    """
    tie, sign = rho**2, -1 if rho > 0 else 1
    tied, free = rng.standard_exponential((2, change.size))
    tied = tie * dip + np.maximum(tied + np.log(max(1 - tie, TINY)), 0)
    rise = np.maximum(sign * change, 0)
    fall, beyond = rise - sign * change, overshoot(change, variance, tied)
    # A straight line would leave this share of the carry until after the extreme.
    late = (fall + beyond) / (rise + fall + 2 * beyond + TINY)
    first = sign * (rise + np.maximum(beyond + sign * tie * late * carried, 0))
    second = -sign * (fall + overshoot(change, variance, free))
    return Candle(first, second, change) if sign > 0 else Candle(second, first, change)


def _straight(change: Any) -> Candle:
    return Candle(np.maximum(change, 0), np.minimum(change, 0), change)
