"""The generator of a Brownian motion on an independent clock."""

from dataclasses import dataclass, replace
from typing import Self, final

import numpy as np

from feh._laws.clocks import Clock
from feh._laws.expansions.clock import ClockBasis, Subordination
from feh._laws.expansions.modes import Basis, Demand
from feh._laws.generators import on_mesh
from feh._laws.generators.levy import LevyGenerator, representable
from feh._laws.marginal import Complex
from rcs._support.checks import Array


@final
@dataclass(frozen=True, kw_only=True)
class ClockGenerator(LevyGenerator):
    """-φ(-L) + drift·∂, where φ is the Laplace exponent of the clock X under a weight exp(tilt·X)."""

    clock: Clock
    tilt: float = 0.0

    @classmethod
    def of(cls, *, sigma: float, theta: float, drift: float, clock: Clock, excursions: bool) -> Self:
        """The generator with these parameters, kept clear of underflow."""
        sigma, theta, drift = representable(sigma, theta, drift)
        return cls(sigma=sigma, theta=theta, drift=drift, clock=clock, excursions=excursions)

    def laplace_exponent(self, lam: Array | Complex) -> Complex:
        """φ(λ)."""
        exponent = self.clock.laplace_exponent
        if self.tilt == 0:
            return exponent(lam + 0j)
        return exponent(lam - self.tilt + 0j) - exponent(np.asarray(-self.tilt + 0j))

    @property
    def subordination(self) -> Subordination:
        tail_rate = self.clock.tail_rate - self.tilt
        return Subordination(self.sigma, self.theta, self.drift, self.laplace_exponent, tail_rate)

    def basis(self, demand: Demand) -> Basis[Self]:
        return ClockBasis.meeting(self, demand)

    def cumulant(self, p: Array | Complex) -> Complex:
        return -self.laplace_exponent(-self.brownian_cumulant(p + 0j))

    def has_moment(self, p: Array) -> np.ndarray:
        return self.brownian_cumulant(p) + self.tilt < self.clock.tail_rate

    def tilted(self) -> tuple[Self, float]:
        tilt = self.brownian_cumulant(1.0)
        theta = self.theta + self.sigma**2
        if abs(tilt) <= 1e-15 * self.sigma**2:
            return replace(self, theta=theta), self.drift
        growth = float(self.cumulant(np.ones(1))[0].real)
        return replace(self, theta=theta, tilt=tilt), self.drift + growth

    def on_mesh(self, matrices: on_mesh.MeshMatrices, resolution: on_mesh.Resolution) -> tuple[Array, float]:
        return on_mesh.subordinate(self, matrices, resolution)
