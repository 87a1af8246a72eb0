"""Bars of Z•X over one first passage of B = x - γW¹, which both FEH and Heston are made of.

Given that B first reaches its level at the reading X, the gap R = (level - B)/γ is a three-dimensional
Bessel bridge over [0, X]. It gives W¹, and its running minimum gives the calendar time Y.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.random import Generator

from feh._laws.samplers.base import MAX_DIFFICULTY, Bar, Period, Sampler
from feh._laws.samplers.bridges import bessel_minimum, graded_grid, overshoot
from feh._laws.variates import TINY, first_passage
from rcs._support.checks import Array

LEAST_GAMMA = 1e-7  # relative to √level. Below it the clock is as good as steady, and R would lose digits


@dataclass(frozen=True, kw_only=True)
class PassageSampler(Sampler):
    """The log-return drift·Y + σW^ρ - σ²x/2, where the noise W¹ drives the calendar time Y as well."""

    drift: float
    sigma: float
    rho: float
    gamma: float

    brownian_motions = 2

    def passage_bar(self, period: Period, level: Array, gamma: float, rng: Generator) -> tuple[Bar, Array]:
        """The bar until x - gamma·W¹ reaches `level`, which takes the whole period, and W¹ at that point."""
        size = level.size
        gammas = np.maximum(gamma, LEAST_GAMMA * np.sqrt(level))
        x, w1 = first_passage(level, gammas, size, rng)
        # The bridge is scaled to run over [0, 1], from this gap down to 0.
        start = level / (gammas * np.sqrt(x) + TINY) + TINY
        variance = self.sigma**2 * x
        shared = self.rho * np.sqrt(variance)
        own = np.sqrt((1 - self.rho**2) * variance)
        trend = self.sigma * self.rho * w1 - variance / 2 + shared * start
        carry = (self.drift - period.slopes) * period.duration / start  # for a unit fall in the least gap

        bar = Bar.straight(np.zeros_like(carry))
        gap = least = start
        for left, remaining in pairwise(graded_grid(period.own_steps)[::-1]):
            step = left - remaining
            kept = remaining / left
            # R is a norm in three dimensions. One of them lies along R, and two squares add up to 2·Exp(1).
            radial = kept * gap + rng.normal(0, np.sqrt(step * kept), size)
            next_gap = np.sqrt(radial * radial + rng.exponential(2 * step * kept, size))
            if remaining:
                lowest, dip = bessel_minimum(gap, next_gap, step, rng)
            else:
                lowest = next_gap
                dip = _last_dip(np.sqrt(x * step) / (gammas + TINY), rng)
            next_least = np.minimum(least, lowest)
            carried = carry * (least - next_least)
            noise = shared * (next_gap - gap) + own * rng.normal(0, np.sqrt(step), size)
            change = step * trend + noise + carried
            bar = bar.then(_tied_bridge(change, step * variance, self.rho, dip, carried, rng))
            gap = next_gap
            least = next_least
        return bar, w1

    def passage_difficulty(self, maturity: float, slope: float) -> float:
        """A step is a Brownian bridge but for the carry and the correlation, which act through γ.

        The weights are empirical: at 1, a grid of 32 steps begins to bias a touch probability visibly.
        """
        if not (self.sigma and maturity):
            return 0.0
        root = math.sqrt(maturity)
        carry = min(abs(self.drift - slope) * math.hypot(root, self.gamma) / self.sigma, MAX_DIFFICULTY)
        return (2 * carry * (1 + 2 * self.rho**2) + 0.6 * self.rho**2) * min(1, 4 * self.gamma / root)


def _last_dip(steepness: Array, rng: Generator) -> Array:
    """The variate of the tied extreme in the last step, where R ends at its minimum and so has no dip.

    The price is R less its trend, which over the step is `steepness` standard deviations. The steeper that
    is, the nearer the price is to a free Brownian bridge, whose variate is a whole exponential one. The two
    constants fit the mean overshoot of finely sampled Bessel bridges, for a steepness from 1/4 to 16.
    """
    share = steepness**2 / (steepness**2 + 1.4 * steepness + 3.5)
    return share * rng.standard_exponential(steepness.size)


def _tied_bridge(
    change: Array, variance: Array, rho: float, dip: Array, carried: Array, rng: Generator
) -> Bar:
    """A bridge with one extreme that tends to come with the dip in R, and so with the step's carry.

    At ρ = -1 the high is that dip, and at ρ = 1 the low. In between they share ρ² of an exponential
    variate, and the rest is such that the sum is exponential too.
    """
    tie = rho**2
    side = -1 if rho > 0 else 1  # of the tied extreme
    tied, free = rng.standard_exponential((2, dip.size))
    tied = tie * dip + np.maximum(tied + np.log(max(1 - tie, TINY)), 0)
    towards = np.maximum(side * change, 0)
    away = towards - side * change
    beyond = overshoot(change, variance, tied)
    # A straight line would leave this share of the carry until after the extreme.
    late = (away + beyond) / (towards + away + 2 * beyond + TINY)
    tied_extreme = side * (towards + np.maximum(beyond + side * tie * late * carried, 0))
    free_extreme = -side * (away + overshoot(change, variance, free))
    return Bar(tied_extreme, free_extreme, change) if side > 0 else Bar(free_extreme, tied_extreme, change)
