"""The integrand of an inverse Laplace transform, along a hyperbola through its saddle point."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from feh._laws.marginal import Complex, Marginal
from feh._transforms import crossings
from rcs._support.checks import Array

EPS = float(np.finfo(float).eps)
NEGLIGIBLE = 1e-18  # a share of the integrand at the crossing

_BEND = math.tan(math.pi / 8)  # midway between the vertical and the angle at which a Gaussian stops decaying
_ENDS = np.geomspace(0.05, 120, 26)  # values of t at which the contour may end
_FAINTEST = -200.0  # the logarithm of the integrand is held above this, since subnormal numbers are slow


class Factors(Protocol):
    """Some analytic functions of s. They are real on the real axis, and grow no faster than s²."""

    def __len__(self) -> int: ...

    def __call__(self, s: Complex) -> tuple[Complex, Array]:
        """The functions along a new first axis, and a bound on the error of each."""


class Samples(NamedTuple):
    """The integrand at some nodes: the part that counts, its modulus, and a bound on its error."""

    terms: NDArray[np.floating]
    size: NDArray[np.floating]
    doubt: NDArray[np.floating]


@dataclass(frozen=True)
class _Hyperbolas:
    """Upper halves of hyperbolas s(t), t ≥ 0. Each array is a column with one row for each."""

    marginal: Marginal
    poles: int
    crossing: Array
    room: Array  # from the crossing to the nearest singularity
    direction: Array  # of the bend: -1 for left, 1 for right, 0 for none
    height: Array  # K at the crossing

    def trace(self, t: Array) -> tuple[Complex, Complex, Complex]:
        """s(t) - s(0), K(s(t)) - K(s(0)), and ds/dt over the denominator, scaled to be i at t = 0."""
        rise = self.room * np.sinh(t)
        # A clock known only on a half-plane needs a flatter contour, on which Re λ never falls.
        axis = self.marginal.axis
        radius = self.room if axis is None else np.clip(abs(self.crossing - axis), self.room, 1e150)
        arc = np.hypot(radius, rise)
        lean = _BEND * self.direction * rise
        offset = lean * rise / (arc + radius) + 1j * rise
        s = np.add(self.crossing, offset, dtype=complex)
        relative = crossings.denominator(self.crossing, self.poles) / crossings.denominator(s, self.poles)
        return offset, self.marginal.cumulant(s) - self.height, np.cosh(t) * (lean / arc + 1j) * relative


class Integrand:
    """The integrand for each x. Neighbouring ones share a contour, and so the costly values of K."""

    def __init__(
        self,
        marginal: Marginal,
        poles: int,
        factors: Factors | None,
        x: Array,
        crossing: Array,
        height: Array,
    ) -> None:
        direction = np.sign(x - marginal.centre)
        first, self._contour_of = _distinct(crossing + 1j * direction)
        point = crossing[first, None]
        room = crossings.room(marginal, poles, point)
        bend = direction[first, None]
        self._contours = _Hyperbolas(marginal, poles, point, room, bend, height[first, None])
        self._factors = factors
        self._x = x[:, None]
        self._ends = self._find_ends()
        self._rounding = 4 * EPS * (3 + abs(height) + abs(x * crossing))[:, None]
        self.length = self._ends[self._contour_of, 0]
        self.unit = (room / (np.pi * crossings.denominator(point, poles)))[self._contour_of, 0]

    def sample(self, rows: slice | NDArray[np.intp], fractions: Array) -> Samples:
        """The integrand for these rows of x, at some fractions of the way along each contour."""
        offset, exponent, speed = self._contours.trace(self._ends * fractions)
        own = self._contour_of[rows]
        phase = self._x[rows] * offset[own]
        exponent = exponent[own] - phase
        np.maximum(exponent.real, _FAINTEST, out=exponent.real)
        terms = np.multiply(np.exp(exponent), speed[own])
        size = abs(terms)
        doubt = size * (self._rounding[rows] + 4 * EPS * abs(phase.imag))
        if self._factors is None:
            return Samples(terms.imag, size, doubt)
        factors, errors = self._factors(self._contours.crossing + offset)
        gain = abs(factors)[:, own]
        return Samples((terms * factors[:, own]).imag, size * gain, doubt * gain + size * errors[:, own])

    def _find_ends(self) -> Array:
        """For each contour, a t at which the integrand has faded for every x on it."""
        offset, exponent, speed = self._contours.trace(_ENDS)
        level = exponent.real + np.log(abs(speed))
        if self._factors is not None:
            level += 2 * np.log1p(abs(offset / self._contours.crossing))
        own = self._contour_of
        has_faded = level[own] - self._x * offset.real[own] < math.log(NEGLIGIBLE)
        has_faded[:, -1] = True
        ends = np.zeros(self._contours.room.shape)
        np.maximum.at(ends[:, 0], own, _ENDS[has_faded.argmax(axis=1)])
        return ends


def _distinct(keys: Complex) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """One place of each distinct key, and which of these each key is."""
    if len(keys) == 1:
        return np.zeros(1, np.intp), np.zeros(1, np.intp)
    _, first, which = np.unique(keys, return_index=True, return_inverse=True)
    return first, which
