"""The law of the log-price as the solver sees it: z = drift·Y + theta·x + sigma·W, on some clock."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self, final

import numpy as np

from feh._laws.clocks import Clock, InverseGaussian
from feh._laws.parameters import FastParameters, SubordinatedParameters
from rcs._support.checks import Array

WAVENUMBERS = np.geomspace(1e-6, 1e16, 441)
_POWERS = np.geomspace(1e-4, 1e14, 240)
_LEAST = 1e-50  # for a parameter or a time. It moves no price by a digit, and its powers do not underflow


@dataclass(frozen=True, kw_only=True)
class Dynamics(ABC):
    """A subordinated Brownian motion with drift, with (Z•X) or without (Z∘X) its excursions."""

    sigma: float
    theta: float
    drift: float
    excursions: bool

    @abstractmethod
    def cumulant(self, p: Any) -> Any:
        """log E exp(p·(z - drift·t)) / t, for imaginary p and wherever `_has_moment`."""

    @abstractmethod
    def tilted(self) -> tuple[Self, float]:
        """The dynamics with the asset as numeraire, and the rate at which its mean grows."""

    @abstractmethod
    def _has_moment(self, p: Array) -> Any:
        """Whether exp(p·z) has a mean, given that it grows along the Brownian motion."""

    def brownian_cumulant(self, p: Any) -> Any:
        """log E exp(p·(theta·x + sigma·W)) / x."""
        return p * (self.theta + self.sigma**2 * p / 2)

    def symbol(self, k: Array) -> Any:
        """The generator's eigenvalue on exp(ikz)."""
        return self.cumulant(1j * k) + 1j * k * self.drift

    @cached_property
    def spectrum(self) -> Any:
        """The symbol at `WAVENUMBERS`."""
        return self.symbol(WAVENUMBERS)

    def reach(self, side: int, horizon: Array, risk: float) -> Array:
        """How far the set strays above (1) or below (-1) the line drift·t, but with probability `risk`.

        This is Chernoff's bound, and infinite for a heavy tail. Excursions obey it too.
        """
        if self.sigma == 0:
            return np.zeros_like(horizon)
        p, rate = self._moments[side]
        horizons, index = np.unique(horizon, return_inverse=True)
        return np.min((horizons[:, None] * rate - np.log(risk)) / p, axis=1, initial=np.inf)[index]

    def retreat(self, side: int, horizon: float, risk: float, behind: float) -> float:
        """How far past a level the set can go and still come back to it, from at most `behind` short of it.

        The turn may come within an excursion, which by then leans homewards. Each power that bounds the
        way back has a partner of the same rate, which bounds the way out and prices that lean.
        """
        p, rate = self._moments[-side]
        with np.errstate(all="ignore"):
            lean = np.maximum(2 * side * self._slant(rate) / self.sigma**2 - p, 0)
            cost = horizon * (rate + p * max(-side * self.drift, 0)) + lean * behind - np.log(risk)
            return float(np.min(cost / (p - lean), initial=np.inf, where=lean < p))

    def _slant(self, rate: Array) -> Any:
        """The drift of z on the clock, under the measure that the martingales of this rate define."""
        return self.theta

    @cached_property
    def _moments(self) -> dict[int, tuple[Array, Array]]:
        """By side, powers p and rates that make exp(p·side·(z - drift·t) - rate·t) a supermartingale."""
        moments = {}
        for side in 1, -1:
            p = _POWERS[self.brownian_cumulant(side * _POWERS) > 0]
            p = p[self._has_moment(side * p)]
            rate = np.real(self.cumulant(side * p))
            if side * self.theta < 0:  # this power is a martingale whatever the clock
                p, rate = np.r_[p, min(2 * abs(self.theta) / self.sigma**2, 1e100)], np.r_[rate, 0]
            moments[side] = p, rate
        return moments


@final
@dataclass(frozen=True, kw_only=True)
class MaximumDynamics(Dynamics):
    """Y is the running maximum of pull·x - gamma·W¹, and W¹ has correlation rho with W."""

    rho: float
    gamma: float
    pull: float = 1.0

    def roots(self, p: Any) -> tuple[Any, Any]:
        """The g for which exp(g·depth + p·z) is harmonic: the bounded one, and γ² times the other."""
        b, c = self._slope(p), self.brownian_cumulant(p)
        total = b + np.sqrt(self._discriminant(p) + 0j)
        return 2 * c / total, total

    def cumulant(self, p: Any) -> Any:
        return self.roots(p)[0]

    def tilted(self) -> tuple[Self, float]:
        pull = self._slope(1.0)
        growth = float(np.real(self.cumulant(1.0))) if pull > 0 else 2 * pull / self.gamma**2
        theta = self.theta + self.sigma**2 + self.rho * self.sigma * self.gamma * growth
        return replace(self, theta=theta, pull=abs(pull - self.gamma**2 * growth)), self.drift + growth

    def _has_moment(self, p: Array) -> Any:
        return (self._slope(p) > 0) & (self._discriminant(p) >= 0)

    def _slant(self, rate: Array) -> Any:
        return self.theta + self.rho * self.sigma * self.gamma * rate

    def _slope(self, p: Any) -> Any:
        return self.pull - self.rho * self.sigma * self.gamma * p

    def _discriminant(self, p: Any) -> Any:
        """slope² - 2γ²·brownian_cumulant, expanded so that the squares cancel exactly at ρ = ±1."""
        linear = 2 * self.gamma * (self.pull * self.rho * self.sigma + self.gamma * self.theta)
        return self.pull**2 - linear * p - (1 - self.rho**2) * (self.sigma * self.gamma * p) ** 2


@final
@dataclass(frozen=True, kw_only=True)
class ClockDynamics(Dynamics):
    """The clock is independent of W, and its law is weighted by exp(tilt·X)."""

    clock: Clock
    tilt: float = 0.0

    def laplace_exponent(self, lam: Any) -> Any:
        exponent = self.clock.laplace_exponent
        if self.tilt == 0:
            return exponent(lam + 0j)
        return exponent(lam - self.tilt + 0j) - exponent(np.asarray(-self.tilt + 0j))

    def cumulant(self, p: Any) -> Any:
        return -self.laplace_exponent(np.asarray(-self.brownian_cumulant(p)))

    def tilted(self) -> tuple[Self, float]:
        tilt = self.brownian_cumulant(1.0)
        if abs(tilt) <= 1e-15 * self.sigma**2:
            return replace(self, theta=self.theta + self.sigma**2), self.drift
        growth = float(np.real(self.cumulant(1.0)))
        return replace(self, theta=self.theta + self.sigma**2, tilt=tilt), self.drift + growth

    def _has_moment(self, p: Array) -> Any:
        return self.brownian_cumulant(p) + self.tilt < self.clock.tail_rate


def dynamics_of(p: FastParameters | SubordinatedParameters, excursions: bool) -> Dynamics:
    theta = -(p.sigma**2) / 2 if isinstance(p, FastParameters) else p.clock_drift
    common: dict[str, Any] = {
        "sigma": max(p.sigma, _LEAST) if p.sigma or theta else 0.0,  # a mesh needs some, if the clock matters
        "theta": float(appreciable(theta, _LEAST**2)),
        "drift": float(appreciable(p.drift)),
    }
    if isinstance(p, FastParameters):
        rho, gamma = p.rho, p.gamma
    elif isinstance(p.clock, InverseGaussian):
        rho, gamma = 0.0, p.clock.gamma
    else:
        return ClockDynamics(**common, excursions=excursions, clock=p.clock)
    gamma *= gamma > _LEAST
    return MaximumDynamics(**common, excursions=excursions or gamma == 0, rho=rho, gamma=gamma)


def appreciable(value: Any, least: float = _LEAST) -> Any:
    """`value`, with a size of at least `least` unless it is zero."""
    return np.sign(value) * np.maximum(np.abs(value), least)
