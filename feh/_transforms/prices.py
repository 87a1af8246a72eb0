"""Means of the close in price units, for any spot and strike. Arrays broadcast."""

import numpy as np

from feh._laws import Law
from feh._transforms.marginals import cdf, sf, vanilla
from rcs import Estimate
from rcs._support.checks import Array


def log_return(spot: float | Array, price: Array, at_zero: float) -> Array:
    """log(price/spot), with `at_zero` for 0/0 and -∞ for a negative price."""
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        ratio = np.log(np.divide(price, spot))
    return np.where(price < 0, -np.inf, np.where((price == 0) & (spot == 0), at_zero, ratio))


def probability_between(law: Law, spot: Array, low: Array, high: Array, maturity: Array) -> Estimate:
    """P(low ≤ close ≤ high), from the tail that keeps its digits."""
    under = cdf(law, log_return(spot, high, np.inf), maturity)
    over = sf(law, log_return(spot, low, -np.inf), maturity)
    small = np.minimum(under.value, over.value)
    large = np.maximum(under.value, over.value)
    return Estimate(np.maximum(small - (1 - large), 0), under.error + over.error, under.method)


def option_mean(law: Law, spot: Array, sign: int, strike: Array, maturity: Array) -> Estimate:
    """E(sign·(close - strike))⁺: the mean payoff of a call if `sign` is 1, and of a put if it is -1."""
    alive = spot > 0
    log_strike = np.where(alive, log_return(spot, strike, 0), 0)
    per_spot = vanilla(law, "call" if sign > 0 else "put", log_strike, maturity)
    return per_spot * spot + np.where(alive, 0, strike * (sign < 0))
