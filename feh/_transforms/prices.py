"""Means of the close in price units, for any spot and strike. Arrays broadcast."""

import numpy as np

from feh._laws import Law
from feh._transforms.dates import Found
from feh._transforms.marginals import between
from feh._transforms.vanillas import vanilla
from rcs import Estimate
from rcs._support.checks import Array


def log_return(spot: float | Array, price: float | Array, at_zero: float) -> Array:
    """log(price/spot), with `at_zero` for 0/0 and -∞ for a negative price."""
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        ratio = np.log(np.maximum(price, 0) / spot)
    is_undefined = np.isnan(ratio)
    if not is_undefined.any():
        return ratio
    return np.where(is_undefined, np.where(price < 0, -np.inf, at_zero), ratio)


def probability_between(law: Law, spot: Array, low: Array, high: Array, maturity: Array) -> Estimate:
    """P(low ≤ close ≤ high)."""
    return between(law, log_return(spot, low, -np.inf), log_return(spot, high, np.inf), maturity)


def option_mean(law: Law, spot: Array, sign: int, strike: Array, maturity: Array) -> Estimate:
    """E(sign·(close - strike))⁺: the mean payoff of a call if `sign` is 1, and of a put if it is -1."""
    k = log_return(spot, strike, 0)
    is_finite = k < np.inf  # and otherwise the close is nothing beside the strike
    per_spot = vanilla(law, sign, np.where(is_finite, k, 0), maturity)
    value = np.where(is_finite, per_spot.value * spot, strike * (sign < 0))
    return Found(value, per_spot.error * spot).estimate()
