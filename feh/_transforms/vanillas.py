"""Mean payoffs of calls and puts on exp(z), for z = log(close/spot), at the log-strike k."""

import numpy as np
from numpy.typing import ArrayLike

from feh._laws import Law
from feh._transforms.contour import EPS
from feh._transforms.dates import Date, Found, by_maturity
from feh._transforms.inversion import Integrals, invert
from rcs import Estimate
from rcs._support.checks import Array

# The logarithm of the least time value that is sought: that of a strike 14,000 deviations away. The rounding
# of an exponent of this size still leaves seven digits.
_DEEPEST = -1e8


def vanilla(law: Law, sign: int, k: ArrayLike, maturity: ArrayLike) -> Estimate:
    """E(sign·(exp(z) - exp(k)))⁺: a call if `sign` is 1, and a put if it is -1."""

    def at_date(date: Date, k: Array) -> Found:
        return _with_residues(date, sign, k, invert(date.marginal, k - date.shift, poles=2))

    return by_maturity(at_date, law, maturity, k).estimate()


def log_time_value(law: Law, k: ArrayLike, maturity: ArrayLike) -> Array:
    """The logarithm of the cheaper of the call and the put, which may be far too small for a float.

    Along a first axis come a lower bound, the value and an upper bound.
    """
    return by_maturity(_log_time_value, law, maturity, k, count=3).value


def _with_residues(date: Date, sign: int | Array, k: Array, integrals: Integrals) -> Found:
    """The option. The integral is a call to the right of both poles, and a put to their left."""
    strike = np.exp(k)
    crossing = integrals.crossing
    # The integral is in units of the strike, which may have overflowed by itself.
    unit = np.where(np.isfinite(crossing), np.exp(integrals.log_unit + k), 0)
    asset = np.where(sign * (crossing - 1) < 0, date.mean, 0)  # the residue at 1
    cash = np.where(sign * crossing < 0, strike, 0)  # and that at 0
    value = integrals.value * unit + sign * (asset - cash)
    error = integrals.error * unit + 2 * EPS * (1 + abs(date.shift)) * (asset + cash)
    least = np.maximum(sign * (date.mean - strike), 0)
    most = np.where(sign > 0, date.mean, strike)
    return Found(np.fmin(np.fmax(value, least), most), np.fmin(error, np.minimum(date.mean, strike)))


def _log_time_value(date: Date, k: Array) -> Found:
    integrals = invert(date.marginal, k - date.shift, poles=2, floor=_DEEPEST)
    sign = np.where(np.exp(k) >= date.mean, 1.0, -1.0)
    value, error = _with_residues(date, sign, k, integrals)
    has_no_residue = np.where(sign > 0, integrals.crossing > 1, integrals.crossing < 0)
    value = np.where(has_no_residue, integrals.value, value)
    # What lies past the floor is unknown, but at most the size of its integrand.
    error = np.where(has_no_residue, integrals.error + (integrals.log_unit <= _DEEPEST), error)
    bounds = np.log(np.maximum([value - error, value, value + error], 0))
    bounds += np.where(has_no_residue, integrals.log_unit + k, 0)
    return Found(bounds, np.zeros_like(bounds))
