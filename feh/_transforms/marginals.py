"""Probabilities and densities of z = log(close/spot). Arrays broadcast."""

import numpy as np
from numpy.typing import ArrayLike

from feh._laws import Law
from feh._laws.marginal import Complex, Marginal
from feh._transforms.contour import EPS
from feh._transforms.dates import Date, Found, by_maturity
from feh._transforms.inversion import invert
from rcs import Estimate
from rcs._support.checks import Array


def characteristic(law: Law, u: Array, maturity: Array) -> Complex:
    """E exp(iuz)."""
    s = 1j * u
    with np.errstate(all="ignore"):
        value = np.exp(law.cumulant(s, maturity) + s * law.shift(maturity))
    # The exponent overflows only at frequencies where the function has long since vanished.
    return np.where(maturity == 0, 1, np.where(np.isnan(value), 0, value))


def cdf(law: Law, z: ArrayLike, maturity: ArrayLike) -> Estimate:
    """P(log(close/spot) ≤ z)."""
    return by_maturity(_tail, law, maturity, z, -1).estimate()


def sf(law: Law, z: ArrayLike, maturity: ArrayLike) -> Estimate:
    """P(log(close/spot) ≥ z). An atom at z counts here as well as in `cdf`."""
    return by_maturity(_tail, law, maturity, z, 1).estimate()


def between(law: Law, low: ArrayLike, high: ArrayLike, maturity: ArrayLike) -> Estimate:
    """P(low ≤ log(close/spot) ≤ high)."""
    return by_maturity(_between, law, maturity, low, high).estimate()


def density(law: Law, z: ArrayLike, maturity: ArrayLike) -> Estimate:
    """The density of log(close/spot), which is infinite at an atom."""

    def at_date(date: Date, z: Array) -> Found:
        return density_at(date.marginal, z - date.shift)

    return by_maturity(at_date, law, maturity, z).estimate()


def tail_at(marginal: Marginal, x: Array, side: int | Array) -> Found:
    """P(N ≥ x) where `side` is 1, and P(N ≤ x) where it is -1."""
    integrals = invert(marginal, x, poles=1)
    unit = np.exp(integrals.log_unit)
    has_residue = integrals.crossing * side < 0
    is_inside = np.isfinite(integrals.crossing)
    value = side * integrals.value * unit + has_residue
    if marginal.atom:
        # The integral counts half of an atom at x. At an end of the support, the near side has had none.
        value += (x == marginal.centre) * np.where(is_inside, 0.5, ~has_residue) * marginal.atom
    error = integrals.error * unit + EPS * (has_residue & is_inside)
    return Found(np.minimum(np.maximum(value, 0), 1), np.fmin(error, 1))


def density_at(marginal: Marginal, x: Array) -> Found:
    """The density of N."""
    integrals = invert(marginal, x, poles=0)
    unit = np.exp(integrals.log_unit)
    is_unbounded = (x == marginal.centre) & (np.isinf(integrals.error) | (marginal.atom > 0))
    value = np.where(is_unbounded, np.inf, np.maximum(integrals.value * unit, 0))
    return Found(value, np.where(is_unbounded, 0, np.fmin(integrals.error * unit, np.inf)))


def _tail(date: Date, z: Array, side: Array) -> Found:
    return tail_at(date.marginal, z - date.shift, side)


def _between(date: Date, low: Array, high: Array) -> Found:
    """From the smaller of the two tails, which keeps its digits."""
    tails, errors = _tail(date, np.concatenate([low, high]), np.repeat([1.0, -1.0], len(low)))
    over, under = tails.reshape(2, -1)
    value = np.minimum(under, over) - (1 - np.maximum(under, over))
    return Found(np.maximum(value, 0), errors.reshape(2, -1).sum(axis=0))
