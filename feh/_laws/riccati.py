"""The quadratic behind the cumulants of the Heston model and of its fast limits.

The right-hand side of Heston's Riccati equation is ½γ²κ² - Aκ + ½σ²(s² - s), with A = 1 - σργs. Its
discriminant is D = A² - σ²γ²(s² - s), and its stable root κ = (A - √D)/γ² is the NIG cumulant per year.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from feh._laws.marginal import Complex


class Root(NamedTuple):
    """A, √D and the stable root κ, at each s."""

    slope: Complex
    root_of_discriminant: Complex
    stable: Complex


@dataclass(frozen=True)
class Riccati:
    """The quadratic for one volatility σ, correlation ρ and vol-of-vol γ."""

    sigma: float
    rho: float
    gamma: float

    @property
    def linear(self) -> float:
        """b in D = 1 + bs - cs²."""
        scale = self.sigma * self.gamma
        return scale * (scale - 2 * self.rho)

    @property
    def quadratic(self) -> float:
        """c in D = 1 + bs - cs²."""
        return (self.sigma * self.gamma) ** 2 * (1 - self.rho) * (1 + self.rho)

    def solve(self, s: Complex) -> Root:
        """The stable root, from whichever of its two forms does not cancel."""
        slope = 1 - self.sigma * self.rho * self.gamma * s
        root = np.sqrt(1 + s * (self.linear - self.quadratic * s))
        stable = self.sigma**2 * s * (s - 1) / (slope + root)
        if self.sigma * self.gamma * self.rho:  # otherwise A = 1, and A + √D cannot cancel
            gap = slope - root
            stable = np.where(2 * abs(gap) >= abs(slope), gap / self.gamma / self.gamma, stable)
        return Root(slope, root, stable)
