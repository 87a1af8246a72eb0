"""Probabilities, densities, quantiles and vanilla prices of z = log(close/spot). Arrays broadcast."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from feh._laws import Law
from feh._laws.marginal import Marginal
from feh._transforms.contour import EPS, invert
from rcs._support.checks import Array
from rcs._support.estimate import Estimate

_BRACKETS = np.concatenate([-(4.0 ** np.arange(10, -31, -1)), [0], 4.0 ** np.arange(-30, 11)])


class _Date(NamedTuple):
    """The law of the close at one date: z is `shift` plus the `marginal`, and exp(z) has this `mean`."""

    marginal: Marginal
    shift: float
    mean: float


def characteristic(law: Law, u: ArrayLike, maturity: ArrayLike) -> Any:
    """E exp(iuz)."""
    s, maturity = 1j * np.asarray(u), np.asarray(maturity, dtype=float)
    with np.errstate(all="ignore"):
        value = np.exp(law.cumulant(s, maturity) + s * law.shift(maturity))
    # The exponent overflows only at frequencies where the function has long since vanished.
    return np.where(maturity == 0, 1, np.where(np.isnan(value), 0, value))[()]


def cdf(law: Law, z: ArrayLike, maturity: ArrayLike) -> Estimate:
    """P(log(close/spot) ≤ z)."""
    return _by_maturity(lambda date, z: _probability(date.marginal, z - date.shift, -1), law, z, maturity)


def sf(law: Law, z: ArrayLike, maturity: ArrayLike) -> Estimate:
    """P(log(close/spot) ≥ z). An atom at z counts here as well as in `cdf`."""
    return _by_maturity(lambda date, z: _probability(date.marginal, z - date.shift, 1), law, z, maturity)


def density(law: Law, z: ArrayLike, maturity: ArrayLike) -> Estimate:
    """The density of log(close/spot), which is infinite at an atom."""
    return _by_maturity(lambda date, z: _density(date.marginal, z - date.shift), law, z, maturity)


def quantile(law: Law, level: ArrayLike, maturity: ArrayLike) -> Estimate:
    """The least z at which `cdf` reaches `level`. Levels 0 and 1 give the ends of the support."""
    return _by_maturity(_quantile, law, level, maturity)


def vanilla(law: Law, option: str, k: ArrayLike, maturity: ArrayLike) -> Estimate:
    """E(exp(z) - exp(k))⁺ for a "call", or E(exp(k) - exp(z))⁺ for a "put". "outer" is the cheaper."""
    return _by_maturity(partial(_vanilla, option), law, k, maturity)


def _by_maturity(
    function: Callable[[_Date, Array], tuple[Array, Array]], law: Law, points: Any, maturity: Any
) -> Estimate:
    points, maturities = np.broadcast_arrays(np.asarray(points, dtype=float), maturity)
    value, error = np.empty(points.shape), np.empty(points.shape)
    # Overflow and 0/0 are expected in branches that np.where discards. An Estimate refuses any NaN left.
    with np.errstate(all="ignore"):
        for each in np.unique(maturity):
            chosen = maturities == each
            date = _Date(law.marginal(float(each)), float(law.shift(each)), float(law.mean(each)))
            value[chosen], error[chosen] = function(date, points[chosen])
    return Estimate(value, error, "fourier")


def _invert_inside(law: Marginal, x: Array, poles: int) -> tuple[Array, Array, Array]:
    """Like `invert`. Off the support the contour recedes to infinity, and only residues remain."""
    value, error = np.zeros((2, x.size))
    crossing = np.where(x <= law.support[0], -np.inf, np.inf)
    inside = (law.support[0] < x) & (x < law.support[1])
    if inside.any():
        value[inside], error[inside], crossing[inside] = invert(law, x[inside], poles)
    return value, error, crossing


def _probability(law: Marginal, x: Array, side: Any) -> tuple[Array, Array]:
    """P(N ≥ x) where `side` is 1, and P(N ≤ x) where it is -1."""
    integral, error, crossing = _invert_inside(law, x, 1)
    residue = crossing * side < 0
    # The integral counts half of an atom at x. At an end of the support, the near side has had none of it.
    share = np.where(np.isfinite(crossing), 0.5, ~residue)
    value = side * integral + residue + (x == law.centre) * share * law.atom
    return np.clip(value, 0, 1), np.minimum(error + EPS * residue * np.isfinite(crossing), 1)


def _density(law: Marginal, x: Array) -> tuple[Array, Array]:
    value, error, _ = _invert_inside(law, x, 0)
    unbounded = (x == law.centre) & (np.isinf(error) | (law.atom > 0))
    return np.where(unbounded, np.inf, np.maximum(value, 0)), np.where(unbounded, 0, error)


def _vanilla(option: str, date: _Date, k: Array) -> tuple[Array, Array]:
    law, mean, strike = date.marginal, date.mean, np.exp(k)
    integral, error, crossing = _invert_inside(law, k - date.shift, 2)
    # The integral is in units of the strike, which may have overflowed by itself.
    integral, error = np.sign(integral) * np.exp(np.log(abs(integral)) + k), np.exp(np.log(error) + k)
    integral, error = np.where(np.isfinite(crossing), [integral, error], 0)
    call = strike >= mean if option == "outer" else option == "call"
    received, paid = np.where(call, mean, strike), np.where(call, strike, mean)
    passed = np.where(call, (crossing < 1) * 1 + (crossing < 0), (crossing > 0) * 1 + (crossing > 1))  # poles
    gain, loss = np.where(passed > 0, received, 0), np.where(passed > 1, paid, 0)
    error = np.minimum(error + 2 * EPS * (gain + loss) * (1 + abs(date.shift)), np.minimum(mean, strike))
    return np.clip(integral + (gain - loss), np.maximum(received - paid, 0), received), error


def _quantile(date: _Date, level: Array) -> tuple[Array, Array]:
    """Newton's method on the logarithm of the nearer tail, within a bracket that bisection guards."""
    law = date.marginal
    index = np.searchsorted(
        np.maximum.accumulate(_probability(law, _BRACKETS, -1)[0]), np.minimum(level, 0.5)
    )
    beyond = np.minimum.accumulate(_probability(law, np.nextafter(_BRACKETS, np.inf), 1)[0])
    side, tail = np.where(level > 0.5, 1, -1), np.minimum(level, 1 - level)
    index = np.where(level > 0.5, np.searchsorted(-beyond, -tail), index)
    ends = np.clip(np.concatenate([[-np.inf], _BRACKETS, [np.inf]]), *law.support)
    low, high = ends[index], ends[index + 1]
    low[level == 0] = high[level == 0] = law.support[0]
    low[level == 1] = high[level == 1] = law.support[1]

    x, error = (low + high) / 2, np.zeros(level.size)
    rows = np.flatnonzero(np.isfinite(x) & (low < high))
    for _ in range(100):
        if not rows.size:
            break
        at, wanted = x[rows], tail[rows]
        mass, doubt = _probability(law, at, side[rows])
        slope = _density(law, at)[0]
        short = side[rows] * (mass - wanted)  # positive where x is too low
        low[rows] = np.where(short > doubt, at, low[rows])
        high[rows] = np.where(short < -doubt, at, high[rows])
        width = high[rows] - low[rows]
        linear = np.where(doubt < 1e-4 * wanted, 2 * (abs(short) + doubt) / slope, np.inf)
        error[rows] = np.fmin(linear, width)
        newton = at + side[rows] * np.log(mass / wanted) * mass / slope
        guess = np.where((low[rows] < newton) & (newton < high[rows]), newton, low[rows] + width / 2)
        done = (abs(short) <= doubt) | (error[rows] <= 4 * EPS * abs(at) + 1e-18)
        rows = rows[~done]
        x[rows] = guess[~done]
    z = x + date.shift
    return z, np.where(np.isfinite(z), error + EPS * (abs(x) + abs(z)), 0)
