"""A region as the paths see it: bands of log-returns, whose two edges are straight lines."""

import math
from typing import NamedTuple, Self

import numpy as np

from feh._claims import Region
from feh._laws.variates import TINY
from feh._simulation.trapezoids import Edges, Trapezoids
from rcs._support.checks import Array

_RESOLVED = 100.0  # the grid of one bar resolves a barrier this many times nearer than its typical move
_NEAREST = 1e-16  # no price is nearer to the spot than this share of it
_STEPS_PER_CHECK = 2  # a set with gaps is checked against a band this often, in steps of the resolution
_STEEPEST = 1e100  # one over the shortest time that an edge may take, so that its slope stays finite


class Bands(NamedTuple):
    """The log-returns from `low` to `high` at the time `start`, which move at their slopes until `end`.

    The first four arrays are (band, trade). The slopes are the same for every trade, and are (band, 1).
    A band that no path can reach has a `low` of infinity.
    """

    low: Array
    high: Array
    start: Array
    end: Array
    low_slope: Array
    high_slope: Array

    @classmethod
    def of_rectangles(cls, spot: Array, region: Region) -> Self:
        """The rectangles of a flat batch of test sets, each seen from its own spot."""
        low, high = _log_returns(spot, region.low.T, region.high.T)
        low = np.where(region.end.T < 0, np.inf, low)
        flat = np.zeros((region.count, 1))
        return cls(low, high, np.maximum(region.start.T, 0), np.maximum(region.end.T, 0), flat, flat)

    @classmethod
    def of_trapezoids(cls, spot: Array, trapezoids: Trapezoids) -> Self:
        """Trapezoids, seen from each spot. An edge is taken to be exponential between its two ends."""
        lower, upper = trapezoids
        low, high = _log_returns(spot, _first_price(lower)[:, None], _first_price(upper)[:, None])
        start, end = np.broadcast_arrays(lower.start[:, None], lower.end[:, None], spot)[:2]
        high_slope = _slope(upper)
        # An edge along the price 0 has no slope of its own, and each further slope costs time.
        low_slope = np.where(_first_price(lower) > 0, _slope(lower), high_slope)
        return cls(low, high, start, end, low_slope[:, None], high_slope[:, None])

    def joined(self, other: "Bands") -> "Bands":
        return Bands(*(np.vstack(pair) for pair in zip(self, other, strict=True)))

    def select(self, chosen: np.ndarray) -> "Bands":
        return Bands(*(column[chosen] for column in self))

    @property
    def is_two_sided(self) -> np.ndarray:
        """Whether a band has prices on both sides and lasts a while, so that a path could jump over it."""
        return np.isfinite(self.low) & np.isfinite(self.high) & (self.start < self.end)

    @property
    def is_open_above(self) -> np.ndarray:
        """For each trade, whether a path can end arbitrarily high without a hit."""
        return ~np.any(np.isfinite(self.low) & np.isposinf(self.high), axis=0)

    def dates(self, steps: int, has_gaps: bool, move: float) -> Array:
        """The dates at which to cut time, where `move` is a typical change of the log-price."""
        dates = [self.start.ravel(), self.end.ravel()]
        if has_gaps and (chosen := self.is_two_sided).any():
            first = self.start[chosen].min()
            dates.append(np.linspace(first, self.end[chosen].max(), steps // _STEPS_PER_CHECK + 1))
        # Whether a barrier next to the spot is hit is settled in the first instants.
        distances = np.abs([self.low, self.high])[:, (self.start == 0) & (self.end > 0)]
        nearest = max(distances[distances > 0].min(initial=np.inf), _NEAREST)
        if move > nearest:
            dates.append(self.end.max() / _RESOLVED ** np.arange(math.log(move / nearest, _RESOLVED)))
        return np.unique(np.concatenate(dates))


def _log_returns(spot: Array, low: Array, high: Array) -> tuple[Array, Array]:
    """An interval of prices as log-returns. A price of zero stays there, and no other price gets there."""
    is_missed = np.where(spot > 0, high <= 0, (low > 0) | (high < 0))
    with np.errstate(all="ignore"):
        lowest = np.where(spot > 0, np.log(np.maximum(low, 0) / spot), -np.inf)
        highest = np.where(spot > 0, np.log(np.maximum(high, 0) / spot), np.inf)
    return np.where(is_missed, np.inf, lowest), highest


def _first_price(edges: Edges) -> Array:
    """An edge that rises from the price 0 starts just above it, where it has a logarithm."""
    rises = (edges.last > 0) & (edges.start < edges.end)
    return np.where(rises, np.maximum(edges.first, _NEAREST * edges.last), edges.first)


def _slope(edges: Edges) -> Array:
    first = _first_price(edges) + TINY
    change = np.log(np.maximum(edges.last + TINY, _NEAREST * first)) - np.log(first)
    duration = np.where(edges.start < edges.end, edges.end - edges.start, np.inf)
    return change / np.maximum(duration, 1 / _STEEPEST)
