"""Single barriers at ρ = ±1, where the close is speed·t - setback·X_t: it creeps one way and jumps back."""

from dataclasses import dataclass

import numpy as np
from scipy.special import erfcx, ndtr

from feh._solver.closed_forms.brownian import Motion
from feh._solver.elements.space import gauss
from rcs._support.checks import Array

_TRADES_AT_ONCE = 256  # which bounds the memory
_ORDERS = 10, 14  # of two Gauss rules, whose difference is the error
# The integrand changes on every scale near both ends of the time, so the panels shrink towards them.
_PANELS = np.r_[0, 2.0 ** np.arange(-60, 0), 1 - 4.0 ** -np.arange(1, 20), 1]  # as shares of the horizon
_PEAK = np.linspace(-9, 9, 13)  # more panel edges, in standard deviations
_INSTANT = 1e-30  # the share of the horizon that stands for no time
_CERTAIN = 40.0  # standard deviations, beyond which a normal tail underflows


@dataclass(frozen=True)
class OneSided:
    """The log-price, counted positive in the direction in which it creeps. `trend` is speed - setback."""

    speed: float
    setback: float
    trend: float
    gamma: float

    def climbing(self, gap: Array, horizon: Array, discount: float) -> Array:
        """The discounted probability of creeping up by `gap`.

        By Kendall's identity, the clock's reading at that moment is a Brownian first-passage time.
        """
        value = np.zeros_like(gap)
        can_reach = self.speed * horizon > gap
        if can_reach.any():
            gap = gap[can_reach]
            last_reading = (self.speed * horizon[can_reach] - gap) / self.setback
            barriers = np.full_like(gap, -np.inf), gap
            motion = Motion(self.trend, self.speed * self.gamma)
            passage = motion.leaving(last_reading, barriers, discount * self.setback / self.speed)
            value[can_reach] = np.exp(-discount * gap / self.speed) * passage
        return value

    def falling(self, gap: Array, horizon: Array) -> tuple[Array, Array]:
        """The probability that Z∘X falls by `gap`, and the error of its quadrature.

        By Seal's formula, it either ends below that level or creeps back through it for a last time.
        """
        ending = 1 - np.add(*self._distribution(gap, horizon))
        if self.speed <= 0:
            return ending, np.zeros_like(gap)
        blocks = np.array_split(np.arange(len(gap)), -(-len(gap) // _TRADES_AT_ONCE))
        coarse, fine = (
            np.concatenate([self._recovery(gap[block], horizon[block], order) for block in blocks])
            for order in _ORDERS
        )
        return ending + fine, np.abs(fine - coarse)

    def _recovery(self, gap: Array, horizon: Array, order: int) -> Array:
        """∫ (the rate of creeping through -gap at t) · P(staying above for the time left) dt."""
        gap = gap[:, None]
        horizon = horizon[:, None]
        # The rate is highest when the trend has carried the price to the barrier.
        peak = gap / np.maximum(-self.trend, gap / horizon)
        spread = self.gamma * np.sqrt(peak) * self.setback * peak / gap
        edges = np.sort(np.c_[horizon * _PANELS, np.clip(peak + spread * _PEAK, 0, horizon)])
        abscissae, weights = gauss(order)
        halves = np.diff(edges)[..., None] / 2
        gap = gap[..., None]
        horizon = horizon[..., None]
        time = np.maximum(edges[:, :-1, None] + halves * (1 + abscissae), _INSTANT * horizon)
        reading, score = self._score(gap, time)
        density = time / reading / (self.gamma * np.sqrt(2 * np.pi * reading)) * np.exp(-(score**2) / 2)
        # Takács's ballot theorem gives the chance of staying above the start.
        direct, reflected = self._distribution(np.zeros(1), np.maximum(horizon - time, _INSTANT * horizon))
        staying = self.trend * direct + (self.speed + self.setback) * reflected
        return np.sum(density * staying * halves * weights, axis=(1, 2)) / self.setback

    def _distribution(self, gap: Array, time: Array) -> tuple[Array, Array]:
        """The two terms of the inverse Gaussian probability of being above -gap at `time`."""
        reading, score = self._score(gap, time)
        mirror = (reading + time) / (self.gamma * np.sqrt(2 * reading))
        return ndtr(score), np.exp(-(score**2) / 2) * erfcx(mirror) / 2

    def _score(self, gap: Array, time: Array) -> tuple[Array, Array]:
        """The clock's reading that puts the price at -gap, and its excess over `time` in standard units."""
        reading = np.maximum((gap + self.speed * time) / self.setback, 1e-200)
        score = (gap + self.trend * time) / self.setback / (self.gamma * np.sqrt(reading))
        return reading, np.clip(score, -_CERTAIN, _CERTAIN)
