"""What every clock offers, and the sum of clocks."""

from dataclasses import dataclass
from functools import reduce
from typing import TypeAlias, final

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from feh._laws.variates import Size
from rcs._support.checks import Array

Numbers: TypeAlias = NDArray  # real or complex

_LONGEST_INCREMENT = 1e100  # by then the price has long been at zero, and a stable clock could overflow

# The search for `tail_rate` starts on this grid. Each round narrows it 200 times, so 8 reach a float's width.
_TRIAL_RATES = np.geomspace(1e-9, 1e9, 200)
_ROUNDS = 8


class Clock:
    """A subordinator X: a process that never falls, and has independent and stationary increments.

    Its Laplace exponent φ is given by E exp(-λX_t) = exp(-t·φ(λ)). `a + b` is the sum of independent clocks.

    For a clock of your own, subclass this one. Define `laplace_exponent`, which gives the law of the close
    and the solver, or `increments`, which gives paths and simulation, or both.

    Attributes
    ----------
    complete : bool
        Set it to True if φ is a complete Bernstein function (the jumps are a mixture of exponential ones),
        and your formula for it holds everywhere off the negative real axis.
    """

    complete: bool = False

    def laplace_exponent(self, lam: Numbers) -> Numbers:
        """The Laplace exponent φ(λ).

        Parameters
        ----------
        lam : array
            Real or complex values of λ, with a real part above `-tail_rate`.

        Returns
        -------
        array
        """
        raise NotImplementedError(
            f"{type(self).__name__} has no Laplace exponent, which marginals, the solver and a theta other "
            "than the default need: define laplace_exponent(self, lam)"
        )

    def increments(self, dt: float | Array, size: Size, rng: Generator) -> Array:
        """Independent draws of the clock's advance over the time `dt`.

        Parameters
        ----------
        dt : float or array
            Positive times, which broadcast to `size`.
        size : int or tuple of int
            The shape of the result.
        rng : numpy.random.Generator
            The only source of randomness.

        Returns
        -------
        array
        """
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
        # Up to that c, and no further, -φ(-c) is real, positive and increasing.
        highest_valid = 0.0
        rates = _TRIAL_RATES
        for _ in range(_ROUNDS):
            with np.errstate(all="ignore"):
                growth = -np.asarray(self.laplace_exponent(-rates + 0j))
                is_real = np.isfinite(growth) & (np.abs(growth.imag) <= 1e-12 * growth.real)
                is_valid = is_real & (np.diff(growth.real, prepend=0) >= -1e-9 * growth.real)
            if is_valid.all():
                return highest_valid or np.inf
            first_invalid = int(np.argmin(is_valid))
            if first_invalid == 0:
                break
            highest_valid = float(rates[first_invalid - 1])
            rates = np.linspace(highest_valid, rates[first_invalid], len(rates))
        return highest_valid

    def __add__(self, other: "Clock") -> "Clock":
        return Sum((*_terms(self), *_terms(other))) if isinstance(other, Clock) else NotImplemented

    def __radd__(self, other: int) -> "Clock":
        """Python's `sum` starts from 0."""
        return self if isinstance(other, int) and other == 0 else NotImplemented

    def __repr__(self) -> str:
        return f"{type(self).__name__}()"


@final
@dataclass(frozen=True, repr=False)
class Sum(Clock):
    """The sum of independent clocks. Their exponents add, and so do their increments."""

    terms: tuple[Clock, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "complete", all(term.complete for term in self.terms))

    def laplace_exponent(self, lam: Numbers) -> Numbers:
        return reduce(np.add, (term.laplace_exponent(lam) for term in self.terms))

    def increments(self, dt: float | Array, size: Size, rng: Generator) -> Array:
        return reduce(np.add, (checked_increments(term, dt, size, rng) for term in self.terms))

    @property
    def has_exponent(self) -> bool:
        return all(term.has_exponent for term in self.terms)

    @property
    def tail_rate(self) -> float:
        return min(term.tail_rate for term in self.terms)

    def __repr__(self) -> str:
        return " + ".join(map(repr, self.terms))


def checked_increments(clock: Clock, dt: float | Array, size: Size, rng: Generator) -> Array:
    """The clock's increments, checked, since it may be a user's."""
    draws = np.asarray(clock.increments(dt, size, rng), dtype=float)
    shape = size if isinstance(size, tuple) else (size,)
    if draws.shape != shape:
        raise ValueError(f"{clock!r}.increments must return shape {shape}, got {draws.shape}")
    if not (least := draws.min(initial=0)) >= 0:
        raise ValueError(f"{clock!r}.increments must return numbers that are at least 0, got {least}")
    return np.minimum(draws, _LONGEST_INCREMENT)


def _terms(clock: Clock) -> tuple[Clock, ...]:
    return clock.terms if isinstance(clock, Sum) else (clock,)
