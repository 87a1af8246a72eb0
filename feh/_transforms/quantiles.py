"""Quantiles of z = log(close/spot), by Newton's method within a bracket."""

import numpy as np
from numpy.typing import ArrayLike

from feh._laws import Law
from feh._laws.marginal import Marginal
from feh._transforms.contour import EPS
from feh._transforms.dates import Date, Found, by_maturity
from feh._transforms.marginals import density_at, tail_at
from rcs import Estimate
from rcs._support.checks import Array

_SCALES = 4.0 ** np.arange(-30, 11)  # from the rounding of a price to far past its overflow
_LADDER = np.concatenate([-_SCALES[::-1], [0], _SCALES])
_MOST_STEPS = 100  # enough for bisection alone
_TRUSTED = 1e-4  # the relative error of a tail up to which the density turns it into an error of z


def quantile(law: Law, level: ArrayLike, maturity: ArrayLike) -> Estimate:
    """The least z at which `cdf` reaches `level`. Levels 0 and 1 give the ends of the support."""
    return by_maturity(_quantile, law, maturity, level).estimate()


def _bracket(marginal: Marginal, level: Array) -> tuple[Array, Array]:
    """The two rungs of the ladder between which each quantile lies."""
    under = np.maximum.accumulate(tail_at(marginal, _LADDER, -1).value)
    over = np.minimum.accumulate(tail_at(marginal, np.nextafter(_LADDER, np.inf), 1).value)
    rung = np.where(level > 0.5, np.searchsorted(-over, level - 1), np.searchsorted(under, level))
    ends = np.clip(np.concatenate([[-np.inf], _LADDER, [np.inf]]), *marginal.support)
    low = ends[rung]
    high = ends[rung + 1]
    for extreme, end in zip((0, 1), marginal.support, strict=True):
        low[level == extreme] = end
        high[level == extreme] = end
    return low, high


def _quantile(date: Date, level: Array) -> Found:
    """Newton's steps are on the logarithm of the nearer tail. Bisection replaces one that strays."""
    marginal = date.marginal
    side = np.where(level > 0.5, 1.0, -1.0)
    tail = np.minimum(level, 1 - level)
    low, high = _bracket(marginal, level)
    x = (low + high) / 2
    error = np.zeros(level.size)
    rows = np.flatnonzero(np.isfinite(x) & (low < high))
    for _ in range(_MOST_STEPS):
        if not rows.size:
            break
        point = x[rows]
        wanted = tail[rows]
        mass, doubt = tail_at(marginal, point, side[rows])
        slope = density_at(marginal, point).value
        shortfall = side[rows] * (mass - wanted)  # positive where x is too low
        low[rows] = np.where(shortfall > doubt, point, low[rows])
        high[rows] = np.where(shortfall < -doubt, point, high[rows])
        width = high[rows] - low[rows]
        linear = np.where(doubt < _TRUSTED * wanted, 2 * (abs(shortfall) + doubt) / slope, np.inf)
        error[rows] = np.fmin(linear, width)
        newton = point + side[rows] * np.log(mass / wanted) * mass / slope
        guess = np.where((low[rows] < newton) & (newton < high[rows]), newton, low[rows] + width / 2)
        is_done = (abs(shortfall) <= doubt) | (error[rows] <= 4 * EPS * abs(point) + _SCALES[0])
        rows = rows[~is_done]
        x[rows] = guess[~is_done]
    z = x + date.shift
    return Found(z, np.where(np.isfinite(z), error + EPS * (abs(x) + abs(z)), 0))
