"""Inversion of a Laplace transform along a hyperbola through the saddle point."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from feh._laws.marginal import Marginal
from rcs._support.checks import Array

EPS = float(np.finfo(float).eps)

_BEND = math.tan(math.pi / 8)  # midway between the vertical and the angle at which a Gaussian stops decaying
_OFFSETS = np.exp(np.arange(-24, 120, 0.2))  # of the candidate crossings from 0 and 1
_PROBES = np.geomspace(0.05, 120, 26)  # values of t at which the contour may end
_NEGLIGIBLE = 1e-18
_UNDERFLOW = -760.0
_FIRST_NODES, _MOST_NODES = 96, 96 * 2**7
_AGREEMENT = 1e-12  # between two step sizes, relative to the integral of the modulus
_ROWS = 256  # integrals done at once


def invert(law: Marginal, x: Array, poles: int) -> tuple[Array, Array, Array]:
    """(1/2πi)∫ exp(K(s) - sx) ds over 1, s or s(s - 1), for 0, 1 or 2 `poles`.

    Returns the value, its error, and the point at which each contour crosses the real axis, from which
    the caller adds the residues. The crossing makes the integrand smallest, so tails keep their digits.
    """
    candidates, room = _candidates(law, poles)
    height = law.cumulant(candidates + 0j).real
    # The edges of the strip repel like poles do, since a contour that grazes one needs many nodes.
    lower, upper = law.strip
    clearance = np.minimum(upper - candidates, candidates - lower) / abs(candidates)
    cost = height - np.log(abs(_denominator(candidates, max(poles, 1))) * np.minimum(clearance, 1))
    cost[~np.isfinite(cost)] = np.inf

    value, error, crossing = np.zeros((3, x.size))
    for start in range(0, x.size, _ROWS):
        rows = np.arange(start, min(start + _ROWS, x.size))
        best = _cheapest(cost, candidates, x[rows])
        crossing[rows] = candidates[best]
        peak = height[best] - x[rows] * candidates[best]
        rows, best, peak = (array[peak > _UNDERFLOW] for array in (rows, best, peak))
        # Neighbouring points share a contour, and so the costly values of K.
        keys, which = np.unique(3 * best + np.sign(x[rows] - law.centre).astype(int) + 1, return_inverse=True)
        index, direction = np.divmod(keys[:, None], 3)
        contours = _Contours(law, poles, candidates[index], room[index], direction - 1, height[index])
        value[rows], error[rows] = _integrate(contours, which, x[rows, None]) * np.exp(peak)
    return value, error, crossing


def _denominator(s: Any, poles: int) -> Any:
    return s * (s - 1) if poles == 2 else s if poles else 1.0


def _candidates(law: Marginal, poles: int) -> tuple[Array, Array]:
    """Real points graded towards the poles and the strip's edges, with their distance to the nearest."""
    lower, upper = law.strip
    gaps = [(0, lower), (0, 1), (1, upper)] if poles == 2 else [(0, lower), (0, upper)]
    points, room = [], []
    for start, end in gaps:
        width = abs(end - start)
        offsets = _OFFSETS[: np.searchsorted(_OFFSETS, 1e9 * width)] if width > 1e-9 else _OFFSETS[:0]
        offsets = offsets / (1 + offsets / width)
        points.append(start + math.copysign(1, end - start) * offsets)
        room.append(np.minimum(offsets, width - offsets))
    return np.concatenate(points), np.concatenate(room)


def _cheapest(cost: Array, candidates: Array, x: Array) -> Any:
    """For each x, the candidate c at which cost - cx is least."""
    low, high = cost - x.min() * candidates, cost - x.max() * candidates
    rival = np.argmin(low + high)
    useful = np.flatnonzero((low <= low[rival]) | (high <= high[rival]))  # the rest lose to it throughout
    return useful[np.argmin(cost[useful] - x[:, None] * candidates[useful], axis=1)]


@dataclass(frozen=True)
class _Contours:
    """Upper halves of hyperbolas s(t), t ≥ 0. Each array is a column with one row for each."""

    law: Marginal
    poles: int
    crossing: Array
    room: Array  # from the crossing to the nearest singularity
    direction: Array  # of the bend: -1 for left, 1 for right, 0 for none
    height: Array  # K at the crossing

    def trace(self, t: Array) -> tuple[Any, Any]:
        """s(t) - s(0), and the logarithm of the integrand for x = 0, scaled to be log(i) at t = 0."""
        rise = self.room * np.sinh(t)
        # A clock known only on a half-plane needs a flatter contour, on which Re λ never falls.
        axis = self.law.axis
        radius = self.room if axis is None else np.clip(abs(self.crossing - axis), self.room, 1e150)
        arc, bend = np.sqrt(radius**2 + rise**2), _BEND * self.direction
        shift = bend * rise**2 / (arc + radius) + 1j * rise
        s = self.crossing + shift
        factor = np.cosh(t) * (bend * rise / arc + 1j) / _denominator(s, self.poles)
        factor *= _denominator(self.crossing, self.poles)
        return shift, self.law.cumulant(s) - self.height + np.log(abs(factor)) + 1j * np.angle(factor)


def _integrate(contours: _Contours, which: Any, x: Array) -> Array:
    """The trapezoidal rule, which converges geometrically here, halving its step until it has settled."""
    shift, exponent = contours.trace(_PROBES)
    faded = exponent.real[which] - x * shift.real[which] < math.log(_NEGLIGIBLE)
    faded[:, -1] = True
    reach = np.zeros(contours.room.shape)
    np.maximum.at(reach[:, 0], which, _PROBES[np.argmax(faded, axis=1)])
    length = reach[which, 0]

    def terms_at(rows: Any, fractions: Array) -> tuple[Array, Array, Array]:
        """The imaginary part of the integrand, its modulus, and Im s."""
        shift, exponent = contours.trace(reach * fractions)
        on, rise = which[rows], shift.imag[which[rows]]
        size = np.exp(np.maximum(exponent.real[on] - x[rows] * shift.real[on], -200))
        return size * np.sin(exponent.imag[on] - x[rows] * rise), size, rise

    nodes = _FIRST_NODES
    terms, size, rise = terms_at(slice(None), np.arange(1, nodes + 1) / nodes)
    step = length / nodes
    value = step * (0.5 + terms.sum(axis=1))
    change = abs(value - step * (1 + 2 * terms[:, 1::2].sum(axis=1)))
    mass = step * (0.5 + size.sum(axis=1))
    exponents = abs(contours.height[which]) + abs(x * contours.crossing[which])
    rounding = 4 * EPS * (mass * (3 + exponents[:, 0]) + step * abs(x[:, 0]) * (size * rise).sum(axis=1))

    # Whatever lies beyond the last node is taken to decay as the second half of the contour did.
    last, middle = abs(terms[:, -1]), abs(terms[:, nodes // 2 - 1])
    tail = np.where(
        last > _NEGLIGIBLE + 4 * EPS * size[:, -1], last * length / np.log(np.maximum(middle / last, 1)), 0
    )

    while nodes < _MOST_NODES and (rows := np.flatnonzero(change > _AGREEMENT * mass + rounding + tail)).size:
        finer = terms_at(rows, (np.arange(nodes) + 0.5) / nodes)[0].sum(axis=1)
        nodes *= 2
        finer = value[rows] / 2 + finer * length[rows] / nodes
        value[rows], change[rows] = finer, abs(finer - value[rows])
    error = change + rounding + tail
    failed = ~np.isfinite(value) | np.isnan(error)
    scale = (contours.room / (np.pi * _denominator(contours.crossing, contours.poles)))[which, 0]
    return np.array([np.where(failed, 0, value) * scale, np.where(failed, np.inf, error) * abs(scale)])
