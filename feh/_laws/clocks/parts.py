"""The simplest clocks, from which others are added up: a drift, and compound Poisson jumps."""

from dataclasses import dataclass
from typing import final

import numpy as np
from numpy.random import Generator
from scipy import special

from feh._laws.clocks.base import Clock, Numbers
from feh._laws.clocks.families import log1p
from feh._laws.variates import Size
from rcs._support import checks
from rcs._support.checks import Array

MAX_SPEED = 1e6
MAX_JUMP_RATE = 1e12
MIN_JUMP_SIZE = 1e-12
MAX_JUMP_SIZE = 1e6
MIN_SHAPE = 1e-6

_LARGEST_EXPONENT = 200.0  # of a jump's exponential moment. Nothing depends on a larger one, which overflows


@final
@dataclass(frozen=True, kw_only=True)
class Drift(Clock):
    """The clock X_t = speed·t, which has no jumps, and so makes no excursions.

    Parameters
    ----------
    speed : float, default 1
        The clock's advance in a year. At 1 the model is that of Black and Scholes.

    Examples
    --------
    >>> clock = Drift(speed=0.5) + CompoundPoisson(rate=20, size=0.025)
    >>> clock.laplace_exponent(np.array([0.0, 40.0]))
    array([ 0., 30.])
    """

    speed: float = 1.0

    complete = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "speed", checks.real("speed", self.speed, 0, MAX_SPEED))

    def laplace_exponent(self, lam: Numbers) -> Numbers:
        return self.speed * lam

    def increments(self, dt: float | Array, size: Size, rng: Generator) -> Array:
        return np.full(size, self.speed * dt)

    @property
    def first_passage_gamma(self) -> float | None:
        return 0.0 if self.speed == 1 else None

    @property
    def tail_rate(self) -> float:
        return np.inf


@final
@dataclass(frozen=True, kw_only=True)
class CompoundPoisson(Clock):
    """A clock that jumps at the times of a Poisson process, and stands still between them.

    Parameters
    ----------
    rate : float
        The mean number of jumps in a year.
    size : float
        The mean size of a jump.
    shape : float, default 1
        The sizes have a gamma law of this shape, so their variance is size²/shape. At 1 they are
        exponential, and at `numpy.inf` each of them is exactly `size`.
    """

    rate: float
    size: float
    shape: float = 1.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "rate", checks.real("rate", self.rate, 0, MAX_JUMP_RATE))
        object.__setattr__(self, "size", checks.real("size", self.size, MIN_JUMP_SIZE, MAX_JUMP_SIZE))
        object.__setattr__(self, "shape", checks.real("shape", self.shape, MIN_SHAPE, finite=False))
        # A gamma law is a mixture of exponential ones just when its shape is at most 1.
        object.__setattr__(self, "complete", self.shape <= 1)

    def laplace_exponent(self, lam: Numbers) -> Numbers:
        if not self.rate:
            return np.zeros_like(lam)
        # φ(λ) = rate·(1 - E exp(-λJ)) for a jump J, and `cumulant` is the logarithm of that mean.
        if self.shape == np.inf:
            cumulant = -self.size * np.asarray(lam)
        else:
            cumulant = -self.shape * log1p(self.size / self.shape * lam)
        cumulant = np.where(cumulant.real < _LARGEST_EXPONENT, cumulant, _LARGEST_EXPONENT)
        return -self.rate * special.expm1(cumulant)

    def increments(self, dt: float | Array, size: Size, rng: Generator) -> Array:
        jumps = rng.poisson(self.rate * dt, size)
        if self.shape == np.inf:
            return self.size * np.asarray(jumps, dtype=float)
        return self.size / self.shape * rng.standard_gamma(self.shape * jumps)

    @property
    def tail_rate(self) -> float:
        return self.shape / self.size if self.rate else np.inf
