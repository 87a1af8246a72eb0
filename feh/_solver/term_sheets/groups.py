"""Trades whose test sets differ only by a factor in the price, and the barriers that they can reach."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from feh._claims import Hit, Survival
from feh._laws.generators import appreciable
from feh._solver.elements.outline import Outline
from feh._solver.elements.sheet import Band, Leg, Watch, reach
from feh._solver.elements.sweep import Sweep
from feh._solver.elements.trades import alike
from feh._solver.term_sheets.shapes import outline_of
from rcs._support.checks import Array

# A side of a polygon may keep its barriers from moving together, and yet be all but out of reach. It is
# left out at the least of these risks that will do. The last is still far below a simulation's error.
_RISKS = 1e-9, 1e-7, 1e-5
_FARTHEST = 700.0  # in the log-price: its exponential is still a float
_LEAST_UNIT = 1e-100  # of price. Its inverse is the greatest


class Barriers(NamedTuple):
    """The barriers within reach. On either side the set goes farther with a probability of at most `risk`."""

    watches: list[Watch]
    risk: float


@dataclass(frozen=True)
class Group:
    """The `trades` of a flattened claim that share one `outline` and `horizon`.

    Each trade's prices are measured in its own `unit`, so that a ladder of barriers is a ladder of spots.
    """

    trades: np.ndarray
    unit: Array
    spot: Array
    outline: Outline
    horizon: float

    def barriers(self, legs: list[Leg], spot: Array, risk: float) -> Barriers | None:
        """The barriers for some of the positive spots, or None if at some time they do not move together."""
        spots = Band(spot.min(), spot.max())
        is_connected = all(leg.law.excursions for leg in legs)
        for taken in risk, *(other for other in _RISKS if other > risk):
            down, up = (min(reach(legs, side, taken), _FARTHEST) for side in (-1, 1))
            tube = Band(float(spots.low) * math.exp(-down), float(spots.high) * math.exp(up))
            watches = Sweep(self.horizon, spots, tube, is_connected, _log).watches(self.outline)
            if watches is not None:
                return Barriers(watches, taken)
        return None


def groups_of(claim: Hit | Survival, horizon: Array) -> Iterator[Group]:
    """The claim's trades in groups, given the `horizon` of each."""
    region = claim.region.flattened(claim.shape)
    spot = np.broadcast_to(claim.spot, claim.shape).ravel()
    unit = _first_barrier(region.low, region.high) if region.rest.is_empty else np.ones(len(spot))
    shape = outline_of(region.rest)
    with np.errstate(over="ignore"):
        low = region.low / unit[:, None]
        high = region.high / unit[:, None]
    for trades in alike(np.c_[horizon, low, high, region.start, region.end]):
        first = trades[0]
        outline = shape.with_rectangles(low[first], high[first], region.start[first], region.end[first])
        scaled = appreciable(spot[trades] / unit[trades], math.exp(-_FARTHEST))
        yield Group(trades, unit[trades], scaled, outline, float(horizon[first]))


def _first_barrier(low: Array, high: Array) -> Array:
    """The first side of each trade's rectangles that is fit to be a unit of price, or else 1."""
    levels = np.c_[low, high, np.ones(len(low))]
    is_fit = (levels > _LEAST_UNIT) & (levels < 1 / _LEAST_UNIT)
    return levels[np.arange(len(levels)), is_fit.argmax(axis=1)]


def _log(price: float) -> float:
    return math.log(price) if price > 0 else -math.inf
