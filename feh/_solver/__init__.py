"""Deterministic hitting probabilities and knock-out values for unions of rectangles. See docs/solver.md."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from feh._laws.parameters import FastParameters, SubordinatedParameters
from feh._solver.batches import solve
from feh._solver.dynamics import appreciable, dynamics_of
from feh._solver.problem import Problem
from rcs import ClosedSet, Estimate, Rectangle
from rcs._support.checks import Array

__all__ = ["capacity", "refusal", "surviving"]

MAX_RECTANGLES = 4


def refusal(p: Any, region: ClosedSet, excursions: bool) -> str | None:
    """What the solver cannot take in this region, if anything."""
    rectangles = [part for part in region.parts if isinstance(part, Rectangle)]
    if len(rectangles) < len(region.parts) or len(rectangles) > MAX_RECTANGLES:
        return f"a region that is not a union of at most {MAX_RECTANGLES} rectangles"
    # Whether a process with jumps lands on an exact level is settled on scales that no mesh reaches.
    if not dynamics_of(p, excursions).excursions and any(
        np.any((box.price[0] == box.price[1]) & (box.price[0] > 0) & (box.time[0] < box.time[1]))
        for box in rectangles
    ):
        return "a rectangle of a single price, under a model without excursions"
    return None


def capacity(
    p: FastParameters | SubordinatedParameters,
    rectangles: Sequence[Any],
    *,
    excursions: bool,
    tol: float,
    discount: float,
) -> Estimate:
    """E[exp(-discount·τ); the set hits a rectangle], where τ is the time at which it first does."""
    problem, shape = _problem(p.spot, rectangles, None, 1.0, 0, discount)
    missing, error, _ = solve(dynamics_of(p, excursions), problem, tol)
    most = problem.most
    return Estimate(
        np.clip(1 - missing, 0, most).reshape(shape), np.minimum(error, most).reshape(shape), "solver"
    )


def surviving(
    p: FastParameters | SubordinatedParameters,
    rectangles: Sequence[Any],
    option: str,
    strike: Array,
    maturity: Array,
    vanilla: Estimate,
    *,
    excursions: bool,
    tol: float,
) -> Estimate:
    """The part of a `vanilla`'s mean payoff that is earned while the set misses the rectangles.

    A put is measured in units of its strike and a call in units of the asset, so that both are bounded.
    """
    law, unit, side = dynamics_of(p, excursions), strike, -1
    if option == "call":
        (law, growth), side = law.tilted(), 1
        unit, tol = p.spot * np.exp(growth * maturity), tol / np.exp(max(growth, 0) * maturity.max(initial=0))
    problem, shape = _problem(p.spot, rectangles, maturity, strike, side, 0.0)
    value, error, clear = (array.reshape(shape) for array in solve(law, problem, tol))
    value = np.where(clear, vanilla.value, np.clip(value * unit, 0, vanilla.value))
    error = np.minimum(error * unit, vanilla.value) + vanilla.error
    return Estimate(value, error, "solver")


def _problem(
    spot: Any,
    rectangles: Sequence[Rectangle],
    maturity: Array | None,
    strike: Any,
    side: int,
    discount: float,
) -> tuple[Problem, tuple[int, ...]]:
    """Flatten the broadcast trades, and turn prices into log-prices."""
    bounds = [bound for rectangle in rectangles for bound in (*rectangle.price, *rectangle.time)]
    spot, horizon, strike, *bounds = np.broadcast_arrays(
        spot, 0.0 if maturity is None else maturity, strike, *bounds
    )
    shape = spot.shape
    spot, strike = spot.reshape(-1, 1), strike.reshape(-1, 1)
    low, high, start, end = np.reshape(bounds, (len(rectangles), 4, len(spot))).transpose(1, 2, 0)
    # A price of zero stays there, and no other price gets there.
    missed = (end < 0) | np.where(spot > 0, high <= 0, (low > 0) | (high < 0)) | np.isposinf(low)
    # Dividing by a barrier keeps the digits of a spot next to it, and leaves equal corridors equal.
    origin = np.where((high[:, :1] > 0) & np.isfinite(high[:, :1]), high[:, :1], low[:, :1])
    origin = np.where((origin > 1e-100) & (origin < 1e100), origin, 1)

    def log(price: Array) -> Array:
        with np.errstate(divide="ignore", over="ignore"):
            return np.log(np.maximum(price, 0) / origin)

    z = np.where(spot > 0, np.maximum(log(spot), -1e3), 0)
    low, high = np.where(spot > 0, log(low), -np.inf), np.where(spot > 0, log(high), np.inf)
    low, high = (np.where(missed, z + 1, level) for level in (low, high))
    start, end = (np.where(missed, 0, appreciable(np.maximum(time, 0))) for time in (start, end))
    horizon = np.maximum(appreciable(horizon.ravel()), end.max(axis=1))
    strike = np.clip(log(strike), z - 700, z + 700) if side else np.zeros_like(z)
    return Problem(z[:, 0], horizon, strike[:, 0], low, high, start, end, side, discount), shape
