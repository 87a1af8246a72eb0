"""Generators of a close with independent increments: their symbol, and bounds on how far the set strays."""

from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self, TypeVar

import numpy as np

from feh._laws.expansions.clock import Subordination
from feh._laws.expansions.modes import WAVENUMBERS
from feh._laws.generators.base import LEAST, Generator, appreciable
from feh._laws.generators.on_mesh import MeshMatrices, Resolution
from feh._laws.marginal import Complex
from rcs._support.checks import Array

Numbers = TypeVar("Numbers", float, Array, Complex)

_POWERS = np.geomspace(1e-4, 1e14, 240)  # among which Chernoff's bound looks for its best


class Moments(NamedTuple):
    """Pairs for which exp(power·distance - rate·t) is a supermartingale, on one side of the line drift·t."""

    power: Array
    rate: Array


@dataclass(frozen=True, kw_only=True)
class LevyGenerator(Generator):
    """A Brownian motion with drift on a subordinator, with (Z•X) or without (Z∘X) its excursions."""

    @property
    def levy(self) -> Self:
        return self

    @property
    def correlation(self) -> float:
        """The correlation between W and the noise that drives the clock."""
        return 0.0

    def corner_power(self, side: int) -> float:
        """The p for which neglecting lengths under h, at a barrier above (1) or below (-1), costs h^p."""
        return 1.0

    @property
    @abstractmethod
    def subordination(self) -> Subordination:
        """The close alone, as a Brownian motion on a clock that is independent of it."""

    @abstractmethod
    def cumulant(self, p: Array | Complex) -> Complex:
        """log E exp(p·(z - drift·t)) / t, for imaginary p and wherever `has_moment`."""

    @abstractmethod
    def has_moment(self, p: Array) -> np.ndarray:
        """Whether exp(p·z) has a mean, for real p at which it grows along the Brownian motion."""

    @abstractmethod
    def on_mesh(self, matrices: MeshMatrices, resolution: Resolution) -> tuple[Array, float]:
        """The mass matrix times the generator without its drift, and the error known to remain in it."""

    def brownian_cumulant(self, p: Numbers) -> Numbers:
        """L(p) = log E exp(p·(theta·x + sigma·W)) / x."""
        return p * (self.theta + self.sigma**2 * p / 2)

    def symbol(self, k: Array) -> Complex:
        """The generator's eigenvalue on the wave exp(ikz)."""
        return self.cumulant(1j * k) + 1j * k * self.drift

    @cached_property
    def spectrum(self) -> Complex:
        """The symbol at `WAVENUMBERS`."""
        return self.symbol(WAVENUMBERS)

    def symbols(self, horizon: float) -> Complex:
        return self.spectrum[None]

    def reach(self, side: int, horizon: Array, risk: float) -> Array:
        """Chernoff's bound, which excursions obey too. It is infinite for a heavy tail."""
        if self.sigma == 0:
            return np.zeros_like(horizon)
        power, rate = self._moments[side]
        horizons, index = np.unique(horizon, return_inverse=True)
        return np.min((horizons[:, None] * rate - np.log(risk)) / power, axis=1, initial=np.inf)[index]

    def retreat(self, side: int, horizon: float, risk: float, behind: float) -> float:
        """How far past a level the set can go and still come back to it, from at most `behind` short of it.

        The turn may come within an excursion, which by then leans homewards. Each power that bounds the
        way back has a partner of the same rate, which bounds the way out and prices that lean.
        """
        power, rate = self._moments[-side]
        with np.errstate(all="ignore"):
            lean = np.maximum(2 * side * self.slant(rate) / self.sigma**2 - power, 0)
            cost = horizon * (rate + power * max(-side * self.drift, 0)) + lean * behind - np.log(risk)
            return float(np.min(cost / (power - lean), initial=np.inf, where=lean < power))

    def slant(self, rate: Array) -> Array:
        """The drift of z on the clock, under the measure that the martingales of each rate define."""
        return np.full_like(rate, self.theta)

    @cached_property
    def _moments(self) -> dict[int, Moments]:
        moments = {}
        for side in 1, -1:
            power = _POWERS[self.brownian_cumulant(side * _POWERS) > 0]
            power = power[self.has_moment(side * power)]
            rate = self.cumulant(side * power).real.astype(float)
            if side * self.theta < 0:  # the other zero of L gives a martingale, whatever the clock
                power = np.append(power, min(2 * abs(self.theta) / self.sigma**2, 1e100))
                rate = np.append(rate, 0)
            moments[side] = Moments(power, rate)
        return moments


def representable(sigma: float, theta: float, drift: float) -> tuple[float, float, float]:
    """The three parameters, raised out of underflow. Where the clock matters, the solver needs some σ."""
    sigma = max(sigma, LEAST) if sigma or theta else 0.0
    return sigma, float(appreciable(theta, LEAST**2)), float(appreciable(drift))
