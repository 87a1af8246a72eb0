"""Black's formula and its inverse, on undiscounted prices in units of the forward.

`k` is log(strike/forward) throughout, and arrays broadcast.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from rcs._support.checks import Array


def black(option: str, k: ArrayLike, maturity: Any, volatility: Any) -> Any:
    """The price of a "call" or "put"."""
    k, deviation = np.asarray(k, dtype=float), np.sqrt(maturity) * volatility
    with np.errstate(all="ignore"):
        time_value = np.exp(_log_share(abs(k), deviation)[0] + np.minimum(k, 0))
        return _intrinsic(option, k) + np.where((deviation > 0) & np.isfinite(k), time_value, 0)


def time_value_volatility(k: Array, maturity: ArrayLike, time_value: ArrayLike) -> Any:
    """The volatility that gives the option out of the money this price: 0 or infinite off its range."""
    with np.errstate(all="ignore"):
        share, distance = time_value / np.exp(np.minimum(k, 0)), abs(k)
        solvable = (share > 0) & (share < 1)
        aim = np.where(solvable, share, 0.5)
        target = np.log(aim)
        # Both are lower bounds, and the logarithm of the price is concave: Newton's steps climb to the root.
        deviation = np.maximum(math.sqrt(8) * special.erfinv(aim), distance / np.sqrt(distance - 2 * target))
        for _ in range(100):
            value, slope = _log_share(distance, deviation)
            step = np.fmax((target - value) / slope, 0)
            deviation = deviation + np.where(np.isfinite(step), step, 0)
            if np.all(step <= 1e-8 * deviation):
                break
        return np.where(solvable, deviation / np.sqrt(maturity), np.where(share >= 1, np.inf, 0))[()]


def _intrinsic(option: str, k: Array) -> Array:
    return np.maximum(np.expm1(k) * (-1 if option == "call" else 1), 0)


def _log_share(distance: Array, deviation: Array) -> tuple[Array, Array]:
    """log(time value / min(forward, strike)), which does not underflow, and its slope in the deviation."""
    d, half = distance / deviation - deviation / 2, deviation / 2
    # The share is the normal density at d times a difference of two Mills ratios, which cancels when
    # they are close. Then the expansion about their midpoint m takes over, since R' = mR - 1.
    m = d + half
    near, middle, far = (math.sqrt(math.pi / 2) * special.erfcx(y / math.sqrt(2)) for y in (d, m, m + half))
    first = 1 - m * middle
    series = deviation * (first + half**2 / 6 * ((m * m + 3) * first - 1))
    gap = np.where(deviation < 2e-3, series, near - far)
    log_density = -(d * d + math.log(2 * math.pi)) / 2
    value = np.where(
        d > -1, log_density + np.log(gap), np.log1p(-special.ndtr(d) - np.exp(log_density) * far)
    )
    return np.where(np.isnan(value), -np.inf, value), np.exp(log_density - value)
