"""Expected highs and lows, as Choquet integrals of the capacity.

With d the logarithmic distance from a unit spot, E(H - exp(a))⁺ is the integral over d > a of
exp(d)·capacity(above(exp(d))), and likewise for the low with the signs of d turned.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from feh import _transforms
from feh._laws.marginal import Marginal
from feh._models import Model, above, below
from rcs._support import checks
from rcs._support.checks import Array
from rcs._support.estimate import Estimate

MAX_MATURITIES = 1_000  # each takes its own solves

# A Clenshaw-Curtis rule on [0, 1]. It has a node at each end, so no steep front slips between two panels.
_DEGREE = 12
_NODES = (1 - np.cos(np.pi * np.arange(_DEGREE + 1) / _DEGREE)) / 2
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(2 * _NODES - 1, _DEGREE))
_WEIGHTS = np.array([0 if j % 2 else 1 / (1 - j * j) for j in range(_DEGREE + 1)]) @ _TO_SERIES

_FARTHEST = 200.0
_LADDER = _FARTHEST / 2.0 ** np.arange(56, -1, -1)
_FINEST_TOL = 1e-9  # that is asked of the solver for the sake of far barriers
_ROUNDS = 4


def require_finite_high(model: Model, maturity: Any) -> None:
    """Refuse a model whose excursions reach a high level y with a chance that is not integrable in y."""
    model.law.require_finite_high(maturity * (np.asarray(model.spot) > 0))


class Law(NamedTuple):
    """A model with a unit spot, and the law of its close at one maturity."""

    p: Model
    maturity: float
    marginal: Marginal


def extreme_by_quadrature(model: Any, side: int, distance: Any, maturity: Any, tol: float) -> Estimate:
    """E(H - level)⁺ (`side` 1) or E(level - L)⁺ (`side` -1) over the spot.

    The level is spot·exp(side·distance).
    """
    distances, maturities = np.broadcast_arrays(distance, maturity)
    value, error = np.zeros(distances.shape), np.zeros(distances.shape)
    dates = np.unique(maturity)
    checks.count("the number of distinct maturities", len(dates), 0, MAX_MATURITIES)
    for date in dates:
        chosen = (maturities == date) & np.isfinite(distances)
        if date > 0 and chosen.any():
            law = Law(replace(model, spot=1.0), float(date), model.law.marginal(float(date)))
            value[chosen], error[chosen] = _refine(law, side, np.minimum(distances[chosen], _FARTHEST), tol)
    return Estimate(value, error, "solver")


def _refine(law: Law, side: int, distances: Array, tol: float) -> tuple[Array, Array]:
    """Integrate from each distance outwards, with more panels and a finer solver until `tol` is met."""
    # Barriers next to the spot are dear to solve. This gap costs tol/8 if 1 - capacity ≈ √(d/deviation).
    deviation = float(law.p.law.deviation(law.maturity))
    gap = max(min(np.cbrt(tol**2 / 16 * deviation), deviation / 1000), tol / 1000)
    edges, solver_tol = distances, tol
    best, least = np.zeros_like(distances), np.full_like(distances, np.inf)
    for _ in range(_ROUNDS):
        edges = np.union1d(edges, _edges(law, side, gap, tol))
        panels = _Panels.solve(law, side, edges, gap, solver_tol)
        value, error = _add_up(law, side, panels, distances)
        stalled = error.max() > 0.7 * least.max()
        best, least = np.where(error < least, value, best), np.minimum(error, least)
        if stalled or least.max() <= tol:
            break
        rough = panels.truncation > 4 * panels.noise + tol / 40
        if least.max() - panels.truncation.sum() - panels.noise[edges[1:] <= gap].sum() > tol / 4:
            solver_tol = max(solver_tol / 32, min(tol, _FINEST_TOL))
        edges, gap = np.union1d(edges, panels.nodes[rough, 1:-1]), min(gap, tol / 2)
    return best, least


def _edges(law: Law, side: int, gap: float, tol: float) -> Array:
    """Panels graded towards the spot, where the capacity is a power, and towards where drift alone leads."""
    ladder = np.append(gap, _LADDER[gap < _LADDER])
    negligible = _doob(law, side, ladder) < tol / 100
    ladder = ladder[: np.argmax(negligible) + 1] if negligible.any() else ladder
    front = side * (law.p.law.shift(law.maturity) + law.marginal.centre)
    near_front = front * (1 + np.outer([-1, 0, 1], 4.0 ** -np.arange(1, 7)).ravel())
    return np.union1d(np.append(ladder, 0), near_front[(near_front > 0) & (near_front < ladder[-1])])


class _Panels(NamedTuple):
    """The capacity at the nodes between successive edges, and the integral over each such panel."""

    edges: Array
    nodes: Array
    capacity: Estimate
    integrals: Array
    noise: Array  # the error that comes from the capacity
    truncation: Array  # the error that comes from the rule

    @classmethod
    def solve(cls, law: Law, side: int, edges: Array, gap: float, tol: float) -> "_Panels":
        widths = np.diff(edges)
        nodes = edges[:-1, None] + widths[:, None] * _NODES
        model, half_line = law.p, above if side > 0 else below
        capacity = model.capacity(half_line(np.exp(side * np.maximum(nodes, gap)), law.maturity), tol=tol)
        # Within the gap, the capacity lies between its value at the far end and 1.
        unknown = (edges[1:, None] <= gap) * (1 - capacity.value) / 2
        capacity = capacity + Estimate(unknown, unknown, capacity.method)
        integrand = capacity * np.exp(side * nodes) * widths[:, None]
        truncation = abs(integrand.value @ _TO_SERIES[-2:].T).sum(axis=1)
        return cls(edges, nodes, capacity, integrand.value @ _WEIGHTS, integrand.error @ _WEIGHTS, truncation)


def _add_up(law: Law, side: int, panels: _Panels, distances: Array) -> tuple[Array, Array]:
    """Sum the panels beyond each distance, and hand over to the tail where that costs least error.

    Above the spot, exp(d) magnifies the solver's error, so the last edge is not always the best place.
    """
    at_edges = (np.append(a[:, 0], a[-1, -1]) for a in (panels.capacity.value, panels.capacity.error))
    tail, tail_error = _tail(law, side, panels.edges, *at_edges)
    sums = np.append(0, np.cumsum(panels.integrals))
    errors = np.append(0, np.cumsum(panels.noise + panels.truncation))
    total = errors + tail_error
    # The best end at or after each edge is the next one that beats all those after it.
    records = np.flatnonzero(total == np.minimum.accumulate(total[::-1])[::-1])
    first = np.searchsorted(panels.edges, distances)
    last = records[np.searchsorted(records, first)]
    return sums[last] - sums[first] + tail[last], total[last] - errors[first] + 1e-14 * sums[last]


def _doob(law: Law, side: int, distances: Array) -> Array:
    """A bound on the integral beyond each distance, from the maximal inequality for exp(sz)."""
    start, end = (1, law.marginal.strip[1]) if side > 0 else (0, law.marginal.strip[0])
    with np.errstate(all="ignore"):
        s = start + side / (np.geomspace(1e3, 1e-9, 60) + np.divide(1, abs(end - start)))
        growth = np.maximum(law.marginal.cumulant(s + 0j).real + s * law.p.law.shift(law.maturity), 0)
        rates = side * (s - 1)
        return np.fmin.reduce(np.exp(growth - rates * distances[:, None]) / rates, axis=1, initial=np.inf)


def _tail(law: Law, side: int, distances: Array, capacity: Array, error: Array) -> tuple[Array, Array]:
    """The integral beyond each distance, and its error.

    It lies between the vanilla and Doob's bound. Far out, the capacity is also a slowly varying multiple
    of the close's own tail, and then the integral is about that multiple of the vanilla.
    """
    k, option = side * distances, "call" if side > 0 else "put"
    vanilla = _transforms.vanilla(law.p.law, option, k, law.maturity)
    close = (_transforms.sf if side > 0 else _transforms.cdf)(law.p.law, k, law.maturity).value
    bound = _doob(law, side, distances)
    if side < 0:
        bound = np.minimum(bound, (capacity + error) * np.exp(k))
    with np.errstate(all="ignore"):
        ratio, doubt = capacity / close, error / close
        earlier = np.maximum(np.searchsorted(distances, distances / 2) - 1, 0)
        variation = np.maximum(*(abs(ratio - ratio[j]) + doubt[j] for j in (earlier, earlier[earlier])))
        guess = np.fmax(np.fmin(ratio * vanilla.value, bound), vanilla.value)
        likely = np.where(close < 1e-3, 2 * (variation + doubt) * vanilla.value, np.inf)
    return guess, np.fmin(np.maximum(bound - guess, guess - vanilla.value), likely) + vanilla.error
