"""The classical Heston model, in Mechkov's form (the article's Appendix A)."""

import math
from dataclasses import dataclass
from functools import cached_property, partial
from typing import final

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from feh._laws.base import ConstantLaw
from feh._laws.generators import DepthGenerator, Generator, VarianceGenerator
from feh._laws.marginal import LINE, Complex, Marginal, one_sided_support, point_mass
from feh._laws.riccati import Riccati
from feh._laws.samplers import HestonSampler
from rcs._support.checks import Array

# 1 - (1 - exp(-w))/w and 1 - log(1 + y)/y cancel near zero. These are their Taylor series, and the radii
# within which those are exact to a float.
_EXP_SERIES = np.array([0, *(-((-1) ** n) / math.factorial(n + 1) for n in range(1, 15))])
_EXP_RADIUS = 0.5
_LOG_SERIES = np.array([0, *(-((-1) ** n) / (n + 1) for n in range(1, 17))])
_LOG_RADIUS = 0.1

# The logarithm of the distance from [0, 1] at which moments explode is found by bisection between these.
_NEAREST_EXPLOSION = -40.0
_FARTHEST_EXPLOSION = 130.0
_BISECTIONS = 38  # they find it to 1e-9, which is as near as the transform goes


@final
@dataclass(frozen=True, kw_only=True)
class HestonLaw(ConstantLaw):
    """The price has the variance σ²V, where dV = reversion·((1 - V)dt + γ√V dW¹) from V = v0.

    A `floor` is the article's ε, above which its explicit scheme holds V. Only single paths heed it.
    """

    rho: float
    gamma: float
    reversion: float
    v0: float
    floor: float | None = None

    @cached_property
    def _riccati(self) -> Riccati:
        return Riccati(self.sigma, self.rho, self.gamma)

    def deviation(self, maturity: ArrayLike) -> Array:
        memory = -np.expm1(-self.reversion * np.asarray(maturity, dtype=float)) / self.reversion
        return self.sigma * np.sqrt(np.maximum(maturity - memory, 0) + self.v0 * memory)

    def cumulant(self, s: Complex, maturity: float | Array) -> Complex:
        """Heston's exponent as a correction to its NIG limit, with no division by γ and no growing term.

        The symbols A and D are those of `riccati`.
        """
        slope, root, limit = self._riccati.solve(s)
        decay = root * (self.reversion * maturity)
        is_slow = abs(decay) < _EXP_RADIUS
        # The maturity divides into a share in which V has settled, and a time for which it remembers v0.
        remembered = -special.expm1(-decay) / decay
        settled = _with_series(1 - remembered, is_slow, decay, _EXP_SERIES)
        memory = maturity * np.where(is_slow, 1 - settled, remembered)
        variance = self.sigma**2 * s * (s - 1)
        y = self.gamma**2 * limit * self.reversion * memory / 2
        # This is 1 + y, in the form that survives near s = 1 when σργ > 1: there A + √D is nearly zero.
        total = np.where(abs(slope + root) < abs(root), variance / limit, slope + root)
        denominator = np.exp(-decay) + total * self.reversion * memory / 2
        bend = _with_series(1 - np.log(denominator) / y, abs(y) < _LOG_RADIUS, y, _LOG_SERIES)
        from_mean = limit * (maturity * settled + memory * bend)
        from_start = self.v0 * variance * memory / (2 * denominator)
        return np.where(variance == 0, 0, from_mean + from_start)

    def marginal(self, maturity: float) -> Marginal:
        cumulant = partial(self.cumulant, maturity=maturity)
        if point := point_mass(cumulant, maturity):
            return point
        lowest = self._explosion(maturity, start=0, direction=-1)
        highest = self._explosion(maturity, start=1, direction=1)
        strip = lowest, highest
        if self.gamma == 0:
            return Marginal(cumulant=cumulant, strip=strip)
        centre = -self.sigma * self.rho * (maturity + self.v0 / self.reversion) / self.gamma
        support = one_sided_support(strip, centre) if abs(self.rho) == 1 else LINE
        return Marginal(cumulant=cumulant, strip=strip, centre=centre, support=support)

    def generator(self) -> Generator:
        theta = -(self.sigma**2) / 2
        if self.sigma == 0 or (self.gamma == 0 and self.v0 == 1):  # the variance never changes
            return DepthGenerator.of(
                sigma=self.sigma, theta=theta, drift=self.drift, rho=0, gamma=0, excursions=True
            )
        return VarianceGenerator(
            sigma=self.sigma,
            theta=theta,
            drift=self.drift,
            excursions=True,
            rho=self.rho,
            gamma=self.gamma,
            reversion=self.reversion,
            v0=self.v0,
        )

    def sampler(self) -> HestonSampler:
        return HestonSampler(
            drift=self.drift,
            sigma=self.sigma,
            rho=self.rho,
            gamma=self.gamma,
            reversion=self.reversion,
            v0=self.v0,
            floor=self.floor,
        )

    def _explosion(self, maturity: float, start: float, direction: float) -> float:
        """The order of the first exponential moment beyond `start` that is infinite at `maturity`."""
        near = _NEAREST_EXPLOSION
        far = _FARTHEST_EXPLOSION
        for _ in range(_BISECTIONS):
            middle = (near + far) / 2
            if self._lifetime(start, direction * math.exp(middle)) > maturity:
                near = middle
            else:
                far = middle
        return start + direction * (math.exp(near) if far < _FARTHEST_EXPLOSION else math.inf)

    def _lifetime(self, start: float, offset: float) -> float:
        """The time at which the moment of order start + offset becomes infinite. `start` is 0 or 1."""
        s = start + offset
        slope = 1 - self.sigma * self.rho * self.gamma * s
        discriminant = 1 + s * (self._riccati.linear - self._riccati.quadratic * s)
        root = math.sqrt(abs(discriminant))
        if discriminant < 0:
            return 2 * math.atan2(root, -slope) / root / self.reversion
        if slope >= 0:
            return math.inf
        if root == 0:
            return -2 / slope / self.reversion
        # This is log((|A| + √D)/(|A| - √D))/√D, where A² - D = σ²γ²(s² - s).
        excess = (self.sigma * self.gamma) ** 2 * abs((s - 1 + start) * offset)
        return math.log1p(2 * root * (root - slope) / excess) / root / self.reversion


def _with_series(formula: Complex, is_near: np.ndarray, w: Array | Complex, series: Array) -> Complex:
    """The values of a `formula`, with its Taylor `series` in w wherever that `is_near` zero."""
    values = np.array(formula, dtype=complex)
    if is_near.any():
        values[is_near] = np.vander(np.asarray(w)[is_near], len(series), increasing=True) @ series
    return values
