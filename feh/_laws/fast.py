"""The two fast limits of the Heston model, FEH and FRH (the article's Definition 2.1)."""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import final

import numpy as np
from numpy.typing import ArrayLike

from feh._laws.base import ConstantLaw, Regularity
from feh._laws.generators import DepthGenerator
from feh._laws.marginal import LINE, Complex, Marginal, one_sided_support, point_mass, quadratic_strip
from feh._laws.riccati import Riccati
from feh._laws.samplers import FastSampler
from rcs._support.checks import Array


@final
@dataclass(frozen=True, kw_only=True)
class FastLaw(ConstantLaw):
    """log(Z/spot) = carry·Y + σW^ρ - σ²x/2, where Y is the running maximum of x - γW¹."""

    rho: float
    gamma: float

    @cached_property
    def _riccati(self) -> Riccati:
        return Riccati(self.sigma, self.rho, self.gamma)

    def mean(self, maturity: ArrayLike) -> Array:
        # Where σργ > 1 the close is a strict local martingale, and its mean falls short of the forward.
        excess = self.sigma * self.rho * self.gamma - 1
        shortfall = 2 * excess / self.gamma**2 if excess > 0 else 0.0
        return np.exp((self.carry - shortfall) * np.asarray(maturity, dtype=float))

    def cumulant(self, s: Complex, maturity: float | Array) -> Complex:
        return maturity * self._riccati.solve(s).stable

    def marginal(self, maturity: float) -> Marginal:
        cumulant = partial(self.cumulant, maturity=maturity)
        if point := point_mass(cumulant, maturity):
            return point
        strip = quadratic_strip(self._riccati.quadratic, -self._riccati.linear, 1)
        if self.gamma == 0:
            return Marginal(cumulant=cumulant, strip=strip)
        centre = -self.sigma * self.rho * maturity / self.gamma
        support = one_sided_support(strip, centre) if abs(self.rho) == 1 else LINE
        return Marginal(cumulant=cumulant, strip=strip, centre=centre, support=support)

    def generator(self) -> DepthGenerator:
        return DepthGenerator.of(
            sigma=self.sigma,
            theta=-(self.sigma**2) / 2,
            drift=self.drift,
            rho=self.rho,
            gamma=self.gamma,
            excursions=self.excursions,
        )

    def sampler(self) -> FastSampler:
        return FastSampler(
            drift=self.drift,
            sigma=self.sigma,
            rho=self.rho,
            gamma=self.gamma,
            has_gaps=self.regularity.has_gaps,
        )

    @property
    def regularity(self) -> Regularity:
        if self.sigma == 0 or self.gamma == 0:
            return super().regularity
        if abs(self.rho) < 1:
            if self.excursions:
                return Regularity()
            # The small jumps are those of a symmetric Cauchy process, which hits no points (Kesten, 1969).
            return Regularity(gaps_up=True, gaps_down=True, hits_points=False)
        # At ρ = ±1 the close is speed·t + jump·X (Section 2.4).
        speed = self.drift - self.sigma * self.rho / self.gamma
        jump = 0.0 if self.excursions else self.sigma * self.rho / self.gamma - self.sigma**2 / 2
        return Regularity(
            gaps_up=jump > 0,
            gaps_down=jump < 0,
            hits_points=speed != 0 or jump == 0,
            has_bounded_variation=True,
        )

    def require_finite_high(self, maturity: ArrayLike) -> None:
        product = self.sigma * self.rho * self.gamma
        if self.excursions and product >= 1 and np.any(maturity):
            raise ValueError(
                "this lookback's price is infinite: the high has a mean only if sigma·rho·gamma < 1, "
                f"got {product:g}. It is finite under model.without_excursions()"
            )
