"""Expected highs and lows, as Choquet integrals of the capacity.

With d the logarithmic distance from a unit spot, E(H - exp(a))⁺ is the integral over d > a of
exp(d)·capacity(above(exp(d))), and likewise for the low with the signs of d turned.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from feh import _transforms
from feh._models import Model, above, below
from feh._parameters import FastParameters, SubordinatedParameters
from feh._transforms.laws import Law, law_at
from rcs._checks import Array
from rcs._estimate import Estimate

_DEGREE = 12
_NODES = (1 - np.cos(np.pi * np.arange(_DEGREE + 1) / _DEGREE)) / 2  # with both ends, so no front slips by
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(2 * _NODES - 1, _DEGREE))
_WEIGHTS = np.array([0 if j % 2 else 1 / (1 - j * j) for j in range(_DEGREE + 1)]) @ _TO_SERIES
_FARTHEST = 200.0
_FINEST_TOL = 1e-9  # that is asked of the solver for the sake of far barriers
_ROUNDS = 4


def require_finite_high(model: Model, maturity: Any) -> None:
    """Refuse a model whose excursions reach a high level y with a chance that is not integrable in y."""
    if not (model.excursions and model.sigma and np.any(model.spot * maturity)):
        return
    if isinstance(model, FastParameters) and (product := model.sigma * model.rho * model.gamma) >= 1:
        raise ValueError(
            "this lookback's price is infinite: the high has a mean only if sigma·rho·gamma < 1, "
            f"got {product:g}. It is finite under model.without_excursions()"
        )
    if isinstance(model, SubordinatedParameters) and model._growth == 0 and model.clock.has_exponent:
        rates = np.array([1e-100, 1e-50], dtype=complex)
        finer, coarser = np.real(
            model.clock.laplace_exponent(rates) / rates
        )  # both the mean, if there is one
        if finer > coarser * (1 + 1e-6):
            raise ValueError(
                f"this lookback's price is infinite: the high has no mean, since {model.clock!r} has none. "
                "It is finite for theta < -sigma²/2, and under model.without_excursions()"
            )


def extreme_by_quadrature(model: Model, side: int, distance: Any, maturity: Any, tol: float) -> Estimate:
    """E(H - level)⁺ (`side` 1) or E(level - L)⁺ (`side` -1) over the spot.

    The level is spot·exp(side·distance).
    """
    distances, maturities = np.broadcast_arrays(distance, maturity)
    value, error = np.zeros(distances.shape), np.zeros(distances.shape)
    for each in np.unique(maturity):
        chosen = (maturities == each) & np.isfinite(distances)
        if each > 0 and chosen.any():
            law = law_at(replace(model, spot=1.0), float(each))
            value[chosen], error[chosen] = _integrate(law, side, distances[chosen], tol)
    return Estimate(value, error, "solver")


def _integrate(law: Law, side: int, distances: Array, tol: float) -> tuple[Array, Array]:
    """Add up panels from each distance outwards, and hand over to the tail where that costs least error."""
    distances = np.minimum(distances, _FARTHEST)
    edges = _edges(law, side, tol)
    # Above the spot, exp(d) magnifies the error of the capacity.
    inner_tol = max(tol / 4 / math.exp(max(side, 0) * edges[-1]), min(tol / 4, _FINEST_TOL), 1e-14)
    edges = np.union1d(edges, distances)
    for _ in range(_ROUNDS):
        ends, widths = edges, np.diff(edges)
        nodes = edges[:-1, None] + widths[:, None] * _NODES
        capacity = law.p.capacity(
            (above if side > 0 else below)(np.exp(side * nodes), law.maturity), tol=inner_tol
        )
        integrand = capacity * np.exp(side * nodes)
        noise = widths * (integrand.error @ _WEIGHTS)
        truncation = widths * abs(integrand.value @ _TO_SERIES[-2:].T).sum(axis=1)
        rough = truncation > 4 * noise + tol / 40
        if not rough.any():
            break
        edges = np.union1d(edges, nodes[rough, 1:-1])

    at_ends = Estimate(*(np.append(a[:, 0], a[-1, -1]) for a in (capacity.value, capacity.error)), "solver")
    tail, tail_error = _tail(law, side, ends, at_ends)
    sums, errors = (
        np.append(0, np.cumsum(a)) for a in (widths * (integrand.value @ _WEIGHTS), noise + truncation)
    )
    total = errors + tail_error
    # The best end at or after each edge is the next one that beats all those after it.
    records = np.flatnonzero(total == np.minimum.accumulate(total[::-1])[::-1])
    first = np.searchsorted(ends, distances)
    last = records[np.searchsorted(records, first)]
    return sums[last] - sums[first] + tail[last], total[last] - errors[first] + 1e-14 * sums[last]


def _edges(law: Law, side: int, tol: float) -> Array:
    """Panels graded towards the spot, where the capacity is a power, and towards where drift alone leads."""
    ladder = np.geomspace(1e-7, _FARTHEST, 32)
    negligible = _doob(law, side, ladder) < tol / 100
    ladder = ladder[: np.argmax(negligible) + 1] if negligible.any() else ladder
    front = side * (law.p.drift * law.maturity + law.centre)
    near_front = front * (1 + np.outer([-1, 0, 1], 4.0 ** -np.arange(1, 7)).ravel())
    return np.union1d(np.append(ladder, 0), near_front[(near_front > 0) & (near_front < ladder[-1])])


def _doob(law: Law, side: int, distances: Array) -> Array:
    """A bound on the integral beyond each distance, from the maximal inequality for exp(sz)."""
    start, end = (1, law.strip[1]) if side > 0 else (0, law.strip[0])
    with np.errstate(all="ignore"):
        s = start + side / (np.geomspace(1e3, 1e-9, 60) + np.divide(1, abs(end - start)))
        growth = np.maximum(law.cumulant(s + 0j).real + s * law.p.drift * law.maturity, 0)
        rates = side * (s - 1)
        return np.fmin.reduce(np.exp(growth - rates * distances[:, None]) / rates, axis=1, initial=np.inf)


def _tail(law: Law, side: int, distances: Array, capacity: Estimate) -> tuple[Array, Array]:
    """The integral beyond each distance, and its error.

    It lies between the vanilla and Doob's bound. Far out, the capacity is also a slowly varying multiple
    of the close's own tail, and then the integral is about that multiple of the vanilla.
    """
    k, option = side * distances, "call" if side > 0 else "put"
    vanilla = _transforms.vanilla(law.p, option, k, law.maturity)
    close = (_transforms.sf if side > 0 else _transforms.cdf)(law.p, k, law.maturity).value
    bound = _doob(law, side, distances)
    if side < 0:
        bound = np.minimum(bound, (capacity.value + capacity.error) * np.exp(k))
    with np.errstate(all="ignore"):
        ratio, doubt = capacity.value / close, capacity.error / close
        earlier = np.maximum(np.searchsorted(distances, distances / 2) - 1, 0)
        variation = np.maximum(*(abs(ratio - ratio[j]) + doubt[j] for j in (earlier, earlier[earlier])))
        guess = np.fmax(np.fmin(ratio * vanilla.value, bound), vanilla.value)
        likely = np.where(close < 1e-3, 2 * (variation + doubt) * vanilla.value, np.inf)
    return guess, np.fmin(np.maximum(bound - guess, guess - vanilla.value), likely) + vanilla.error
