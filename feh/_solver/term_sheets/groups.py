"""Trades whose test sets differ only by a factor in the price, and the barriers that they can reach."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from feh._claims import Hit, Survival
from feh._laws.generators import appreciable
from feh._solver.elements.outline import Outline
from feh._solver.elements.sheet import Band, Leg, Watch, holds, reach
from feh._solver.elements.sweep import Sweep
from feh._solver.elements.trades import alike
from feh._solver.problem import Indices, Mask
from feh._solver.term_sheets import far_sides
from feh._solver.term_sheets.shapes import outline_of
from feh._solver.translation import FARTHEST_STRIKE
from rcs._support.checks import Array

# A side of a polygon may keep its barriers from moving together, and yet be all but out of reach. It is
# left out at the least of these risks that will do. The last is still far below a simulation's error.
_RISKS = 1e-9, 1e-7, 1e-5
# A price that reaches a far side has mostly hit the polygon on its way. So up to this bound on reaching it,
# the two versions of `far_sides` differ by a few parts in 10,000 at most, as measured on five markets.
_FAR_SIDE_RISK = 0.1
_LEAST_UNIT = 1e-100  # of price. Its inverse is the greatest


class Barriers(NamedTuple):
    """The barriers within reach. On either side the set goes farther with a probability of at most `risk`.

    There is one of the `versions`, or else two between which the true barriers lie.
    """

    versions: list[list[Watch]]
    risk: float


@dataclass(frozen=True, kw_only=True)
class Group:
    """The `trades` of a flattened claim that share one `outline` and `horizon`.

    Each trade's prices are relative to its first barrier, so that a ladder of barriers is one of spots.
    `side` is 1 for calls, -1 for puts, and 0 for payments at a hit, whose `strike` is not used.
    """

    trades: Indices
    spot: Array
    strike: Array
    side: int
    outline: Outline
    horizon: float

    @cached_property
    def is_hit_today(self) -> Mask:
        return holds(self.outline.at(0), self.spot)

    @cached_property
    def is_open(self) -> Mask:
        """Which trades have a price that can still move before it is hit."""
        return ~self.is_hit_today & (self.spot > 0) & (self.horizon > 0)

    def barriers(self, legs: list[Leg], risk: float) -> Barriers | None:
        """The barriers for the open trades, or None if at some time they do not move together."""
        spots = Band(float(self.spot[self.is_open].min()), float(self.spot[self.is_open].max()))
        is_connected = all(leg.law.excursions for leg in legs)

        def tube(chance: float) -> Band:
            down, up = (math.exp(min(reach(legs, side, chance), FARTHEST_STRIKE)) for side in (-1, 1))
            return Band(spots.low / down, spots.high * up)

        for taken in risk, *(other for other in _RISKS if other > risk):
            sweep = Sweep(self.horizon, spots, tube(taken), is_connected, _log)
            if (watches := sweep.watches(self.outline)) is not None:
                return Barriers([watches], taken)
            if taken >= _RISKS[1] and not is_connected:
                sides = far_sides.bracket(sweep.stretches(self.outline), tube(_FAR_SIDE_RISK))
                found = [sweep._replace(reshape=each).watches(self.outline) for each in sides]
                if found and all(found):
                    return Barriers(list(filter(None, found)), taken)
        return None


def groups_of(claim: Hit | Survival) -> Iterator[Group]:
    """The claim's trades in groups."""

    def flat(array: Array) -> Array:
        return np.broadcast_to(array, claim.shape).ravel()

    region = claim.region.flattened(claim.shape)
    if isinstance(claim, Hit):
        latest = region.rest.bounds.time[1] if region.rest.bounds else 0.0
        horizon = region.end.max(axis=1, initial=max(latest, 0))
    else:
        horizon = flat(claim.maturity)
    unit = _first_barrier(region.low, region.high) if region.rest.is_empty else np.ones(len(horizon))
    spot = appreciable(flat(claim.spot) / unit, math.exp(-FARTHEST_STRIKE))
    strike = spot if isinstance(claim, Hit) else flat(claim.strike) / unit
    with np.errstate(over="ignore"):
        low = region.low / unit[:, None]
        high = region.high / unit[:, None]
    shape = outline_of(region.rest)
    for trades in alike(np.column_stack([horizon, low, high, region.start, region.end])):
        first = trades[0]
        yield Group(
            trades=trades,
            spot=spot[trades],
            strike=strike[trades],
            side=0 if isinstance(claim, Hit) else claim.sign,
            outline=shape.with_rectangles(low[first], high[first], region.start[first], region.end[first]),
            horizon=float(horizon[first]),
        )


def _first_barrier(low: Array, high: Array) -> Array:
    """The first side of each trade's rectangles that is fit to be a unit of price, or else 1."""
    levels = np.column_stack([low, high, np.ones(len(low))])
    is_fit = (levels > _LEAST_UNIT) & (levels < 1 / _LEAST_UNIT)
    return levels[np.arange(len(levels)), is_fit.argmax(axis=1)]


def _log(price: float) -> float:
    return math.log(price) if price > 0 else -math.inf
