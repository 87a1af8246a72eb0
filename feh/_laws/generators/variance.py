"""The generator of the Heston model, whose state is the log-price and the variance."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self, final

import numpy as np
from scipy import special

from feh._laws.expansions.modes import WAVENUMBERS, Basis, Demand
from feh._laws.expansions.variance import VarianceBasis
from feh._laws.generators.base import LEAST, Generator
from feh._laws.generators.depth import DepthGenerator
from feh._laws.marginal import Complex
from rcs._support.checks import Array

_MOST_GROWTH = 30.0  # in e-folds, of a variance that does not revert under the asset's measure


class NoncentralGamma(NamedTuple):
    """The law of V at one time. `shape` is Feller's ratio, and `remembered` the mean that v0 leaves."""

    shape: float
    scale: float
    remembered: float

    @property
    def mean(self) -> float:
        return self.shape * self.scale + self.remembered

    @property
    def variance(self) -> float:
        return self.scale * (self.mean + self.remembered)

    def laplace_transform(self, rate: Array) -> Array:
        """E exp(-rate·V)."""
        scaled = self.scale * rate
        return np.exp(-self.shape * np.log1p(scaled) - self.remembered * rate / (1 + scaled))


@final
@dataclass(frozen=True, kw_only=True)
class VarianceGenerator(Generator):
    """The clock runs at the speed V, where dV = reversion·((1 - pull·V)dt + gamma·√V dW¹) from V = v0.

    W¹ has the correlation rho with W. `pull` is 1 until the numeraire is changed.
    """

    rho: float
    gamma: float
    reversion: float
    v0: float
    pull: float = 1.0

    @cached_property
    def limit(self) -> DepthGenerator:
        """The generator of FEH, to which this one tends as the reversion grows."""
        return DepthGenerator(
            sigma=self.sigma,
            theta=self.theta,
            drift=self.drift,
            excursions=True,
            rho=self.rho,
            gamma=self.gamma,
            pull=abs(self.pull),
        )

    def variance_at(self, time: float) -> NoncentralGamma:
        """The law of V at `time`."""
        growth = min(-self.reversion * self.pull * time, _MOST_GROWTH)
        shape = 2 / (self.reversion * max(self.gamma, LEAST) ** 2)
        gained = self.reversion * time * special.exprel(growth)
        return NoncentralGamma(shape, gained / shape, self.v0 * np.exp(growth))

    def tilted(self) -> tuple[Self, float]:
        pull = self.pull - self.rho * self.sigma * self.gamma
        return replace(self, theta=self.theta + self.sigma**2, pull=pull), self.drift

    def basis(self, demand: Demand) -> Basis[Self]:
        return VarianceBasis.meeting(self, demand)

    def corner_power(self, side: int) -> float:
        return self.limit.corner_power(side)

    def survival_power(self, side: int) -> float | None:
        return 1.0 if self.v0 > 0 else None

    def symbols(self, horizon: float) -> Complex:
        """The exponent over the whole horizon, and over its first and last tenths."""
        times = horizon * np.array([[0], [0.1], [0.9], [1]])
        exponents = self._exponent(1j * WAVENUMBERS, times)
        rates = np.diff(exponents, axis=0) / np.diff(times, axis=0)
        return np.array([exponents[-1] / horizon, rates[0], rates[-1]])

    def reach(self, side: int, horizon: Array, risk: float) -> Array:
        """If g is the limit's cumulant at p, then exp(pz + g·(V/reversion - t)) is a supermartingale."""
        if self.pull <= 0:
            return np.full_like(horizon, np.inf)
        return self.limit.reach(side, horizon + self.v0 / self.reversion, risk)

    def _exponent(self, p: Complex, time: Array) -> Complex:
        """log E exp(pz) at `time`, by Heston's formula."""
        gamma = max(self.gamma, LEAST)
        brownian = p * (self.theta + self.sigma**2 * p / 2)
        slope = self.pull - self.rho * self.sigma * gamma * p
        root = np.sqrt(slope**2 - 2 * gamma**2 * brownian)
        stable = 2 * brownian / (slope + root)
        memory = -np.expm1(-self.reversion * root * time) / root
        bend = gamma**2 * stable * memory / 2
        from_start = self.v0 * brownian * memory / (1 + bend)
        from_mean = stable * time - 2 / gamma**2 * special.log1p(bend) / self.reversion
        return self.drift * p * time + from_mean + from_start / self.reversion
