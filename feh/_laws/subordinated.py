"""A Brownian motion with drift, run on a clock that is independent of it."""

import math
from dataclasses import dataclass
from functools import cached_property, partial
from typing import final

import numpy as np
from numpy.typing import ArrayLike

from feh._laws.base import ConstantLaw, Regularity
from feh._laws.clocks import Clock
from feh._laws.clocks.activity import Activity, activity_of
from feh._laws.generators import ClockGenerator, DepthGenerator, LevyGenerator
from feh._laws.marginal import LINE, Complex, Marginal, point_mass, quadratic_strip
from feh._laws.samplers import ClockSampler
from rcs._support.checks import Array


@final
@dataclass(frozen=True, kw_only=True)
class SubordinatedLaw(ConstantLaw):
    """log(Z/spot) = ωY + θx + σW, where Y is the inverse of the clock X, whose Laplace exponent is φ."""

    clock: Clock
    theta: float

    @property
    def has_cumulant(self) -> bool:
        return self.clock.has_exponent

    @property
    def clock_growth(self) -> float:
        """θ + σ²/2, the growth of the mean price per unit of the clock.

        The default θ, typed in decimals, must give exactly zero, since some clocks tolerate no more.
        """
        growth = self.theta + self.sigma**2 / 2
        return 0.0 if abs(growth) <= 1e-15 * self.sigma**2 else growth

    @cached_property
    def drift(self) -> float:
        """ω = r - q + φ(-θ - σ²/2), which makes the discounted close a martingale, or -∞ if none does."""
        if self.clock_growth == 0:
            return self.carry
        if self.clock_growth > 0 and self.clock_growth >= self.clock.tail_rate:
            return -math.inf
        return self.carry + float(np.real(self.clock.laplace_exponent(np.asarray(-self.clock_growth))))

    def cumulant(self, s: Complex, maturity: float | Array) -> Complex:
        return -maturity * self.clock.laplace_exponent(s * (self.sigma**2 / 2 * (1 - s) - self.clock_growth))

    def marginal(self, maturity: float) -> Marginal:
        cumulant = partial(self.cumulant, maturity=maturity)
        if point := point_mass(cumulant, maturity):
            return point
        variance = self.sigma**2
        if variance:
            support = LINE
            axis = -self.theta / variance
        else:
            support = (0.0, math.inf) if self.theta > 0 else (-math.inf, 0.0)
            axis = math.inf
        return Marginal(
            cumulant=cumulant,
            strip=quadratic_strip(variance / 2, self.theta, self.clock.tail_rate),
            support=support,
            atom=self._chance_of_standing_still(maturity),
            axis=None if self.clock.complete else axis,
        )

    def generator(self) -> LevyGenerator:
        if (gamma := self.clock.first_passage_gamma) is not None:
            return DepthGenerator.of(
                sigma=self.sigma,
                theta=self.theta,
                drift=self.drift,
                rho=0.0,
                gamma=gamma,
                excursions=self.excursions,
            )
        return ClockGenerator.of(
            sigma=self.sigma, theta=self.theta, drift=self.drift, clock=self.clock, excursions=self.excursions
        )

    def sampler(self) -> ClockSampler:
        return ClockSampler(
            drift=self.drift,
            sigma=self.sigma,
            theta=self.theta,
            clock=self.clock,
            activity=self._activity,
            has_gaps=self.regularity.has_gaps,
        )

    @cached_property
    def regularity(self) -> Regularity:
        """The close has small jumps of twice the clock's order, since W moves by the root of a jump."""
        activity = self._activity
        has_bounded_variation = self.sigma == 0 or activity.order < 1 / 2
        if self.excursions or not activity.has_jumps or self.sigma == self.theta == 0:
            return Regularity(has_bounded_variation=has_bounded_variation)
        # By Kesten's (1969) theorem, summable jumps hit points only with a drift, and others if their
        # order exceeds that of the Cauchy process. A Brownian part counts as the highest order.
        has_drift = self.drift + self.theta * activity.speed != 0
        return Regularity(
            gaps_up=self.sigma > 0 or self.theta > 0,
            gaps_down=self.sigma > 0 or self.theta < 0,
            hits_points=has_drift if has_bounded_variation else activity.order > 1 / 2,
            has_bounded_variation=has_bounded_variation,
        )

    def require_finite_high(self, maturity: ArrayLike) -> None:
        at_risk = self.excursions and self.sigma > 0 and self.clock_growth == 0 and np.any(maturity)
        if at_risk and self.has_cumulant and not self._clock_has_mean():
            raise ValueError(
                f"this lookback's price is infinite: the high has no mean, since {self.clock!r} has none. "
                "It is finite for theta < -sigma²/2, and under model.without_excursions()"
            )

    @cached_property
    def _activity(self) -> Activity:
        return activity_of(self.clock)

    def _chance_of_standing_still(self, maturity: float) -> float:
        """P(X = 0) at `maturity`. It is positive for a compound Poisson clock, whose φ is bounded."""
        high, higher = np.real(self.clock.laplace_exponent(np.array([1e50, 1e100], dtype=complex)))
        return math.exp(-maturity * higher) if math.isclose(high, higher, rel_tol=1e-12) else 0.0

    def _clock_has_mean(self) -> bool:
        """Whether φ(λ)/λ settles as λ falls to zero. Its limit is the mean."""
        rates = np.array([1e-100, 1e-50], dtype=complex)
        finer, coarser = np.real(self.clock.laplace_exponent(rates) / rates)
        return bool(finer <= coarser * (1 + 1e-6))
