"""What the finite elements are asked: laws and barriers that follow one another in time."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from feh._laws.generators import LevyGenerator
from rcs._support.checks import Array

SAME_LEVEL = 1e-13  # log-prices that are closer than this differ by rounding alone


class Band(NamedTuple):
    """A closed interval of log-prices. Either end may be infinite."""

    low: float
    high: float


Bands = tuple[Band, ...]


class Leg(NamedTuple):
    """The law and the discount rate that hold from `start` to `end`."""

    start: float
    end: float
    law: LevyGenerator
    discount: float


class Watch(NamedTuple):
    """The barriers from `start` to `end`.

    The set dies in `bands` throughout. They are given as they stand at the start, and by the end they have
    all moved up by `rise`. At the end, and only then, it dies in `date` as well.
    """

    start: float
    end: float
    bands: Bands
    rise: float = 0.0
    date: Bands = ()


@dataclass(frozen=True, kw_only=True)
class Sheet:
    """Trades that differ only in `spot` and `strike`. The legs and the watches each cover [0, horizon].

    A trade is worth the mean of (1 - exp(side·(strike - z)))⁺ at the horizon, on the event that the set
    misses the barriers. Where `side` is 0 the payoff is 1, and a hit pays 1 less its discount factor.
    A watch that rises is a straight line in the price, and so a curve in the log-price z.
    """

    legs: list[Leg]
    watches: list[Watch]
    spot: Array
    strike: Array
    side: int

    @property
    def horizon(self) -> float:
        return self.watches[-1].end

    def payoff(self, z: Array, strike: Array) -> Array:
        if self.side == 0:
            return np.ones(np.broadcast_shapes(z.shape, strike.shape))
        return -np.expm1(np.minimum(self.side * (strike - z), 0))


def greatest_payment(legs: list[Leg]) -> float:
    """The most that a hit can be worth, which is above 1 under a negative rate."""
    return math.exp(sum(max(-leg.discount, 0) * (leg.end - leg.start) for leg in legs))


def reach(legs: list[Leg], side: int, risk: float) -> float:
    """How far the set goes above (1) or below (-1) its start, but with probability `risk`."""
    return stray(legs, side, risk) + sum(max(side * leg.law.drift, 0) * (leg.end - leg.start) for leg in legs)


def stray(legs: list[Leg], side: int, risk: float) -> float:
    """How far the set goes above (1) or below (-1) the path of its drift, but with probability `risk`.

    Chernoff's bound has a term for the tail and one for the spread. Under several laws each term is at most
    the bound of one of them alone, so the two greatest of those bounds add up to a bound for all.
    """
    horizon = np.array([legs[-1].end])
    bounds = sorted({float(leg.law.reach(side, horizon, risk)[0]) for leg in legs})
    return sum(bounds[-2:])


def levels_of(bands: Iterable[Band]) -> list[float]:
    """The finite ends of the bands, which are the barriers."""
    return [level for band in bands for level in band if math.isfinite(level)]


def moved(bands: Bands, rise: float) -> Bands:
    return tuple(Band(low + rise, high + rise) for low, high in bands) if rise else bands


def gaps(bands: Bands) -> list[Band]:
    """The intervals between bands that are disjoint and in increasing order."""
    lows = [-math.inf, *(band.high for band in bands)]
    highs = [*(band.low for band in bands), math.inf]
    return [Band(low, high) for low, high in zip(lows, highs, strict=True) if low < high]


def holds(bands: Iterable[Band], z: Array) -> np.ndarray:
    """Whether each point lies in one of the bands."""
    inside = np.zeros(z.shape, dtype=bool)
    for low, high in bands:
        inside |= (low <= z) & (z <= high)
    return inside
