"""From claims in prices to sheets in log-prices, and back."""

from typing import NamedTuple

import numpy as np

from feh._claims import Hit, Survival
from feh._laws import Law
from feh._laws.generators import appreciable
from feh._laws.piecewise import breaks
from feh._solver.elements.sheet import Sheet, greatest_payment, holds, levels_of
from feh._solver.elements.trades import solve_sheet
from feh._solver.term_sheets.certain import hit_along_forward, hit_at_zero
from feh._solver.term_sheets.groups import Group, groups_of
from feh._solver.term_sheets.measure import Measure, discount_factor
from feh._solver.threads import single_blas_thread
from rcs import Estimate
from rcs._support import checks
from rcs._support.checks import Array

MAX_RECTANGLES = 4  # that count as an ordinary trade, for which there are quicker methods
MAX_SIDES = 20_000  # rectangles, or vertices of other sets: enough for two barriers on 10,000 dates
MAX_LEVELS = 8  # of barriers at one time. The mesh is graded into each, and its cost is cubic

_RISK_SHARE = 1 / 200  # of the tolerance, that each cut of the range of prices may cost
_CUTS = 6  # on each side: the tube of barriers, the mesh's reach, and its way back
_FARTHEST_STRIKE = 700.0  # from the spot, in the log-price


class Means(NamedTuple):
    """Each trade's mean of a sheet's payoff, with its error.

    A trade that `is_clear` cannot reach the region, and has the value 1 whatever its payoff.
    """

    value: Array
    error: Array
    is_clear: np.ndarray


def is_needed(law: Law, claim: Hit | Survival) -> bool:
    """Whether the claim is more than a few rectangles under constant parameters."""
    region = claim.region
    horizon = region.horizon if isinstance(claim, Hit) else claim.maturity.max(initial=0)
    if isinstance(claim, Hit) and any(breaks(claim.discount) < horizon):
        return True
    return len(law.pieces(horizon)) > 1 or region.count > MAX_RECTANGLES or not region.rest.is_empty


def obstacle(law: Law, claim: Hit | Survival) -> str | None:
    """What the solver cannot take in such a claim, if anything."""
    region = claim.region
    generators = [piece.law.generator() for piece in law.pieces(region.horizon)]
    if any(generator.levy is None for generator in generators):
        return "the classical Heston model, with dates, a moving barrier or changing rates"
    checks.count("the number of rectangles in region", region.count, 0, MAX_SIDES)
    is_connected = all(generator.excursions for generator in generators)
    is_line = (region.low == region.high) & (region.low > 0) & (region.start < region.end)
    if region.rest.is_empty and (is_connected or not is_line.any()) and _has_few_levels(claim):
        return None

    measure = _measure(law, claim)
    for group in groups_of(claim, _horizons(claim)):
        checks.count("the number of sides of region", len(group.outline.edges), 0, 2 * MAX_SIDES)
        spot = group.spot[(group.spot > 0) & ~holds(group.outline.at(0), group.spot)]
        if len(spot) and group.horizon > 0 and (found := _obstacle_in(group, measure, spot)):
            return found
    return None


def hitting(law: Law, claim: Hit, tol: float) -> Estimate:
    """The mean of a discounted payment at the first hit of the region."""
    measure = _measure(law, claim)
    means = _means(measure, claim, None, tol)
    most = greatest_payment(measure.legs(claim.region.horizon))
    value = np.clip(1 - means.value, 0, most).reshape(claim.shape)
    paid = Estimate(value, np.minimum(means.error, most).reshape(claim.shape), "solver")
    return paid * claim.spot if claim.asset else paid


def surviving(law: Law, claim: Survival, vanilla: Estimate, tol: float) -> Estimate:
    """The part of a `vanilla`'s mean payoff that is earned while the set misses the region.

    A put is measured in units of its strike and a call in units of the asset, so that both are bounded.
    """
    growth = law.mean(claim.maturity) if claim.sign > 0 else np.ones(1)
    unit = claim.spot * growth if claim.sign > 0 else claim.strike
    strike = np.broadcast_to(claim.strike, claim.shape).ravel()
    means = _means(_measure(law, claim), claim, strike, tol / growth.max(initial=1))
    value, error, is_clear = (array.reshape(claim.shape) for array in means)
    value = np.where(is_clear, vanilla.value, np.clip(value * unit, 0, vanilla.value))
    return Estimate(value, np.minimum(error * unit, vanilla.value) + vanilla.error, "solver")


def _obstacle_in(group: Group, measure: Measure, spot: Array) -> str | None:
    legs = measure.legs(group.horizon)
    if not any(leg.law.sigma for leg in legs):
        slopes = any(edge.first != edge.last for edge in group.outline.edges)
        return "a barrier that moves, under a model without volatility" if slopes else None
    barriers = group.barriers(legs, spot, risk=1e-9)
    if barriers is None:
        return "a region with two barriers that do not move in proportion"
    if any(len(levels_of(watch.bands + watch.date)) > MAX_LEVELS for watch in barriers.watches):
        return f"a region with more than {MAX_LEVELS} barriers at one time"
    # Whether a process with jumps lands on an exact level is settled on scales that no mesh reaches.
    has_line = any(low == high for watch in barriers.watches for low, high in watch.bands)
    if has_line and not all(leg.law.excursions for leg in legs):
        return "a line, under a model without excursions"
    return None


def _has_few_levels(claim: Hit | Survival) -> bool:
    """Whether no test set can have too many barriers at once. Half-lines merge into two at most."""
    region = claim.region
    is_band = (region.low > 0) & (region.high < np.inf)
    return bool(2 + 2 * is_band.sum(axis=-1).max(initial=0) <= MAX_LEVELS)


def _measure(law: Law, claim: Hit | Survival) -> Measure:
    if isinstance(claim, Hit):
        return Measure(law, claim.asset, claim.discount)
    return Measure(law, claim.sign > 0, None)


def _horizons(claim: Hit | Survival) -> Array:
    """The time at which each trade is settled."""
    region = claim.region
    if isinstance(claim, Hit):
        latest = region.rest.bounds.time[1] if region.rest.bounds else 0.0
        horizon = region.end.max(axis=-1, initial=max(latest, 0))
    else:
        horizon = claim.maturity
    return np.broadcast_to(appreciable(horizon), claim.shape).ravel()


def _means(measure: Measure, claim: Hit | Survival, strike: Array | None, tol: float) -> Means:
    horizon = _horizons(claim)
    side = 0 if isinstance(claim, Hit) else claim.sign
    means = Means(np.ones(len(horizon)), np.zeros(len(horizon)), np.zeros(len(horizon), dtype=bool))
    with single_blas_thread():
        for group in groups_of(claim, horizon):
            strikes = group.spot if strike is None else strike[group.trades] / group.unit
            for whole, part in zip(means, _group_means(group, measure, side, strikes, tol), strict=True):
                whole[group.trades] = part
    return means


def _group_means(group: Group, measure: Measure, side: int, strike: Array, tol: float) -> Means:
    legs = measure.legs(group.horizon)
    spot = group.spot
    hit = np.where(holds(group.outline.at(0), spot), 0.0, np.inf)
    is_open = np.isinf(hit) & (spot > 0) & (group.horizon > 0)
    if np.any(spot == 0):
        hit[spot == 0] = hit_at_zero(group.outline, group.horizon)
    if is_open.any() and not any(leg.law.sigma for leg in legs):
        hit[is_open] = hit_along_forward(group.outline, legs, spot[is_open])
        is_open[:] = False
    is_clear = np.isinf(hit)
    means = Means(np.where(is_clear, 1, 1 - discount_factor(legs, hit)), np.zeros(len(spot)), is_clear)
    if not is_open.any():
        return means

    most = greatest_payment(legs)
    risk = min(tol, 1) * _RISK_SHARE / most
    barriers = group.barriers(legs, spot[is_open], risk)
    assert barriers is not None, "obstacle() lets only barriers that move together through"
    cut = (2 * barriers.risk + (_CUTS - 2) * risk) * most
    means.error[is_open] = cut
    if any(watch.bands or watch.date for watch in barriers.watches):
        z = np.log(spot[is_open])
        with np.errstate(divide="ignore"):
            level = np.clip(np.log(strike[is_open]), z - _FARTHEST_STRIKE, z + _FARTHEST_STRIKE)
        sheet = Sheet(legs=legs, watches=barriers.watches, spot=z, strike=level * abs(side), side=side)
        value, error = solve_sheet(sheet, max(tol - cut, tol / 2), risk)
        means.value[is_open] = value
        means.error[is_open] += error
        means.is_clear[is_open] = False
    return means
