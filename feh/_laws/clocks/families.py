"""The named families of clocks, which make infinitely many small jumps and have no drift."""

from dataclasses import dataclass
from typing import final

import numpy as np
from numpy.random import Generator

from feh._laws import variates
from feh._laws.clocks.base import Clock, Numbers
from feh._laws.limits import MAX_GAMMA
from feh._laws.variates import Size
from rcs._support import checks
from rcs._support.checks import Array

MIN_NU = 1e-12
MAX_NU = 1e6
MIN_ALPHA = 0.05  # below it, a stable draw is too often outside the range of floats


@final
@dataclass(frozen=True, kw_only=True)
class InverseGaussian(Clock):
    """The time at which x - γW first exceeds t, for a Brownian motion W. It is the clock of FEH.

    Parameters
    ----------
    gamma : float
        The vol-of-vol γ. The clock has the mean t and the variance γ²t, so at γ = 0 it is t itself.
    """

    gamma: float

    complete = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "gamma", checks.real("gamma", self.gamma, 0, MAX_GAMMA))

    def laplace_exponent(self, lam: Numbers) -> Numbers:
        return 2 * lam / (1 + np.sqrt(1 + 2 * self.gamma**2 * lam))

    def increments(self, dt: float | Array, size: Size, rng: Generator) -> Array:
        return variates.first_passage(dt, self.gamma, size, rng)[0]

    @property
    def first_passage_gamma(self) -> float:
        return self.gamma

    @property
    def tail_rate(self) -> float:
        return 0.5 / self.gamma**2 if self.gamma > 1e-150 else np.inf


@final
@dataclass(frozen=True, kw_only=True)
class Gamma(Clock):
    """The clock of the Variance Gamma model, with φ(λ) = log(1 + νλ)/ν.

    Parameters
    ----------
    nu : float
        The clock has the mean t and the variance νt.
    """

    nu: float

    complete = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "nu", _variance_rate(self.nu))

    def laplace_exponent(self, lam: Numbers) -> Numbers:
        return log1p(self.nu * lam) / self.nu

    def increments(self, dt: float | Array, size: Size, rng: Generator) -> Array:
        return self.nu * rng.standard_gamma(dt / self.nu, size)

    @property
    def tail_rate(self) -> float:
        return 1 / self.nu


@final
@dataclass(frozen=True, kw_only=True)
class Stable(Clock):
    """The α-stable subordinator, φ(λ) = λ^α. It has no mean.

    Parameters
    ----------
    alpha : float
        The index α, from 0.05 to below 1. The smaller it is, the more the largest jumps dominate.
    """

    alpha: float

    complete = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "alpha", _index(self.alpha))

    def laplace_exponent(self, lam: Numbers) -> Numbers:
        return np.power(lam, self.alpha)

    def increments(self, dt: float | Array, size: Size, rng: Generator) -> Array:
        return variates.stable(self.alpha, dt, size, rng)

    @property
    def tail_rate(self) -> float:
        return 0.0


@final
@dataclass(frozen=True, kw_only=True)
class TemperedStable(Clock):
    """An α-stable subordinator with its jumps damped exponentially.

    α = ½ is the inverse Gaussian clock with γ² = ν, and α → 0 is the Gamma clock.

    Parameters
    ----------
    alpha : float
        The index α, from 0.05 to below 1.
    nu : float
        The clock has the mean t and the variance νt.
    """

    alpha: float
    nu: float

    complete = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "alpha", _index(self.alpha))
        object.__setattr__(self, "nu", _variance_rate(self.nu))

    def laplace_exponent(self, lam: Numbers) -> Numbers:
        return self.tail_rate / self.alpha * np.expm1(self.alpha * log1p(lam / self.tail_rate))

    def increments(self, dt: float | Array, size: Size, rng: Generator) -> Array:
        mass = np.broadcast_to(dt * self.tail_rate / self.alpha, size)
        return variates.tempered_stable(self.alpha, mass.ravel(), rng).reshape(size) / self.tail_rate

    @property
    def tail_rate(self) -> float:
        return (1 - self.alpha) / self.nu


def _variance_rate(nu: float) -> float:
    return checks.real("nu", checks.positive("nu", nu), MIN_NU, MAX_NU)


def _index(alpha: float) -> float:
    alpha = checks.real("alpha", alpha, MIN_ALPHA)
    checks.require("alpha", alpha, alpha < 1, "be below 1")
    return alpha


def log1p(w: Numbers) -> Numbers:
    """log(1 + w). NumPy's own loses the real part of a small complex w."""
    w = np.asarray(w)
    if not np.iscomplexobj(w):
        return np.log1p(w)
    small = np.abs(w) < 0.5
    v = np.where(small, w, 0)
    near = np.log1p(v.real * (2 + v.real) + v.imag**2) / 2 + 1j * np.arctan2(v.imag, 1 + v.real)
    return np.where(small, near, np.log(1 + w))
