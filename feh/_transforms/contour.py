"""Inversion of a Laplace transform, by the trapezoidal rule along a hyperbola through the saddle point."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from feh._laws.marginal import Complex, Marginal
from feh._transforms import crossings
from rcs._support.checks import Array

EPS = float(np.finfo(float).eps)
UNDERFLOW = -760.0  # a logarithm whose exponential is zero, with a margin

_BEND = math.tan(math.pi / 8)  # midway between the vertical and the angle at which a Gaussian stops decaying
_ENDS = np.geomspace(0.05, 120, 26)  # values of t at which the contour may end
_NEGLIGIBLE = 1e-18  # a share of the integrand at the crossing
_FAINTEST = -200.0  # its logarithm is held above this, since subnormal numbers are slow
_FIRST_NODES = 96  # which settle an ordinary smile at once
_MOST_NODES = _FIRST_NODES * 2**7
_AGREEMENT = 1e-12  # between two step sizes, relative to the integral of the modulus
_BLOCK = 256  # integrals that are done at once, which bounds the memory

# The first rule: its nodes as fractions of the contour, its weights, and these less those of twice the step.
_FRACTIONS = np.linspace(0, 1, _FIRST_NODES + 1)
_WEIGHTS = np.append(0.5, np.ones(_FIRST_NODES))
_LESS_COARSER = -_WEIGHTS * (-1.0) ** np.arange(_FIRST_NODES + 1)


class Factors(Protocol):
    """Some analytic functions of s. They are real on the real axis, and grow no faster than s²."""

    def __len__(self) -> int: ...

    def __call__(self, s: Complex) -> tuple[Complex, Array]:
        """The functions along a new first axis, and a bound on the error of each."""


class Integrals(NamedTuple):
    """Integrals and their errors in units of exp(`log_unit`), so that none underflows.

    The contour of each crosses the real axis at `crossing`, which tells the poles that it has passed.
    """

    value: Array
    error: Array
    log_unit: Array
    crossing: Array


def invert(
    law: Marginal,
    x: Array,
    poles: int,
    factors: Factors | None = None,
    floor: float = UNDERFLOW,
) -> Integrals:
    """(1/2πi)∫ exp(K(s) - sx) ds over 1, s or s(s - 1), for 0, 1 or 2 `poles`.

    With `factors`, the integrand is multiplied by each in turn, and the results gain a first axis. An
    integral whose logarithm is under `floor` is taken as zero.
    """
    count = () if factors is None else (len(factors),)
    # Off the support the contour recedes to infinity, and only residues remain.
    found = Integrals(
        value=np.zeros((*count, x.size)),
        error=np.zeros((*count, x.size)),
        log_unit=np.full(x.size, -np.inf),
        crossing=np.where(x <= law.support[0], -np.inf, np.inf),
    )
    (inside,) = ((law.support[0] < x) & (x < law.support[1])).nonzero()
    block = _BLOCK // math.prod(count)
    for start in range(0, inside.size, block):
        rows = inside[start : start + block]
        point, height = crossings.find(law, x[rows], poles)
        peak = height - x[rows] * point
        found.crossing[rows] = point
        found.log_unit[rows] = peak
        kept = peak > floor
        if kept.any():
            rows = rows[kept]
            integrand = _Integrand(law, poles, factors, x[rows], point[kept], height[kept])
            found.value[..., rows], found.error[..., rows] = _integrate(integrand)
    return found


class _Samples(NamedTuple):
    """The integrand at some nodes: the part that counts, its modulus, and a bound on its error."""

    terms: NDArray[np.floating]
    size: NDArray[np.floating]
    doubt: NDArray[np.floating]


@dataclass(frozen=True)
class _Hyperbolas:
    """Upper halves of hyperbolas s(t), t ≥ 0. Each array is a column with one row for each."""

    law: Marginal
    poles: int
    crossing: Array
    room: Array  # from the crossing to the nearest singularity
    direction: Array  # of the bend: -1 for left, 1 for right, 0 for none
    height: Array  # K at the crossing

    def trace(self, t: Array) -> tuple[Complex, Complex, Complex]:
        """s(t) - s(0), K(s(t)) - K(s(0)), and ds/dt over the denominator, scaled to be i at t = 0."""
        rise = self.room * np.sinh(t)
        # A clock known only on a half-plane needs a flatter contour, on which Re λ never falls.
        axis = self.law.axis
        radius = self.room if axis is None else np.clip(abs(self.crossing - axis), self.room, 1e150)
        arc = np.hypot(radius, rise)
        lean = _BEND * self.direction * rise
        offset = lean * rise / (arc + radius) + 1j * rise
        s = np.add(self.crossing, offset, dtype=complex)
        relative = crossings.denominator(self.crossing, self.poles) / crossings.denominator(s, self.poles)
        return offset, self.law.cumulant(s) - self.height, np.cosh(t) * (lean / arc + 1j) * relative


class _Integrand:
    """The integrand for each x. Neighbouring ones share a contour, and so the costly values of K."""

    def __init__(
        self,
        law: Marginal,
        poles: int,
        factors: Factors | None,
        x: Array,
        crossing: Array,
        height: Array,
    ) -> None:
        direction = np.sign(x - law.centre)
        first, self._contour_of = _distinct(crossing + 1j * direction)
        point = crossing[first, None]
        room = crossings.room(law, poles, point)
        self._contours = _Hyperbolas(law, poles, point, room, direction[first, None], height[first, None])
        self._factors = factors
        self._x = x[:, None]
        self._ends = self._find_ends()
        self._rounding = 4 * EPS * (3 + abs(height) + abs(x * crossing))[:, None]
        self.length = self._ends[self._contour_of, 0]
        self.unit = (room / (np.pi * crossings.denominator(point, poles)))[self._contour_of, 0]

    def sample(self, rows: slice | NDArray[np.intp], fractions: Array) -> _Samples:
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
            return _Samples(terms.imag, size, doubt)
        factors, errors = self._factors(self._contours.crossing + offset)
        gain = abs(factors)[:, own]
        return _Samples((terms * factors[:, own]).imag, size * gain, doubt * gain + size * errors[:, own])

    def _find_ends(self) -> Array:
        """For each contour, a t at which the integrand has faded for every x on it."""
        offset, exponent, speed = self._contours.trace(_ENDS)
        level = exponent.real + np.log(abs(speed))
        if self._factors is not None:
            level += 2 * np.log1p(abs(offset / self._contours.crossing))
        own = self._contour_of
        has_faded = level[own] - self._x * offset.real[own] < math.log(_NEGLIGIBLE)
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


def _integrate(integrand: _Integrand) -> tuple[Array, Array]:
    """The trapezoidal rule, which converges geometrically here, halving its step until it has settled."""
    nodes = _FIRST_NODES
    terms, size, doubt = integrand.sample(slice(None), _FRACTIONS)
    step = integrand.length / nodes
    value = step * (terms @ _WEIGHTS)
    change = step * abs(terms @ _LESS_COARSER)
    noise = step * (doubt @ _WEIGHTS) + _tail(terms, size, integrand.length)
    allowed = _AGREEMENT * step * (size @ _WEIGHTS) + noise

    while nodes < _MOST_NODES and (is_rough := change > allowed).any():
        rows = np.flatnonzero(np.atleast_2d(is_rough).any(axis=0))
        between = integrand.sample(rows, (np.arange(nodes) + 0.5) / nodes).terms.sum(axis=-1)
        nodes *= 2
        finer = value[..., rows] / 2 + between * integrand.length[rows] / nodes
        change[..., rows] = abs(finer - value[..., rows])
        value[..., rows] = finer
    error = change + noise
    is_known = np.isfinite(value) & (error >= 0)
    unit = integrand.unit
    return np.where(is_known, value * unit, 0), np.where(is_known, error * abs(unit), np.inf)


def _tail(terms: NDArray[np.floating], size: NDArray[np.floating], length: Array) -> Array | float:
    """What lies beyond the last node, if it decays as the second half of the contour did."""
    last = abs(terms[..., -1])
    is_alive = last > _NEGLIGIBLE * size.max(axis=-1) + 4 * EPS * size[..., -1]
    if not is_alive.any():
        return 0.0
    decay = np.log(np.maximum(abs(terms[..., _FIRST_NODES // 2]) / last, 1))
    return np.where(is_alive, last * length / decay, 0)
