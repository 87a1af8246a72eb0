"""Random variates that NumPy lacks, each exact and at a cost that does not depend on its parameters."""

import numpy as np
from numpy.random import Generator
from scipy import special

from rcs._support.checks import Array

Size = int | tuple[int, ...]

TINY = float(np.finfo(float).tiny)

_LARGE_MASS = 2.0  # from here on, fewer than one plain proposal in seven would be kept


def first_passage(
    level: float | Array, gamma: float | Array, size: Size, rng: Generator
) -> tuple[Array, Array]:
    """The x at which x - γW first reaches `level`, and W there, by Michael, Schucany and Haas (1976).

    `Generator.wald` cancels when γ² is far above the level, and W = (x - level)/γ when it is far below.
    """
    square = rng.standard_normal(size) ** 2
    half = gamma**2 / 2 * square
    late = level + half + np.sqrt(half * (half + 2 * level))
    ratio = level / (late + TINY)
    early = rng.random(size) * (1 + ratio) <= 1
    x = np.where(early, level * ratio, late)
    return x, np.sqrt(square * x) * (1 - 2.0 * early)


def stable(alpha: float, dt: float | Array, size: Size, rng: Generator) -> Array:
    """The law with Laplace transform exp(-dt·λ^α), by Kanter's (1975) representation."""
    angle = np.pi * (1 - rng.random(size))
    exponential = rng.standard_exponential(size) + TINY
    with np.errstate(over="ignore"):
        power = dt * _zolotarev(alpha, angle) * ((1 - alpha) / exponential) ** (1 - alpha)
        return alpha * power ** (1 / alpha)


def tempered_stable(alpha: float, mass: Array, rng: Generator) -> Array:
    """The law with Laplace transform exp(-mass·((1 + λ)^α - 1)), for each entry of the vector `mass`."""
    draws = np.empty(mass.shape)
    for propose, chosen in (_plain_proposal, mass < _LARGE_MASS), (_peaked_proposal, mass >= _LARGE_MASS):
        waiting = np.flatnonzero(chosen)
        while waiting.size:
            draws[waiting], penalty = propose(alpha, mass[waiting], rng)
            waiting = waiting[~(rng.standard_exponential(waiting.size) >= penalty)]
    return draws


def _zolotarev(alpha: float, angle: Array) -> Array:
    """Zolotarev's function on (0, π), scaled to start at 1. It is at least exp(α(1 - α)·angle²/2)."""
    first, second = (np.sinc(share * angle / np.pi) ** share for share in (alpha, 1 - alpha))
    return first * second / np.sinc(angle / np.pi)


def _plain_proposal(alpha: float, mass: Array, rng: Generator) -> tuple[Array, Array]:
    """A stable draw, and minus the logarithm of the chance to keep it. On average that is exp(-mass)."""
    draws = stable(alpha, mass, mass.size, rng)
    return draws, draws


def _peaked_proposal(alpha: float, mass: Array, rng: Generator) -> tuple[Array, Array]:
    """The same for a large mass, with a chance of about √α.

    Tempering gives Kanter's angle u and his rescaled exponential t the density ζ·exp(-mass·ζ·g(t)), where
    ζ is Zolotarev's function and g = (1 - α)t + αt^(1 - 1/α). A normal u times a Gamma t lies above it.
    """
    precision = (mass - 1) * alpha * (1 - alpha)
    shape = mass * (1 - alpha)
    width = np.sqrt(2 / precision)
    angle = width * special.erfinv(rng.random(mass.size) * special.erf(np.pi / width))
    t = rng.standard_gamma(shape + 1) / shape
    zeta = _zolotarev(alpha, angle)
    with np.errstate(over="ignore", invalid="ignore"):
        power = t ** (1 - 1 / alpha)
        target = np.log(zeta) - mass * (zeta * ((1 - alpha) * t + alpha * power) - 1)
        envelope = -precision * angle**2 / 2 - shape * (t - 1 - np.log(t))
        return alpha * mass * zeta * power, envelope - target
