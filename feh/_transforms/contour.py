"""Inversion of a Laplace transform along a hyperbola through the saddle point."""

import math
from typing import Any

import numpy as np

from feh._transforms.laws import Law
from rcs._checks import Array

EPS = float(np.finfo(float).eps)

_BEND = math.tan(math.pi / 8)  # midway between the vertical and the angle at which a Gaussian stops decaying
_OFFSETS = np.exp(np.arange(-24, 120, 0.2))  # of the candidate crossings from 0 and 1
_PROBES = np.geomspace(0.05, 120, 26)  # values of t at which the contour may end
_NEGLIGIBLE = 1e-18
_UNDERFLOW = -760.0
_FIRST_NODES, _MOST_NODES = 96, 96 * 2**8
_AGREEMENT = 1e-12  # between two step sizes, relative to the integral of the modulus
_ROWS = 128  # integrals done at once


def invert(law: Law, x: Array, poles: int) -> tuple[Array, Array, Array]:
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
        best = np.argmin(cost - x[rows, None] * candidates, axis=1)
        crossing[rows] = candidates[best]
        peak = height[best] - x[rows] * candidates[best]
        rows, best, peak = (array[peak > _UNDERFLOW] for array in (rows, best, peak))
        contours = np.array([x[rows], candidates[best], room[best], peak])[:, :, None]
        value[rows], error[rows] = _integrate(law, poles, contours) * np.exp(peak)
    return value, error, crossing


def _denominator(s: Any, poles: int) -> Any:
    return s * (s - 1) if poles == 2 else s if poles else 1.0


def _candidates(law: Law, poles: int) -> tuple[Array, Array]:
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


def _integrand(law: Law, poles: int, contours: Array, t: Array) -> tuple[Any, Any]:
    """The integrand in t, scaled down by its peak, and the points s(t)."""
    x, crossing, room, peak = contours
    rise, speed = room * np.sinh(t), room * np.cosh(t)
    # A clock known only on a half-plane needs a flatter contour, on which Re λ never falls.
    radius = room if law.axis is None else np.clip(abs(crossing - law.axis), room, 1e150)
    arc, bend = np.sqrt(radius**2 + rise**2), _BEND * np.sign(x - law.centre)
    s = crossing + bend * rise**2 / (arc + radius) + 1j * rise
    return np.exp(law.cumulant(s) - s * x - peak) * (speed * (bend * rise / arc + 1j)) / _denominator(
        s, poles
    ), s


def _integrate(law: Law, poles: int, contours: Array) -> Array:
    """The trapezoidal rule, which converges geometrically here, halving its step until it has settled."""
    x, crossing, room, peak = contours
    first = room / _denominator(crossing, poles)
    faded = abs(_integrand(law, poles, contours, _PROBES)[0]) < _NEGLIGIBLE * abs(first)
    faded[:, -1] = True
    reach = _PROBES[np.argmax(faded, axis=1), None]

    def sums(rows: Any, fractions: Array) -> tuple[Array, Array, Array]:
        terms, s = _integrand(law, poles, contours[:, rows], reach[rows] * fractions)
        size = abs(terms)
        rounding = size * (8 + 2 * abs(peak[rows]) + 2 * abs(s * x[rows]))
        return terms.imag, size.sum(axis=1), EPS * rounding.sum(axis=1)

    nodes = _FIRST_NODES
    terms, mass, rounding = sums(slice(None), np.arange(1, nodes + 1) / nodes)
    step = reach[:, 0] / (np.pi * nodes)
    value = step * (first[:, 0] / 2 + terms.sum(axis=1))
    change = abs(value - step * (first[:, 0] + 2 * terms[:, 1::2].sum(axis=1)))
    mass, rounding = step * (mass + abs(first[:, 0])), step * (rounding + 8 * EPS * abs(first[:, 0]))

    # Whatever lies beyond the last node is taken to decay as the second half of the contour did.
    last, middle = abs(terms[:, -1]), abs(terms[:, nodes // 2 - 1])
    tail = np.where(last > _NEGLIGIBLE * mass, last * reach[:, 0] / np.log(np.maximum(middle / last, 1)), 0)

    while nodes < _MOST_NODES and (rows := np.flatnonzero(change > _AGREEMENT * mass + rounding)).size:
        finer = sums(rows, (np.arange(nodes) + 0.5) / nodes)[0].sum(axis=1)
        nodes *= 2
        finer = value[rows] / 2 + finer * reach[rows, 0] / (np.pi * nodes)
        value[rows], change[rows] = finer, abs(finer - value[rows])
    error = change + rounding + tail
    failed = ~np.isfinite(value) | np.isnan(error)
    return np.array([np.where(failed, 0, value), np.where(failed, np.inf, error)])
