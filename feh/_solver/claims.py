"""From claims in prices to problems in log-prices, and back."""

import numpy as np

from feh._claims import Claim, Extreme, Hit, Survival
from feh._laws import Law
from feh._laws.generators import LevyGenerator, appreciable
from feh._laws.piecewise import value_at
from feh._solver import term_sheets
from feh._solver.batches import solve
from feh._solver.problem import Problem
from rcs import Estimate
from rcs._support.checks import Array


def obstacle(law: Law, claim: Claim) -> str | None:
    """What the solver cannot take in this claim, if anything."""
    if not law.has_cumulant:
        return "a clock without a laplace_exponent"
    generator = law.pieces(0)[0].law.generator()
    if generator.levy is None:
        return "the classical Heston model"
    if isinstance(claim, Extreme):
        return None
    region = claim.region
    # Whether a process with jumps lands on an exact level is settled on scales that no mesh reaches.
    if not generator.excursions and np.any(
        (region.low == region.high) & (region.low > 0) & (region.start < region.end)
    ):
        return "a rectangle of a single price, under a model without excursions"
    return term_sheets.obstacle(law, claim) if term_sheets.is_needed(law, claim) else None


def hitting(law: Law, claim: Hit, tol: float) -> Estimate:
    """E[exp(-discount·τ); the set hits the region], where τ is the time at which it first does."""
    if term_sheets.is_needed(law, claim):
        return term_sheets.hitting(law, claim, tol)
    problem = _problem(claim, 0.0, 1.0, 0, value_at(claim.discount, 0))
    missing, error, _ = solve(_generator(law), problem, tol)
    most, shape = problem.most, claim.shape
    return Estimate(
        np.clip(1 - missing, 0, most).reshape(shape), np.minimum(error, most).reshape(shape), "solver"
    )


def surviving(law: Law, claim: Survival, vanilla: Estimate, tol: float) -> Estimate:
    """The part of a `vanilla`'s mean payoff that is earned while the set misses the region."""
    if term_sheets.is_needed(law, claim):
        return term_sheets.surviving(law, claim, vanilla, tol)
    generator, unit, maturity = _generator(law), claim.strike, claim.maturity
    if claim.sign > 0:
        generator, growth = generator.tilted()
        unit, tol = (
            claim.spot * np.exp(growth * maturity),
            tol / np.exp(max(growth, 0) * maturity.max(initial=0)),
        )
    problem = _problem(claim, maturity, claim.strike, claim.sign, 0.0)
    value, error, clear = (array.reshape(claim.shape) for array in solve(generator, problem, tol))
    value = np.where(clear, vanilla.value, np.clip(value * unit, 0, vanilla.value))
    error = np.minimum(error * unit, vanilla.value) + vanilla.error
    return Estimate(value, error, "solver")


def _generator(law: Law) -> LevyGenerator:
    generator = law.pieces(0)[0].law.generator().levy
    assert generator is not None
    return generator


def _problem(
    claim: Hit | Survival, maturity: Array | float, strike: Array | float, side: int, discount: float
) -> Problem:
    """Flatten the broadcast trades, and turn prices into log-prices."""
    spot, horizon, strike = (
        np.broadcast_to(a, claim.shape).reshape(-1, 1) for a in (claim.spot, maturity, strike)
    )
    region = claim.region.flattened(claim.shape)
    low, high, start, end = region.low, region.high, region.start, region.end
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
    return Problem(z[:, 0], horizon, strike[:, 0], low, high, start, end, side, discount)
