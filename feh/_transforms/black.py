"""Black's formula and its inverse, on undiscounted prices in units of the forward.

`k` is log(strike/forward) throughout, the deviation is volatility·√maturity, and arrays broadcast. The time
value is the price of the option that is out of the money.
"""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from rcs._support.checks import Array

_MOST_STEPS = 100  # of Newton's method
_LAST_STEP = 1e-8  # of the deviation. Newton's next one would be its square, which is lost in rounding
_SMALL_DEVIATION = 2e-3  # under which two terms of a series beat the difference of two Mills ratios


def black(option: str, k: ArrayLike, maturity: ArrayLike, volatility: ArrayLike) -> Array:
    """The price of a "call" or a "put"."""
    k = np.asarray(k, dtype=float)
    deviation = np.sqrt(maturity) * np.asarray(volatility, dtype=float)
    with np.errstate(all="ignore"):
        intrinsic = np.maximum(np.expm1(k) * (-1 if option == "call" else 1), 0)
        time_value = np.exp(_log_share(abs(k), deviation)[0] + np.minimum(k, 0))
    return intrinsic + np.where((deviation > 0) & np.isfinite(k), time_value, 0)


def time_value_volatility(k: Array, maturity: ArrayLike, time_value: ArrayLike) -> Array:
    """The volatility that gives this time value. Off the formula's range, it is 0 or infinite."""
    with np.errstate(divide="ignore"):
        return log_time_value_volatility(k, maturity, np.log(np.fmax(time_value, 0)))


def log_time_value_volatility(k: Array, maturity: ArrayLike, log_time_value: Array) -> Array:
    """The volatility that gives the time value whose logarithm this is."""
    with np.errstate(all="ignore"):
        log_share = log_time_value - np.minimum(k, 0)
        is_in_range = (log_share > -np.inf) & (log_share < 0)
        target = np.where(is_in_range, log_share, -1)
        distance = abs(k)
        # Both are lower bounds, and the logarithm of the price is concave: Newton's steps climb to the root.
        at_the_money = math.sqrt(8) * special.erfinv(np.exp(target))
        deviation = np.maximum(at_the_money, distance / np.sqrt(distance - 2 * target))
        for _ in range(_MOST_STEPS):
            value, slope = _log_share(distance, deviation)
            step = np.fmax((target - value) / slope, 0)
            deviation = deviation + np.where(np.isfinite(step), step, 0)
            if np.all(step <= _LAST_STEP * deviation):
                break
        return np.where(is_in_range, deviation / np.sqrt(maturity), np.where(log_share >= 0, np.inf, 0))


def _log_share(distance: Array, deviation: Array) -> tuple[Array, Array]:
    """log(time value / min(forward, strike)), which does not underflow, and its slope in the deviation.

    The share is φ(d)·(R(d) - R(d + deviation)), where φ is the normal density and R is Mills's ratio.
    """
    half = deviation / 2
    middle = distance / deviation
    d = middle - half
    far = _mills_ratio(middle + half)
    # Two close ratios cancel. Then their expansion about the middle m takes over, from R' = mR - 1.
    fall = 1 - middle * _mills_ratio(middle)
    series = deviation * (fall + half**2 / 6 * ((middle**2 + 3) * fall - 1))
    gap = np.where(deviation < _SMALL_DEVIATION, series, _mills_ratio(d) - far)
    log_density = -(d**2 + math.log(2 * math.pi)) / 2
    near_one = np.log1p(-special.ndtr(d) - np.exp(log_density) * far)
    value = np.where(d > -1, log_density + np.log(gap), near_one)
    return np.where(np.isnan(value), -np.inf, value), np.exp(log_density - value)


def _mills_ratio(d: Array) -> Array:
    """The normal tail beyond d, over the density at d."""
    return math.sqrt(math.pi / 2) * special.erfcx(d / math.sqrt(2))
