"""Clocks: subordinators X, known by their Laplace exponent, by a sampler of their increments, or by both."""

from dataclasses import dataclass
from typing import Any, ClassVar, final

import numpy as np
from numpy.random import Generator

from feh._laws import variates
from feh._laws.limits import MAX_GAMMA
from feh._laws.variates import Size
from rcs._support import checks
from rcs._support.checks import Array

__all__ = ["Clock", "Gamma", "InverseGaussian", "Stable", "TemperedStable"]

MAX_NU = 1e6
MIN_ALPHA = 0.05


class Clock:
    """A subordinator X, with E exp(-λX_t) = exp(-t·φ(λ)).

    Subclass it and define `laplace_exponent`, which gives marginals and the solver, or `increments`,
    which gives paths and simulation, or both. Set `complete = True` if φ is analytic off the negative
    real axis and your formula holds there.
    """

    complete: ClassVar[bool] = False

    def laplace_exponent(self, lam: Any) -> Any:
        """φ(λ) for an array of complex λ with real part above `-tail_rate`."""
        raise NotImplementedError(
            f"{type(self).__name__} has no Laplace exponent, which marginals, the solver and a theta other "
            "than the default need: define laplace_exponent(self, lam)"
        )

    def increments(self, dt: Any, size: Size, rng: Generator) -> Array:
        """Independent draws of X_dt, of shape `size`. `dt` is positive and broadcasts to `size`."""
        raise NotImplementedError(
            f"{type(self).__name__} has no sampler, which paths and simulation need: "
            "define increments(self, dt, size, rng)"
        )

    @property
    def has_exponent(self) -> bool:
        """Whether `laplace_exponent` is defined."""
        return type(self).laplace_exponent is not Clock.laplace_exponent

    @property
    def first_passage_gamma(self) -> float | None:
        """The γ for which this clock is the time at which x - γW first exceeds t, if there is one."""
        return None

    @property
    def tail_rate(self) -> float:
        """The supremum of the c for which E exp(cX) is finite."""
        # Up to that c, and no further, -φ(-c) is real, positive, increasing and convex.
        low, rates = 0.0, np.geomspace(1e-9, 1e9, 200)
        for _ in range(8):
            with np.errstate(all="ignore"):
                growth = -np.asarray(self.laplace_exponent(-rates + 0j))
                real = np.isfinite(growth) & (np.abs(growth.imag) <= 1e-12 * growth.real)
                valid = real & (np.diff(growth.real, prepend=0) >= -1e-9 * growth.real)
            if valid.all():
                return low or np.inf
            first = int(np.argmin(valid))
            if first == 0:
                break
            low = float(rates[first - 1])
            rates = np.linspace(low, rates[first], 200)
        return low

    def __repr__(self) -> str:
        return f"{type(self).__name__}()"


@final
@dataclass(frozen=True, kw_only=True)
class InverseGaussian(Clock):
    """The time at which x - γW first exceeds t: mean t and variance γ²t. At γ = 0 it is t itself."""

    gamma: float
    complete: ClassVar[bool] = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "gamma", checks.real("gamma", self.gamma, 0, MAX_GAMMA))

    def laplace_exponent(self, lam: Any) -> Any:
        return 2 * lam / (1 + np.sqrt(1 + 2 * self.gamma**2 * lam))

    def increments(self, dt: Any, size: Size, rng: Generator) -> Array:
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
    """The clock of the Variance Gamma model: mean t and variance νt."""

    nu: float
    complete: ClassVar[bool] = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "nu", _variance_rate(self.nu))

    def laplace_exponent(self, lam: Any) -> Any:
        return _log1p(self.nu * lam) / self.nu

    def increments(self, dt: Any, size: Size, rng: Generator) -> Array:
        return self.nu * rng.standard_gamma(dt / self.nu, size)

    @property
    def tail_rate(self) -> float:
        return 1 / self.nu


@final
@dataclass(frozen=True, kw_only=True)
class Stable(Clock):
    """The α-stable subordinator, φ(λ) = λ^α. It has no mean."""

    alpha: float
    complete: ClassVar[bool] = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "alpha", _index(self.alpha))

    def laplace_exponent(self, lam: Any) -> Any:
        return np.power(lam, self.alpha)

    def increments(self, dt: Any, size: Size, rng: Generator) -> Array:
        return variates.stable(self.alpha, dt, size, rng)

    @property
    def tail_rate(self) -> float:
        return 0.0


@final
@dataclass(frozen=True, kw_only=True)
class TemperedStable(Clock):
    """An α-stable subordinator with its jumps damped exponentially: mean t and variance νt.

    α = ½ is the inverse Gaussian clock with γ² = ν, and α → 0 is the Gamma clock.
    """

    alpha: float
    nu: float
    complete: ClassVar[bool] = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "alpha", _index(self.alpha))
        object.__setattr__(self, "nu", _variance_rate(self.nu))

    def laplace_exponent(self, lam: Any) -> Any:
        return self.tail_rate / self.alpha * np.expm1(self.alpha * _log1p(lam / self.tail_rate))

    def increments(self, dt: Any, size: Size, rng: Generator) -> Array:
        mass = np.broadcast_to(dt * self.tail_rate / self.alpha, size)
        return variates.tempered_stable(self.alpha, mass.ravel(), rng).reshape(size) / self.tail_rate

    @property
    def tail_rate(self) -> float:
        return (1 - self.alpha) / self.nu


def _variance_rate(nu: Any) -> float:
    return checks.real("nu", checks.positive("nu", nu), 1e-12, MAX_NU)


def _index(alpha: Any) -> float:
    alpha = checks.real("alpha", alpha, MIN_ALPHA)
    checks.require("alpha", alpha, alpha < 1, "be below 1")
    return alpha


def _log1p(w: Any) -> Any:
    """log(1 + w). NumPy's own loses the real part of a small complex w."""
    w = np.asarray(w)
    if not np.iscomplexobj(w):
        return np.log1p(w)
    small = np.abs(w) < 0.5
    v = np.where(small, w, 0)
    near = np.log1p(v.real * (2 + v.real) + v.imag**2) / 2 + 1j * np.arctan2(v.imag, 1 + v.real)
    return np.where(small, near, np.log(1 + w))
