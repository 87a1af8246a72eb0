"""K(s) = log E exp(sN) for each family of models, where N = log(close/spot) - drift·T."""

import math
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy import special

from feh._laws.parameters import FastParameters, HestonParameters, Parameters, SubordinatedParameters

Correlated = FastParameters | HestonParameters

_EXP_RADIUS, _LOG_RADIUS = 0.5, 0.1  # within which the series below replace forms that cancel
_EXP_SERIES = [0] + [-((-1) ** n) / math.factorial(n + 1) for n in range(1, 15)]  # 1 - (1 - exp(-w))/w
_LOG_SERIES = [0] + [-((-1) ** n) / (n + 1) for n in range(1, 17)]  # 1 - log(1 + y)/y


def cumulant(p: Parameters, s: Any, maturity: Any) -> Any:
    """K(s) for complex `s`, continued analytically from the strip in which the moments are finite."""
    if isinstance(p, SubordinatedParameters):
        return -maturity * p.clock.laplace_exponent(s * (p.sigma**2 / 2 * (1 - s) - p._growth))
    if isinstance(p, HestonParameters):
        return _heston(p, s, maturity)
    return maturity * _riccati(p, s)[2]


def discriminant(p: Correlated) -> tuple[float, float]:
    """b and c in D(s) = (1 - σργs)² - σ²γ²(s² - s) = 1 + bs - cs²."""
    scale = p.sigma * p.gamma
    return scale * (scale - 2 * p.rho), scale**2 * (1 - p.rho) * (1 + p.rho)


def _riccati(p: Correlated, s: Any) -> tuple[Any, Any, Any]:
    """A = 1 - σργs, √D, and the NIG exponent (A - √D)/γ², rationalised wherever that form cancels."""
    b, c = discriminant(p)
    slope, root = 1 - p.sigma * p.rho * p.gamma * s, np.sqrt(1 + s * (b - c * s))
    exponent = p.sigma**2 * s * (s - 1) / (slope + root)
    if p.sigma * p.gamma * p.rho:  # else A = 1, and A + √D cannot cancel
        gap = slope - root
        exponent = np.where(2 * abs(gap) >= abs(slope), gap / p.gamma / p.gamma, exponent)
    return slope, root, exponent


def _heston(p: HestonParameters, s: Any, maturity: Any) -> Any:
    """Heston's exponent as a correction to its NIG limit, with no division by γ and no growing term."""
    slope, root, limit = _riccati(p, s)
    w = p.reversion * maturity * root
    settled = np.where(abs(w) < _EXP_RADIUS, polyval(w, _EXP_SERIES), 1 + special.expm1(-w) / w)
    memory = maturity * np.where(abs(w) < _EXP_RADIUS, 1 - settled, -special.expm1(-w) / w)
    variance = p.sigma**2 * s * (s - 1)
    y = p.gamma**2 * limit * p.reversion * memory / 2
    # 1 + y again, in the form that survives near s = 1 when σργ > 1: there A + √D is nearly zero.
    total = np.where(abs(slope + root) < abs(root), variance / limit, slope + root)
    denominator = np.exp(-w) + total * p.reversion * memory / 2
    bent = np.where(abs(y) < _LOG_RADIUS, polyval(y, _LOG_SERIES), 1 - np.log(denominator) / y)
    exponent = limit * (maturity * settled + memory * bent) + p.v0 * variance * memory / (2 * denominator)
    return np.where(variance == 0, 0, exponent)
