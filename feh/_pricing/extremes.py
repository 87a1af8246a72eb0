"""Mean highs and lows, as Choquet integrals of the capacity.

With d the logarithmic distance from a unit spot, E(high - exp(a))⁺ is the integral over d > a of exp(d)
times the probability of touching exp(d). The same holds for the low with the sign of d turned.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from feh import _transforms
from feh._claims import Extreme, Hit, Region
from feh._laws import Law
from feh._laws.marginal import Marginal
from feh._models import methods
from feh._models.settings import Settings
from rcs import Estimate
from rcs._support import checks
from rcs._support.checks import Array

MAX_MATURITIES = 1_000  # each takes its own solves

# A Clenshaw-Curtis rule on [0, 1]. It has a node at each end, so no steep front slips between two panels.
_DEGREE = 12
_NODES = (1 - np.cos(np.pi * np.arange(_DEGREE + 1) / _DEGREE)) / 2
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(2 * _NODES - 1, _DEGREE))
_WEIGHTS = np.array([0 if j % 2 else 1 / (1 - j * j) for j in range(_DEGREE + 1)]) @ _TO_SERIES

_FARTHEST = 200.0  # a distance whose exponential is still far from overflow
_LADDER = _FARTHEST / 2.0 ** np.arange(56, -1, -1)  # panels that halve down to the rounding of a price
# Edges that close in, from both sides, on the distance to which the drift alone leads. They are shares of it.
_AROUND_FRONT = 1 + np.outer([-1, 0, 1], 4.0 ** -np.arange(1, 7)).ravel()
_ORDERS = np.geomspace(1e3, 1e-9, 60)  # reciprocals of the exponents that are tried in Doob's inequality
_FAR_TAIL = 1e-3  # the probability beyond which the capacity is taken to follow the tail of the close
_FINEST_TOL = 1e-9  # that is asked of the solver for the sake of far barriers
_ROUNDS = 4  # of refinement, at the most
_PROGRESS = 0.7  # a round that leaves more than this share of the error is the last
_ROUNDING = 1e-14  # of a sum of some hundreds of terms

# The shares of `tol` that each part of the error may take before a round acts on it.
_SHARE_OF_SOLVER = 1 / 4
_SHARE_OF_PANEL = 1 / 40
_SHARE_OF_TAIL = 1 / 100
_TIGHTENING = 32  # the factor by which a round then lowers the solver's own `tol`
_ROUGH = 4  # a panel is cut only if the rule's error there is this many times the capacity's


def touch_of(spot: Array, sign: int, level: Array, maturity: float | Array) -> Hit:
    """The claim that pays if the high (`sign` 1) or the low (-1) gets to `level` by `maturity`."""
    lower = level if sign < 0 else None
    upper = level if sign > 0 else None
    return Hit(spot=spot, region=Region.beyond(lower, upper, np.zeros(1), np.expand_dims(maturity, -1)))


def extreme_by_quadrature(law: Law, claim: Extreme, settings: Settings) -> Estimate:
    """The mean amount by which the high or the low passes a level."""
    log_level = _transforms.log_return(claim.spot, claim.level, 0)
    distance = np.where(claim.spot > 0, claim.sign * log_level, np.inf)
    distance, maturity = np.broadcast_arrays(distance, claim.maturity)
    value = np.zeros(claim.shape)
    error = np.zeros(claim.shape)
    dates = np.unique(maturity)
    checks.count("the number of distinct maturities", len(dates), 0, MAX_MATURITIES)
    for date in dates:
        chosen = (maturity == date) & np.isfinite(distance)
        if date > 0 and chosen.any():
            side = _Side(law, claim.sign, float(date))
            value[chosen], error[chosen] = _refine(side, np.minimum(distance[chosen], _FARTHEST), settings)
    return Estimate(value, error, "solver") * claim.spot


@dataclass(frozen=True)
class _Side:
    """The prices above a unit spot (`sign` 1) or below it (-1), up to one maturity."""

    law: Law
    sign: int
    maturity: float

    @cached_property
    def marginal(self) -> Marginal:
        return self.law.marginal(self.maturity)

    def capacity(self, distances: Array, settings: Settings) -> Estimate:
        """The probability of getting as far as each distance."""
        level = np.exp(self.sign * distances)
        return methods.hitting(self.law, touch_of(np.ones(()), self.sign, level, self.maturity), settings)

    def edges(self, gap: float, tol: float) -> Array:
        """Panels graded towards the spot, where the capacity is a power, and to where drift alone leads."""
        ladder = np.append(gap, _LADDER[gap < _LADDER])
        is_negligible = self.doob_bound(ladder) < _SHARE_OF_TAIL * tol
        if is_negligible.any():
            ladder = ladder[: np.argmax(is_negligible) + 1]
        front = self.sign * (self.law.shift(self.maturity) + self.marginal.centre) * _AROUND_FRONT
        return np.union1d(np.append(ladder, 0), front[(front > 0) & (front < ladder[-1])])

    def doob_bound(self, distances: Array) -> Array:
        """A bound on the integral beyond each distance, from the maximal inequality for price**s."""
        lowest, highest = self.marginal.strip
        nearest, farthest = (1, highest) if self.sign > 0 else (0, lowest)
        with np.errstate(all="ignore"):
            s = nearest + self.sign / (_ORDERS + np.divide(1, abs(farthest - nearest)))
            growth = sum(
                np.maximum(law.cumulant(s + 0j, end - start).real, 0)
                + np.maximum(s * law.shift(end - start), 0)
                for start, end, law in self.law.pieces(self.maturity)
            )
            decay = self.sign * (s - 1)
            return np.fmin.reduce(np.exp(growth - decay * distances[:, None]) / decay, axis=1, initial=np.inf)

    def tail(self, distances: Array, capacity: Estimate) -> tuple[Array, Array]:
        """The integral beyond each distance and its error, given the capacity there.

        It lies between the vanilla and Doob's bound. Far out, the capacity is also a slowly varying
        multiple of the close's own tail, and then the integral is about that multiple of the vanilla.
        """
        k = self.sign * distances
        vanilla = _transforms.vanilla(self.law, self.sign, k, self.maturity)
        close = (_transforms.sf if self.sign > 0 else _transforms.cdf)(self.law, k, self.maturity).value
        bound = self.doob_bound(distances)
        if self.sign < 0:
            bound = np.minimum(bound, (capacity.value + capacity.error) * np.exp(k))
        with np.errstate(all="ignore"):
            ratio = capacity.value / close
            doubt = capacity.error / close
            halfway = np.maximum(np.searchsorted(distances, distances / 2) - 1, 0)
            nearer = np.array([halfway, halfway[halfway]])  # the edges at a half and at a quarter of the way
            variation = (abs(ratio - ratio[nearer]) + doubt[nearer]).max(axis=0)
            guess = np.fmax(np.fmin(ratio * vanilla.value, bound), vanilla.value)
            likely = np.where(close < _FAR_TAIL, 2 * (variation + doubt) * vanilla.value, np.inf)
        return guess, np.fmin(np.maximum(bound - guess, guess - vanilla.value), likely) + vanilla.error


class _Panels(NamedTuple):
    """The capacity at the nodes between successive edges, and the integral over each such panel."""

    edges: Array
    nodes: Array
    capacity: Estimate
    integrals: Array
    noise: Array  # the error that comes from the capacity
    truncation: Array  # the error that comes from the rule


def _refine(side: _Side, distances: Array, settings: Settings) -> tuple[Array, Array]:
    """Integrate from each distance outwards, with more panels and a finer solver until `tol` is met."""
    tol = settings.tol
    # Barriers next to the spot are dear to solve. This gap costs tol/8 if 1 - capacity ≈ √(d/deviation).
    deviation = float(side.law.deviation(side.maturity))
    gap = max(min(np.cbrt(tol**2 / 16 * deviation), deviation / 1000), tol / 1000)
    edges = distances
    best = np.zeros_like(distances)
    least = np.full_like(distances, np.inf)
    for _ in range(_ROUNDS):
        panels = _solve(side, np.union1d(edges, side.edges(gap, tol)), gap, settings)
        value, error = _add_up(side, panels, distances)
        has_stalled = error.max() > _PROGRESS * least.max()
        best = np.where(error < least, value, best)
        least = np.minimum(error, least)
        if has_stalled or least.max() <= tol:
            break
        from_solver = least.max() - panels.truncation.sum() - panels.noise[panels.edges[1:] <= gap].sum()
        if from_solver > _SHARE_OF_SOLVER * tol:
            settings = replace(settings, tol=max(settings.tol / _TIGHTENING, min(tol, _FINEST_TOL)))
        is_rough = panels.truncation > _ROUGH * panels.noise + _SHARE_OF_PANEL * tol
        edges = np.union1d(panels.edges, panels.nodes[is_rough, 1:-1])
        gap = min(gap, tol / 2)
    return best, least


def _solve(side: _Side, edges: Array, gap: float, settings: Settings) -> _Panels:
    widths = np.diff(edges)
    nodes = edges[:-1, None] + widths[:, None] * _NODES
    capacity = side.capacity(np.maximum(nodes, gap), settings)
    # Within the gap, the capacity lies between its value at the far end and 1.
    unknown = (edges[1:, None] <= gap) * (1 - capacity.value) / 2
    capacity = capacity + Estimate(unknown, unknown, capacity.method)
    integrand = capacity * np.exp(side.sign * nodes) * widths[:, None]
    truncation = abs(integrand.value @ _TO_SERIES[-2:].T).sum(axis=1)
    return _Panels(edges, nodes, capacity, integrand.value @ _WEIGHTS, integrand.error @ _WEIGHTS, truncation)


def _add_up(side: _Side, panels: _Panels, distances: Array) -> tuple[Array, Array]:
    """Sum the panels beyond each distance, and hand over to the tail where that costs least error.

    Above the spot, exp(d) magnifies the solver's error, so the last edge is not always the best place.
    """
    count = len(panels.nodes)
    # The edges are the first node of each panel, and the last node of the last.
    at_edges = panels.capacity[[*range(count), -1], [0] * count + [-1]]
    tail, tail_error = side.tail(panels.edges, at_edges)
    sums = np.append(0, np.cumsum(panels.integrals))
    errors = np.append(0, np.cumsum(panels.noise + panels.truncation))
    total = errors + tail_error
    # The best end at or after each edge is the next one that beats all those after it.
    records = np.flatnonzero(total == np.minimum.accumulate(total[::-1])[::-1])
    first = np.searchsorted(panels.edges, distances)
    last = records[np.searchsorted(records, first)]
    return sums[last] - sums[first] + tail[last], total[last] - errors[first] + _ROUNDING * sums[last]
