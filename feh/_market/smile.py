"""The Black volatilities of the fast models at one maturity, and the σ, ρ and γ that best give a smile.

Strikes are k = log(strike/forward), so that spot and rates play no part.
"""

import math
from collections.abc import Iterator

import numpy as np
from scipy import optimize

from feh import _transforms
from feh._laws.parameters import MAX_GAMMA, MAX_SIGMA, FastParameters
from feh._transforms.black import time_value_volatility
from rcs._support.checks import Array

_EXACT = 1e-10  # a residual this small, relative to the volatility, is rounding
_POOR = 0.02  # a residual this large, relative to the volatility, may be a local minimum
_EVALUATIONS = 100


def volatilities(p: FastParameters, k: Array, maturity: float) -> Array:
    """The model's implied volatilities. Far below the forward only the put has digits to invert."""
    p = FastParameters(spot=1, r=0, q=0, sigma=p.sigma, rho=p.rho, gamma=p.gamma)
    time_value = _transforms.vanilla(p, "call", k, maturity).value + np.minimum(np.expm1(k), 0)
    faint = (k < 0) & (time_value < 1e-5)
    if faint.any():
        time_value[faint] = _transforms.vanilla(p, "put", k[faint], maturity).value
    return np.minimum(time_value_volatility(k, maturity, time_value), 10 * MAX_SIGMA)


def fit_parameters(k: Array, quoted: Array, maturity: float) -> FastParameters:
    """Least squares in volatility, over (log σ, ρ, γ/√T): the last two set the shape at any maturity."""
    level, root = float(np.median(quoted)), math.sqrt(maturity)

    def parameters(x: Array) -> FastParameters:
        sigma, gamma = min(math.exp(x[0]), MAX_SIGMA), min(x[2] * root, MAX_GAMMA)
        # Past σργ = 1 the model's mean is no longer the forward.
        rho = x[1] / max(1, sigma * x[1] * gamma)
        return FastParameters(spot=1, r=0, q=0, sigma=sigma, rho=rho, gamma=gamma)

    def residuals(x: Array) -> Array:
        return (volatilities(parameters(x), k, maturity) - quoted) / level

    # Black-Scholes is the fit to beat. It has no ρ, so the search would wander there.
    best = np.array([math.log(np.mean(quoted)), 0, 0])
    least = (np.mean(quoted) - quoted) / level
    bounds = [math.log(level / 100), -1, 0], [math.log(MAX_SIGMA), 1, min(100, MAX_GAMMA / root)]
    for start in _starts(k / root, quoted, root) if np.ptp(least) > _EXACT else ():
        found = optimize.least_squares(
            residuals,
            np.clip(start, *bounds),
            bounds=bounds,
            gtol=1e-13,
            ftol=1e-10,
            xtol=1e-9,
            max_nfev=_EVALUATIONS,
        )
        if found.fun @ found.fun < least @ least * (1 - 1e-9):
            best, least = found.x, found.fun
        if abs(least).max() < _POOR:
            break
    return parameters(best)


def _starts(k: Array, quoted: Array, root: float) -> Iterator[tuple[float, float, float]]:
    """Starting points, the likeliest first. Here k is per √T.

    To second order in g = γ/√T, the volatility at d = k/σ standard deviations is
    σ(1 + ρgd/2 + g²(1 - 2ρ²)d²/8).
    """
    level = float(np.interp(0, np.sort(k), quoted[np.argsort(k)]))
    d = k / level
    powers = np.vander(d, 3) / (1 + d**2)[:, None]
    curvature, slope, _ = np.linalg.lstsq(powers, quoted / level / (1 + d**2))[0]
    g = np.clip(math.sqrt(max(8 * curvature + 8 * slope**2, 5 * slope**2)), 1e-3, 3)
    yield math.log(level * (1 + g**2 / 8)), np.clip(2 * slope / g, -0.9, 0.9), g
    for g in 0.5, 3:
        yield math.log(level * (1 + g / 4)), math.copysign(0.5, slope), g
