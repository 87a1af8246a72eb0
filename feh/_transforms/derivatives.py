"""Derivatives of options and of probabilities, taken under the integral sign.

If a change of the model or of the spot moves log E close^s at the rate w(s), it multiplies the integrand by
w(s). Since w(0) = 0, the pole at 0 leaves no residue.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from feh._laws import Law
from feh._transforms.contour import EPS, Factors
from feh._transforms.dates import Date, Found, by_maturity
from feh._transforms.inversion import invert
from feh._transforms.prices import log_return
from rcs._support.checks import Array

_AT_POLE = np.array([[1.0 + 0j]])
_ON_AXIS = np.array([[1j]])  # at which a quadratic w shows both its coefficients


class Change(NamedTuple):
    """So many `functions` w, which `at` gives for each maturity."""

    at: Callable[[float], Factors]
    functions: int


def option_slopes(law: Law, spot: Array, sign: int, strike: Array, maturity: Array, change: Change) -> Found:
    """The derivative of `option_mean` for each w, along a first axis. The spot is positive."""

    def at_date(date: Date, k: Array) -> Found:
        return _option_slopes(date, sign, k, change.at(date.maturity))

    value, error = by_maturity(at_date, law, maturity, log_return(spot, strike, 0), count=change.functions)
    return Found(value * spot, error * spot)


def probability_slopes(
    law: Law, spot: Array, low: Array, high: Array, maturity: Array, change: Change
) -> Found:
    """The derivative of `probability_between` for each w, along a first axis. The spot is positive."""

    def at_date(date: Date, low: Array, high: Array) -> Found:
        slopes, errors = _tail_slopes(date, np.concatenate([low, high]), change.at(date.maturity))
        over_low, over_high = np.split(slopes, 2, axis=1)
        return _known(Found(over_low - over_high, np.add(*np.split(errors, 2, axis=1))))

    ends = log_return(spot, low, 0), log_return(spot, high, 0)
    return by_maturity(at_date, law, maturity, *ends, count=change.functions)


def _option_slopes(date: Date, sign: int, k: Array, factors: Factors) -> Found:
    integrals = invert(date.marginal, k - date.shift, 2, factors)
    unit = np.where(np.isfinite(integrals.crossing), np.exp(integrals.log_unit + k), 0)
    found = Found(integrals.value * unit, integrals.error * unit)
    asset = np.where(sign * (integrals.crossing - 1) < 0, date.mean, 0)  # the residue at 1
    if asset.any():
        growth, doubt = (part[:, 0].real for part in factors(_AT_POLE))
        residue_error = asset * (doubt + 4 * EPS * abs(growth))
        found = Found(found.value + sign * asset * growth, found.error + residue_error)
    if date.marginal.atom < 1:
        return _known(found)
    # A certain close may sit on the kink of the payoff. A move then has one slope on each side, and the
    # error spans both. To spread the close, as gamma's w = s² - s does, gains value at an infinite rate.
    speed, spread = _motion(factors)
    half = sign * date.mean * speed / 2
    kink = Found(np.where(spread == 0, half, np.inf), np.where(spread == 0, abs(half), 0))
    return _known(_at_atom(date, k, kink, found))


def _tail_slopes(date: Date, z: Array, factors: Factors) -> Found:
    """The derivatives of P(log(close/spot) ≥ z)."""
    integrals = invert(date.marginal, z - date.shift, 1, factors)
    unit = np.exp(integrals.log_unit)
    found = Found(integrals.value * unit, integrals.error * unit)
    if date.marginal.atom < 1:
        return found
    # If a certain close moves off z the probability jumps, and if it spreads there is no derivative.
    speed, spread = _motion(factors)
    jump = np.where((speed != 0) & (spread == 0), np.copysign(np.inf, speed), 0)
    return _at_atom(date, z, Found(jump, np.where(spread == 0, 0, np.inf)), found)


def _motion(factors: Factors) -> tuple[Array, Array]:
    """The coefficients of s and of s² in each w, as columns. A certain close has no others."""
    rates = np.take(factors(_ON_AXIS)[0], 0, axis=1)
    return np.imag(rates), -np.real(rates)


def _at_atom(date: Date, z: Array, chosen: Found, otherwise: Found) -> Found:
    """The first where the certain log-return is z, as far as rounding can tell, and elsewhere the second."""
    place = date.shift + date.marginal.centre
    is_there = abs(z - place) <= 4 * EPS * (abs(place) + (place != 0))
    value = np.where(is_there, chosen.value, otherwise.value)
    error = np.where(is_there, chosen.error, otherwise.error)
    return Found(value, error)


def _known(found: Found) -> Found:
    """A value that infinities have made meaningless becomes zero, with an infinite error."""
    is_lost = np.isnan(found.value) | np.isnan(found.error)
    return Found(np.where(is_lost, 0, found.value), np.where(is_lost, np.inf, found.error))
