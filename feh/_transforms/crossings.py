"""Where a contour crosses the real axis: at the saddle point, which makes its integrand smallest."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from feh._laws.marginal import Complex, Marginal
from rcs._support.checks import Array

# The distances from a pole at which a crossing is tried. Close to it, the integrand varies only slowly.
_OFFSETS = np.exp(np.append(np.arange(-24, -3), np.arange(-3, 120, 0.2)))
_NARROWEST_GAP = 1e-9  # between a pole and the edge of the strip, relative to the offsets that are tried

# A candidate may be a tenth off the saddle, and then a hundredth of the integrand's logarithm is lost to
# cancellation. Below this logarithm, that is more than a digit, so the search is taken further.
_FAR_TAIL = -200.0
_ZOOM = np.linspace(0, 1, 17)
_ZOOMS = 6  # each narrows the search eightfold


class Crossings(NamedTuple):
    """A real `point` s for each x, and the cumulant K(s) there."""

    point: Array
    height: Array


def denominator(s: Array | Complex, poles: int) -> Array | Complex | float:
    """1, s or s(s - 1), for 0, 1 or 2 `poles`."""
    if poles == 2:
        return s * (s - 1)
    return s if poles else 1.0


def room(marginal: Marginal, poles: int, point: Array) -> Array:
    """The distance from each real point to the nearest pole, or edge of the strip. 0 always counts."""
    lower, upper = marginal.strip
    to_pole = np.minimum(abs(point), abs(point - 1)) if poles == 2 else abs(point)
    return np.minimum(to_pole, np.minimum(point - lower, upper - point))


def find(marginal: Marginal, x: Array, poles: int) -> Crossings:
    """For each x, a real s at which exp(K(s) - sx) over the denominator is close to its least."""
    candidates = _candidates(marginal, poles)
    height, cost = _cost(marginal, poles, candidates)
    best = _cheapest(cost, candidates, x)
    found = Crossings(candidates[best], height[best])
    is_far = found.height - x * found.point < _FAR_TAIL
    if is_far.any():
        neighbours = np.clip([best[is_far] - 1, best[is_far] + 1], 0, len(candidates) - 1)
        found.point[is_far], found.height[is_far] = _zoom(marginal, poles, x[is_far], *candidates[neighbours])
    return found


def _candidates(marginal: Marginal, poles: int) -> Array:
    """Increasing points of the strip, graded towards the poles and towards its edges."""
    lower, upper = marginal.strip

    def graded(width: float) -> Array:
        count = _OFFSETS.searchsorted(width / _NARROWEST_GAP) if width > _NARROWEST_GAP else 0
        return _OFFSETS[:count] / (1 + _OFFSETS[:count] / width)

    left = -graded(math.fabs(lower))[::-1]
    return np.concatenate([left, graded(1), 1 + graded(upper - 1)] if poles == 2 else [left, graded(upper)])


def _cost(marginal: Marginal, poles: int, points: Array) -> tuple[Array, Array]:
    """K at real points, and the logarithm of the integrand there for x = 0.

    The edges of the strip repel as poles do, since a contour that grazes one needs many nodes.
    """
    lower, upper = marginal.strip
    height = np.asarray(marginal.cumulant(points.astype(complex)).real, dtype=float)
    clearance = np.minimum(upper - points, points - lower) / abs(points)
    cost = height - np.log(np.abs(denominator(points, max(poles, 1))) * np.minimum(clearance, 1))
    cost[~np.isfinite(cost)] = np.inf
    return height, cost


def _cheapest(cost: Array, candidates: Array, x: Array) -> NDArray[np.intp]:
    """For each x, the index of the candidate c at which cost - cx is least. It rises with x."""
    first = (cost - x.min() * candidates).argmin()
    if len(x) == 1:
        return np.array([first])
    last = (cost - x.max() * candidates).argmin()
    between = slice(min(first, last), max(first, last) + 1)
    return between.start + (cost[between] - x[:, None] * candidates[between]).argmin(axis=1)


def _zoom(marginal: Marginal, poles: int, x: Array, low: Array, high: Array) -> Crossings:
    """The cheapest point between `low` and `high`, on ever finer grids."""
    rows = np.arange(len(x))
    for _ in range(_ZOOMS):
        points = low[:, None] + (high - low)[:, None] * _ZOOM
        height, cost = _cost(marginal, poles, points)
        best = (cost - x[:, None] * points).argmin(axis=1)
        low = points[rows, np.maximum(best - 1, 0)]
        high = points[rows, np.minimum(best + 1, len(_ZOOM) - 1)]
    return Crossings(points[rows, best], height[rows, best])
