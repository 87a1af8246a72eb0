"""The Black volatilities of the fast models at one maturity, with their derivatives in the parameters.

A fit asks for these many times over, so they come from one fixed quadrature, with no estimate of its error.
The tests hold them to `feh.implied_volatility`. Spot and rates play no part: N is log(close/forward), and a
strike is given as k = log(strike/forward).
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from feh._laws.limits import MAX_GAMMA, MAX_SIGMA
from feh._transforms.black import time_value_volatility
from rcs._support.checks import Array

Points = NDArray[np.inexact]  # values of the transform's variable s, real or complex

# The contour's arms lean by π/8. They could lean by up to π/4 before a Gaussian's transform grows along them,
# so the trapezoid rule with a step h has an error of about exp(-2π(π/8)/h), which is 4e-14 here.
_LEAN = math.pi / 8
_RISE = 1j * math.cos(_LEAN)
_STEP = 0.08
_PROBES = np.arange(1.0, 29.0)  # the slowest transform, at ρ = ±1, has vanished by the last of these
_NEGLIGIBLE = -30.0  # the logarithm of a share of the integral that no longer counts
# Where the contour may cross an interval of the real axis, as shares of it. They crowd towards both ends.
_CROSSINGS = special.expit(np.linspace(-14, 10, 121))
_BEND = 1.5  # the hyperbola's scale, in widths of the saddle: a larger one would bring it near a singularity
_FARTHEST_CROSSING = 1e5  # in units of 1/(σ√T), on a side on which every moment is finite
_ALL = slice(None)
_LAST = slice(-1, None)


class Parameters(NamedTuple):
    """The parameters of the fast models that a smile fixes."""

    sigma: float
    rho: float
    gamma: float


class Shape(NamedTuple):
    """The law of N over a period of length T with constant parameters, which depends on just three numbers.

    They are `deviation` = σ√T, `rho` = ρ, and `spread` = γ/√T, the standard deviation of the clock X_T/T.
    """

    deviation: float
    rho: float
    spread: float

    @classmethod
    def of(cls, *, sigma: float, rho: float, gamma: float, length: float) -> "Shape":
        return cls(sigma * math.sqrt(length), rho, gamma / math.sqrt(length))

    def parameters(self, length: float) -> Parameters:
        """σ, ρ and γ for a period of this `length`. Rounding does not carry them past their limits."""
        root = math.sqrt(length)
        return Parameters(min(self.deviation / root, MAX_SIGMA), self.rho, min(self.spread * root, MAX_GAMMA))

    @property
    def leverage(self) -> float:
        """σργ. The mean of the close is the forward only while this is at most 1."""
        return self.deviation * self.rho * self.spread

    @property
    def tails(self) -> tuple[float, float]:
        """The lengths a and b of the tails of N: E exp(sN) is finite for s from -1/a to 1/b."""
        scale = self.deviation * self.spread
        difference = scale * (scale - 2 * self.rho)
        product = scale**2 * (1 - self.rho) * (1 + self.rho)
        longer = (abs(difference) + math.sqrt(difference**2 + 4 * product)) / 2
        shorter = product / longer if longer else 0.0
        return (longer, shorter) if difference > 0 else (shorter, longer)


class _Periods:
    """Consecutive periods, over which N has independent increments. Arrays hold one entry for each."""

    def __init__(self, shapes: Sequence[Shape]) -> None:
        self._last = shapes[-1]
        self._deviations, rhos, self._spreads = np.array(shapes, dtype=float).T
        self._leverages = self._deviations * rhos * self._spreads
        self._lefts, self._rights = np.array([shape.tails for shape in shapes]).T
        # The tails of the sum are the longest of any period. One that is missing gets a tiny length.
        least = math.hypot(*self._deviations) / _FARTHEST_CROSSING
        self.left = max(least, self._lefts.max())
        self.right = max(least, self._rights.max())

    def exponent(self, k: Array, s: Points) -> Points:
        """K(s) - (s - 1)k, with a row for each strike, where K(s) = log E exp(sN)."""
        return self._cumulants(s).sum(axis=-1) + (1 - s) * k[:, None]

    def curvature(self, s: Points) -> Points:
        """K''(s)."""
        scales = self._deviations * self._spreads
        variances = self._deviations**2 * (1 - self._leverages + scales**2 / 4)
        return (variances / self._roots(s) ** 3).sum(axis=-1)

    def gradient(self, s: Points) -> Points:
        """The derivatives of K(s) in the last period's log(deviation), rho and log(spread), stacked."""
        deviation, rho, spread = self._last
        cumulant = self._cumulants(s, _LAST)[..., 0]
        by_rho = deviation * spread * s * cumulant
        by_deviation = rho * by_rho + deviation**2 * s * (s - 1)
        by_spread = rho * by_rho + (spread * cumulant) ** 2
        return np.array([by_deviation, by_rho, by_spread]) / self._roots(s, _LAST)[..., 0]

    def _cumulants(self, s: Points, periods: slice = _ALL) -> Points:
        """Each period's part of K(s), along a new last axis. It is rationalised, and so holds at γ = 0."""
        denominators = 1 - self._leverages[periods] * s[..., None] + self._roots(s, periods)
        return self._deviations[periods] ** 2 * (s * (s - 1))[..., None] / denominators

    def _roots(self, s: Points, periods: slice = _ALL) -> Points:
        """The square root in each normal-inverse Gaussian exponent, √((1 - σργs)² - σ²γ²(s² - s))."""
        s = s[..., None]
        return np.sqrt((1 + self._lefts[periods] * s) * (1 - self._rights[periods] * s))


class Smile(NamedTuple):
    """The Black volatility times √maturity at each strike, and a row of its derivatives for each.

    The derivatives are in log(deviation), rho and log(spread) of the last period.
    """

    deviations: Array
    jacobian: Array


def smile(shapes: Sequence[Shape], k: Array) -> Smile:
    """The smile at the end of consecutive periods with these `shapes`.

    The price of an option is (1/2πi) ∫ exp(K(s) - (s - 1)k) / (s(s - 1)) ds, along a contour that runs
    upwards. That is a put if the contour crosses the real axis below 0, a call if above 1, and a call less
    the forward if between.
    """
    periods = _Periods(shapes)
    with np.errstate(all="ignore"):
        crossing = _crossing(periods, k)
        s, weights = _contour(periods, k, crossing)
        terms = weights * np.exp(periods.exponent(k, s)) / (s * (s - 1))
        integral = terms.sum(axis=1).imag
        slopes = (terms * periods.gradient(s)).sum(axis=2).imag

        # The residues at 0 and 1 turn the integral into the price of the option that is out of the money.
        side = np.where(k < 0, -1, 1)
        residues = side * (side * (crossing - 1) < 0) - side * (side * crossing < 0) * np.exp(k)
        deviations = time_value_volatility(k, 1.0, integral + residues)
        jacobian = (slopes / vega(k, deviations)).T
    return Smile(deviations, np.where(np.isfinite(jacobian), jacobian, 0))


def vega(k: Array, deviations: Array) -> Array:
    """The derivative of Black's price in volatility × √maturity, for a forward of 1."""
    return np.exp(-((k / deviations - deviations / 2) ** 2) / 2) / math.sqrt(2 * math.pi)


def _crossing(periods: _Periods, k: Array) -> Array:
    """For each strike, the real s at which the integrand is least, so that little of it cancels.

    The two branch points count as poles here, which keeps the contour clear of them.
    """
    s = np.concatenate([-_CROSSINGS / periods.left, _CROSSINGS, 1 + _CROSSINGS * (1 / periods.right - 1)])
    clearance = abs(s * (s - 1)) * (1 + periods.left * s) * (1 - periods.right * s)
    size = periods.exponent(k, s) - np.log(clearance)
    return s[np.fmin(size, np.inf).argmin(axis=1)]


def _contour(periods: _Periods, k: Array, crossing: Array) -> tuple[Points, Points]:
    """The nodes and weights on the upper half of a hyperbola through each `crossing`, one row a strike."""
    singularities = np.array([[-1 / periods.left], [0], [1], [1 / periods.right]])
    width = _BEND / np.sqrt(periods.curvature(crossing) + ((crossing - singularities) ** -2).sum(axis=0))

    def hyperbola(y: Array, lean: Array) -> Points:
        return crossing[:, None] + width[:, None] * (np.sin(lean) * (np.cosh(y) - 1) + _RISE * np.sinh(y))

    # A few probes tell to which side the integrand falls off, and how far the arms must reach.
    probes = hyperbola(_PROBES, np.array([[[-_LEAN]], [[_LEAN]]]))
    sizes = (periods.exponent(k, probes) - periods.exponent(k, crossing[:, None])).real
    on_left, on_right = np.fmax(sizes, _NEGLIGIBLE)
    leans_right = (on_right - on_left).sum(axis=1, keepdims=True) < 0
    counts = (np.where(leans_right, on_right, on_left) > _NEGLIGIBLE).any(axis=0)
    y = np.arange(_STEP / 2, _PROBES[counts].max(initial=0) + 1, _STEP)

    lean = np.where(leans_right, _LEAN, -_LEAN)
    tangents = width[:, None] * (np.sin(lean) * np.sinh(y) + _RISE * np.cosh(y))
    return hyperbola(y, lean), tangents * (_STEP / math.pi)
