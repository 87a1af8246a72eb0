"""The mean of each trade's bounded payoff: by the finite elements, unless nothing is left to chance."""

from typing import NamedTuple

import numpy as np

from feh._claims import Hit, Survival
from feh._solver.elements.sheet import Leg, Sheet, Watch, greatest_payment
from feh._solver.elements.trades import solve_sheet
from feh._solver.problem import Mask
from feh._solver.routes import RISK
from feh._solver.term_sheets.certain import hit_along_forward, hit_at_zero, hit_between
from feh._solver.term_sheets.groups import Group, groups_of
from feh._solver.term_sheets.measure import Measure, discount_factor
from feh._solver.translation import FARTHEST_STRIKE
from rcs._support.checks import Array

_MESH_RISKS = 4  # at each end of a mesh, one for reaching it and one for coming back


class Means(NamedTuple):
    """Each trade's mean of the payoff that `Sheet` describes, with its error.

    A trade that `is_clear` cannot reach the region, and has the value 1 whatever its payoff.
    """

    value: Array
    error: Array
    is_clear: Mask


def means_of(claim: Hit | Survival, measure: Measure, tol: float) -> Means:
    """The means, in the shape of the claim."""
    means = Means(np.ones(claim.shape), np.zeros(claim.shape), np.zeros(claim.shape, dtype=bool))
    for group in groups_of(claim):
        legs = measure.legs(group.horizon)
        _fill(means, group.trades, _certain(group, legs))
        if group.is_open.any() and any(leg.law.sigma for leg in legs):
            _fill(means, group.trades[group.is_open], _solved(group, legs, tol))
    return means


def _fill(means: Means, trades: np.ndarray, found: Means) -> None:
    for whole, part in zip(means, found, strict=True):
        whole.flat[trades] = part


def _certain(group: Group, legs: list[Leg]) -> Means:
    """The means of trades that are hit today, or have a price of zero, no time or no volatility."""
    hit = np.where(group.is_hit_today, 0.0, np.inf)
    if np.any(group.spot == 0):
        hit[group.spot == 0] = hit_at_zero(group.outline, group.horizon)
    if not any(leg.law.sigma for leg in legs):
        hit[group.is_open] = hit_along_forward(group.outline, legs, group.spot[group.is_open])
    is_clear = np.isinf(hit)
    return Means(np.where(is_clear, 1, 1 - discount_factor(legs, hit)), np.zeros(len(hit)), is_clear)


def _solved(group: Group, legs: list[Leg], tol: float) -> Means:
    """The means of the group's open trades."""
    most = greatest_payment(legs)
    risk = RISK * min(tol, 1) / most
    barriers = group.barriers(legs, risk)
    assert barriers is not None, "obstacle() lets only barriers that move together through"
    neglected = (2 * barriers.risk + _MESH_RISKS * risk) * most
    aim = max(tol - neglected, tol / 2) / len(barriers.versions)
    found = [_under(watches, group, legs, aim, risk) for watches in barriers.versions]
    first, last = found[0], found[-1]
    error = abs(last.value - first.value) / 2 + np.maximum(first.error, last.error) + neglected
    return Means((first.value + last.value) / 2, error, first.is_clear & last.is_clear)


def _under(watches: list[Watch], group: Group, legs: list[Leg], tol: float, risk: float) -> Means:
    """The means of the group's open trades under one version of its barriers."""
    spot = group.spot[group.is_open]
    value, error, is_clear = _screened(watches, legs, spot, risk)
    is_left = error > tol / 2
    if is_left.any():
        z = np.log(spot[is_left])
        with np.errstate(divide="ignore"):
            strike = np.log(group.strike[group.is_open][is_left])
        # Trades that have no strike all share one solution.
        strike = np.clip(strike, z - FARTHEST_STRIKE, z + FARTHEST_STRIKE) if group.side else np.zeros_like(z)
        sheet = Sheet(legs=legs, watches=watches, spot=z, strike=strike, side=group.side)
        on_mesh = solve_sheet(sheet, tol, risk)
        value[is_left] = np.where(on_mesh.error < error[is_left], on_mesh.value, value[is_left])
        error[is_left] = np.minimum(on_mesh.error, error[is_left])
    return Means(value, error, is_clear)


def _screened(watches: list[Watch], legs: list[Leg], spot: Array, risk: float) -> Means:
    """The means of trades that are all but sure to be missed or hit. The others have an infinite error."""
    if any(watch.bands or watch.date for watch in watches):
        earliest, latest = hit_between(watches, legs, spot, risk)
    else:
        earliest = latest = np.full_like(spot, np.inf)
    is_clear = np.isinf(earliest)
    is_hit = np.isfinite(latest)
    # A sure hit leaves only its discount factor in doubt.
    fastest = max(abs(leg.discount) for leg in legs) * greatest_payment(legs)
    doubt = fastest * (np.where(is_hit, latest, 0) - np.where(is_hit, earliest, 0)) / 2
    value = np.where(is_clear, 1, 1 - discount_factor(legs, (earliest + latest) / 2))
    return Means(value, np.where(is_clear | is_hit, doubt, np.inf), is_clear)
