"""From a claim in prices to a problem in log-prices, under constant parameters."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from feh._claims import Claim, Extreme, Hit, Region
from feh._laws import Law
from feh._laws.generators import Generator, appreciable
from feh._laws.piecewise import value_at
from feh._solver.problem import Problem
from rcs._support.checks import Array

FARTHEST_STRIKE = 700.0  # in log-price, from the spot: its exponential does not overflow
_LOWEST_SPOT = -1000.0  # in log-price, for a spot whose ratio to the barrier underflows


@dataclass(frozen=True, eq=False, kw_only=True)
class Translation:
    """A claim's mean as `size`·exp(`growth`·`maturity`) times a number that is at most about 1.

    That number is the value of `problem` under `generator`, or 1 less that value for a payment at a hit.
    A claim on the asset takes the asset as numeraire, and then `size` is the spot. Arrays are flat.
    """

    generator: Generator
    problem: Problem
    size: Array
    growth: float
    is_in_asset: bool

    @classmethod
    def of(cls, law: Law, claim: Claim) -> Self:
        def flat(array: Array | float) -> Array:
            return np.broadcast_to(array, claim.shape).ravel()

        spot = flat(claim.spot)
        generator = law.pieces(0)[0].law.generator()
        growth = 0.0
        if isinstance(claim, Extreme):
            size = flat(claim.level)
            lower, upper = (None, size) if claim.sign > 0 else (size, None)
            region = Region.beyond(lower, upper, np.zeros(1), flat(claim.maturity)[:, None])
            return cls(
                generator=generator, problem=_problem(spot, region), size=size, growth=0, is_in_asset=False
            )

        region = claim.region.flattened(claim.shape)
        is_in_asset = claim.asset if isinstance(claim, Hit) else claim.sign > 0
        if is_in_asset:
            generator, growth = generator.tilted()
        if isinstance(claim, Hit):
            problem = _problem(spot, region, discount=value_at(claim.discount, 0) - growth)
            size = spot if is_in_asset else np.ones_like(spot)
            growth = 0.0
        else:
            strike = flat(claim.strike)
            problem = _problem(spot, region, maturity=flat(claim.maturity), strike=strike, side=claim.sign)
            size = spot if is_in_asset else strike
        return cls(generator=generator, problem=problem, size=size, growth=growth, is_in_asset=is_in_asset)

    @property
    def unit(self) -> Array:
        """What the problem's value is a multiple of."""
        return self.size * np.exp(self.growth * self.problem.horizon)

    def tightened(self, tol: float) -> float:
        """The tolerance of the problem that gives the claim `tol` times its size."""
        return tol / np.exp(max(self.growth, 0) * self.problem.horizon.max(initial=0))


def _problem(
    spot: Array,
    region: Region,
    *,
    maturity: Array | float = 0.0,
    strike: Array | None = None,
    side: int = 0,
    discount: float = 0.0,
) -> Problem:
    """The problem for flat arrays of prices."""
    spot = spot[:, None]
    is_alive = spot > 0  # a price of zero stays there, and no other price gets there
    is_outside = np.where(is_alive, region.high <= 0, (region.low > 0) | (region.high < 0))
    is_missed = is_outside | (region.end < 0) | (region.low == np.inf)

    # Dividing by a barrier keeps the digits of a spot next to it, and leaves equal corridors equal.
    first_high = region.high[:, :1]
    origin = np.where((first_high > 0) & np.isfinite(first_high), first_high, region.low[:, :1])
    origin = np.where((origin > 1e-100) & (origin < 1e100), origin, 1)

    def log(price: Array) -> Array:
        with np.errstate(divide="ignore", over="ignore"):
            return np.log(np.maximum(price, 0) / origin)

    z = np.where(is_alive, np.maximum(log(spot), _LOWEST_SPOT), 0)
    # A rectangle that is surely missed becomes a point that lies off the spot at time zero.
    low = np.where(is_missed, z + 1, np.where(is_alive, log(region.low), -np.inf))
    high = np.where(is_missed, z + 1, np.where(is_alive, log(region.high), np.inf))
    start = np.where(is_missed, 0, appreciable(np.maximum(region.start, 0)))
    end = np.where(is_missed, 0, appreciable(np.maximum(region.end, 0)))
    log_strike = np.zeros_like(z)
    if strike is not None:
        log_strike = np.clip(log(strike[:, None]), z - FARTHEST_STRIKE, z + FARTHEST_STRIKE)
    horizon = np.maximum(appreciable(maturity), end.max(axis=1))
    return Problem(z[:, 0], horizon, log_strike[:, 0], low, high, start, end, side, discount)
