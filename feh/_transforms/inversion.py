"""Inversion of a Laplace transform, by the trapezoidal rule along a contour."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from feh._laws.marginal import Marginal
from feh._transforms import crossings
from feh._transforms.contour import EPS, NEGLIGIBLE, Factors, Integrand
from rcs._support.checks import Array

_UNDERFLOW = -760.0  # a logarithm whose exponential is zero, with a margin
_FIRST_NODES = 96  # which settle an ordinary smile at once
_MOST_NODES = _FIRST_NODES * 2**7
_AGREEMENT = 1e-12  # between two step sizes, relative to the integral of the modulus
_BLOCK = 256  # integrals that are done at once, which bounds the memory

# The first rule: its nodes as fractions of the contour, its weights, and these less those of twice the step.
_FRACTIONS = np.linspace(0, 1, _FIRST_NODES + 1)
_WEIGHTS = np.append(0.5, np.ones(_FIRST_NODES))
_LESS_COARSER = -_WEIGHTS * (-1.0) ** np.arange(_FIRST_NODES + 1)


class Integrals(NamedTuple):
    """Integrals and their errors in units of exp(`log_unit`), so that none underflows.

    The contour of each crosses the real axis at `crossing`, which tells the poles that it has passed.
    """

    value: Array
    error: Array
    log_unit: Array
    crossing: Array


def invert(
    marginal: Marginal,
    x: Array,
    poles: int,
    factors: Factors | None = None,
    floor: float = _UNDERFLOW,
) -> Integrals:
    """(1/2πi)∫ exp(K(s) - sx) ds over 1, s or s(s - 1), for 0, 1 or 2 `poles`.

    With `factors`, the integrand is multiplied by each in turn, and the results gain a first axis. An
    integral whose logarithm is under `floor` is taken as zero.
    """
    count = () if factors is None else (len(factors),)
    # Off the support the contour recedes to infinity, and only residues remain.
    found = Integrals(
        value=np.zeros((*count, x.size)),
        error=np.zeros((*count, x.size)),
        log_unit=np.full(x.size, -np.inf),
        crossing=np.where(x <= marginal.support[0], -np.inf, np.inf),
    )
    (inside,) = ((marginal.support[0] < x) & (x < marginal.support[1])).nonzero()
    block = _BLOCK // math.prod(count)
    for start in range(0, inside.size, block):
        rows = inside[start : start + block]
        point, height = crossings.find(marginal, x[rows], poles)
        peak = height - x[rows] * point
        found.crossing[rows] = point
        found.log_unit[rows] = peak
        kept = peak > floor
        if kept.any():
            rows = rows[kept]
            integrand = Integrand(marginal, poles, factors, x[rows], point[kept], height[kept])
            found.value[..., rows], found.error[..., rows] = _integrate(integrand)
    return found


def _integrate(integrand: Integrand) -> tuple[Array, Array]:
    """The trapezoidal rule, which converges geometrically here, halving its step until it has settled."""
    nodes = _FIRST_NODES
    terms, size, doubt = integrand.sample(slice(None), _FRACTIONS)
    step = integrand.length / nodes
    value = step * (terms @ _WEIGHTS)
    change = step * abs(terms @ _LESS_COARSER)
    noise = step * (doubt @ _WEIGHTS) + _tail(terms, size, integrand.length)
    allowed = _AGREEMENT * step * (size @ _WEIGHTS) + noise

    while nodes < _MOST_NODES and (is_rough := change > allowed).any():
        rows = np.flatnonzero(np.atleast_2d(is_rough).any(axis=0))
        between = integrand.sample(rows, (np.arange(nodes) + 0.5) / nodes).terms.sum(axis=-1)
        nodes *= 2
        finer = value[..., rows] / 2 + between * integrand.length[rows] / nodes
        change[..., rows] = abs(finer - value[..., rows])
        value[..., rows] = finer
    error = change + noise
    is_known = np.isfinite(value) & (error >= 0)
    unit = integrand.unit
    return np.where(is_known, value * unit, 0), np.where(is_known, error * abs(unit), np.inf)


def _tail(terms: NDArray[np.floating], size: NDArray[np.floating], length: Array) -> Array | float:
    """What lies beyond the last node, if it decays as the second half of the contour did."""
    last = abs(terms[..., -1])
    is_alive = last > NEGLIGIBLE * size.max(axis=-1) + 4 * EPS * size[..., -1]
    if not is_alive.any():
        return 0.0
    decay = np.log(np.maximum(abs(terms[..., _FIRST_NODES // 2]) / last, 1))
    return np.where(is_alive, last * length / decay, 0)
