"""The choice of method for a claim: a transform, the solver or simulation."""

from dataclasses import replace
from math import prod
from typing import TypeVar

import numpy as np

from feh import _simulation, _solver, _transforms
from feh._claims import Claim, Extreme, Hit, Survival, is_european
from feh._laws import Law
from feh._laws.limits import MAX_MATURITY
from feh._laws.piecewise import integral
from feh._models.settings import Settings
from rcs import Estimate
from rcs._support import checks

MAX_TRADES = 10**7

OnRegion = TypeVar("OnRegion", Hit, Survival)


def hitting(law: Law, claim: Hit, settings: Settings) -> Estimate:
    """The mean of a payment at the first hit of a region. Undiscounted, it is the capacity functional."""
    found = hitting_without_paths(law, claim, settings)
    if found is None:
        return _simulator(law, settings).hitting(_as_seen(law, claim, settings))
    return found


def hitting_without_paths(law: Law, claim: Hit, settings: Settings) -> Estimate | None:
    """The same mean, or None if it has to be simulated."""
    claim = _as_seen(law, claim, settings)
    method = method_for(law, claim, settings.method)
    if claim.region.is_empty or not prod(claim.shape):
        return Estimate(np.zeros(claim.shape), 0, "simulation" if method == "simulation" else "solver")
    if method == "transform":
        return _hitting_on_one_date(law, claim)
    if method == "solver":
        return _solver.hitting(law, claim, settings.tol)
    return _transforms.hitting_one_level(law, claim) if settings.method == "auto" else None


def surviving(law: Law, claim: Survival, settings: Settings) -> Estimate:
    """The mean payoff of a call or a put, on the event that the set misses a region."""
    claim = _as_seen(law, claim, settings)
    method = method_for(law, claim, settings.method)
    if not prod(claim.shape):
        return Estimate(np.zeros(claim.shape), 0, "solver")
    if method != "simulation":
        vanilla = _transforms.option_mean(law, claim.spot, claim.sign, claim.strike, claim.maturity)
        if method == "transform":
            return vanilla
        if (solved := _solver.surviving(law, claim, vanilla, settings.tol)) is not None:
            return solved
    return _simulator(law, settings).surviving(claim)


def simulated_extreme(law: Law, claim: Extreme, settings: Settings) -> Estimate:
    """The mean amount by which the high or the low passes a level, by simulation."""
    return _simulator(law, settings).extreme(claim)


def method_for(law: Law, claim: Claim, asked: str) -> str:
    """Which of "transform", "solver" and "simulation" takes the claim, where the caller `asked` for one."""
    checks.count("the number of trades", prod(claim.shape), 0, MAX_TRADES)
    if not isinstance(claim, Extreme):
        horizon = claim.region.horizon
        checks.require("region", horizon, horizon <= MAX_MATURITY, f"end by time {MAX_MATURITY:g}")
    if asked == "simulation":
        return "simulation"
    if law.has_cumulant and _has_transform(claim):
        return "transform"
    obstacle = _solver.obstacle(law, claim)
    if obstacle and asked == "solver":
        raise _not_for_the_solver(obstacle)
    return "simulation" if obstacle else "solver"


def _as_seen(law: Law, claim: OnRegion, settings: Settings) -> OnRegion:
    """A set that jumps over each single price can meet one only by being there when it is first watched."""
    if settings.method == "simulation" or not claim.region.is_level.any() or law.hits_points:
        return claim
    return replace(claim, region=claim.region.with_levels_as_points())


def _not_for_the_solver(obstacle: str) -> ValueError:
    return ValueError(f"method must be 'auto' or 'simulation' for {obstacle}, got 'solver'")


def _has_transform(claim: Claim) -> bool:
    """Whether the law of the close gives the mean. It does not for a hit that pays the asset."""
    pays_asset = isinstance(claim, Hit) and claim.asset and not claim.region.is_empty
    return is_european(claim) and not pays_asset


def _hitting_on_one_date(law: Law, claim: Hit) -> Estimate:
    """A rectangle of one date is hit if the close lies in it, as no excursion falls on a given date."""
    region = claim.region
    is_ahead = region.end[..., 0] >= 0
    date = np.where(is_ahead, region.end[..., 0], 0)
    inside = _transforms.probability_between(law, claim.spot, region.low[..., 0], region.high[..., 0], date)
    return inside * (is_ahead * np.exp(-integral(claim.discount, date)))


def _simulator(law: Law, settings: Settings) -> _simulation.Simulation:
    if settings.method == "solver":
        raise _not_for_the_solver("a trade that the solver does not resolve under this model")
    return _simulation.Simulation(law, settings.n, settings.steps, settings.seed, settings.executor)
