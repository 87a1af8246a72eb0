"""The generator of FEH and FRH, which comes from an equation in the depth of an excursion."""

import math
from dataclasses import dataclass, replace
from typing import Self, final

import numpy as np

from feh._laws.expansions.brownian import BrownianBasis
from feh._laws.expansions.clock import ClockBasis, Subordination
from feh._laws.expansions.depth import DepthBasis
from feh._laws.expansions.modes import Basis, Demand
from feh._laws.generators import on_mesh
from feh._laws.generators.base import LEAST, Creeping
from feh._laws.generators.levy import LevyGenerator, representable
from feh._laws.marginal import Complex
from rcs._support.checks import Array

_SMOOTHEST_CORNER = 2.5  # in a narrower wedge, other terms than the corner's own decide the error
_LEAST_INDEPENDENCE = 1e-12  # for 1 - ρ², so that the price can jump both ways. It moves no price by more


@final
@dataclass(frozen=True, kw_only=True)
class DepthGenerator(LevyGenerator):
    """Time is the running maximum of B = pull·x - gamma·W¹, and W¹ has the correlation rho with W.

    The depth is the distance of B below its maximum. `pull` is 1 until the numeraire is changed.
    """

    rho: float
    gamma: float
    pull: float = 1.0

    @classmethod
    def of(
        cls, *, sigma: float, theta: float, drift: float, rho: float, gamma: float, excursions: bool
    ) -> Self:
        """The generator with these parameters, kept clear of underflow."""
        sigma, theta, drift = representable(sigma, theta, drift)
        gamma = gamma if gamma > LEAST else 0.0
        connected = excursions or gamma == 0
        return cls(sigma=sigma, theta=theta, drift=drift, rho=rho, gamma=gamma, excursions=connected)

    @property
    def is_brownian(self) -> bool:
        return self.gamma == 0

    @property
    def correlation(self) -> float:
        return self.rho if self.gamma else 0.0

    def facing(self, side: int) -> Self:
        """At ρ = ±1 every excursion goes the way of ρ, so a barrier on the other side sees only closes."""
        return replace(self, excursions=False) if side * self.correlation == -1 else self

    @property
    def creeping(self) -> Creeping | None:
        if abs(self.correlation) < 1 or self.excursions or self.pull == 0:
            return None
        # The clock pull·X has the mean t, as the formulas require.
        close = self.subordination
        slope = close.theta / self.pull
        side = -int(np.sign(slope))
        if side == 0:
            return None
        return Creeping(
            side=side,
            speed=side * close.drift,
            setback=abs(slope),
            trend=side * (self.drift + self.theta / self.pull),
            gamma=self.gamma / math.sqrt(self.pull),
        )

    @property
    def subordination(self) -> Subordination:
        """When time moves, the part of σW that is W¹ equals leak·(pull·x - t). The rest is independent."""
        leak = self.sigma * self.rho / self.gamma
        return Subordination(
            sigma=self.sigma * math.sqrt(max((1 - self.rho) * (1 + self.rho), _LEAST_INDEPENDENCE)),
            theta=self.theta + self.pull * leak,
            drift=self.drift - leak,
            laplace_exponent=lambda q: 2 * q / (self.pull + np.sqrt(self.pull**2 + 2 * self.gamma**2 * q)),
            tail_rate=(self.pull / self.gamma) ** 2 / 2,
        )

    def basis(self, demand: Demand) -> Basis[Self]:
        if self.is_brownian:
            return BrownianBasis()
        return DepthBasis.meeting(self, demand) if self.excursions else ClockBasis.meeting(self, demand)

    def corner_power(self, side: int) -> float:
        """π over the angle of the wedge that the barrier makes with depth zero."""
        angle = math.acos(side * self.correlation) if self.excursions else math.pi
        return math.pi / max(angle, math.pi / _SMOOTHEST_CORNER)

    def survival_power(self, side: int) -> float | None:
        if self.is_brownian:
            return 1.0
        if abs(self.rho) == 1 or self.sigma == 0:
            return None
        # This is the direction in which time pushes the price and the depth, as a share of the wedge.
        free = math.sqrt((1 - self.rho) * (1 + self.rho))
        push = math.atan2(free, side * (self.rho - self.drift * self.gamma / self.sigma))
        return push / (math.atan2(free, side * self.rho) if self.excursions else math.pi)

    def roots(self, p: Array | Complex) -> tuple[Complex, Complex]:
        """The g for which exp(g·depth + p·z) is harmonic: the bounded one, and γ² times the other."""
        total = self._slope(p) + np.sqrt(self._discriminant(p) + 0j)
        return 2 * self.brownian_cumulant(p + 0j) / total, total

    def cumulant(self, p: Array | Complex) -> Complex:
        return self.roots(p)[0]

    def has_moment(self, p: Array) -> np.ndarray:
        return (self._slope(p) > 0) & (self._discriminant(p) >= 0)

    def slant(self, rate: Array) -> Array:
        return self.theta + self.rho * self.sigma * self.gamma * rate

    def tilted(self) -> tuple[Self, float]:
        pull = self.pull - self.rho * self.sigma * self.gamma
        growth = float(self.cumulant(np.ones(1))[0].real) if pull > 0 else 2 * pull / self.gamma**2
        theta = self.theta + self.sigma**2 + self.rho * self.sigma * self.gamma * growth
        return replace(self, theta=theta, pull=abs(pull - self.gamma**2 * growth)), self.drift + growth

    def on_mesh(self, matrices: on_mesh.MeshMatrices, resolution: on_mesh.Resolution) -> tuple[Array, float]:
        return on_mesh.sweep_depths(self, matrices, resolution), 0.0

    def _slope(self, p: np.ndarray) -> np.ndarray:
        return self.pull - self.rho * self.sigma * self.gamma * p

    def _discriminant(self, p: np.ndarray) -> np.ndarray:
        """slope² - 2γ²L(p), expanded so that the squares cancel exactly at ρ = ±1."""
        linear = 2 * self.gamma * (self.pull * self.rho * self.sigma + self.gamma * self.theta)
        return self.pull**2 - linear * p - (1 - self.rho**2) * (self.sigma * self.gamma * p) ** 2
