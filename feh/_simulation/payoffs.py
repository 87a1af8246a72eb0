"""What each kind of claim pays on a chunk of paths, added up for each trade of a flat batch."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, NamedTuple, final

import numpy as np
from numpy.random import Generator

from feh._laws import Law
from feh._laws.piecewise import Parameter, breaks, integral
from feh._laws.variates import TINY
from feh._simulation.bands import Bands
from feh._simulation.periods import Stage, running_bars
from feh._simulation.prices import prices
from feh._simulation.walk import Mask, walk
from rcs._support.checks import Array

_LARGEST_PAYMENT = 1e140  # so that the squares of any number of them add up
_LARGEST_SURPRISE = 50.0  # the close exceeds exp(50) times its mean with a probability below exp(-50)

# The worth of a payment at the hit changes by at most this over √n within a stage, which leaves a doubt of
# about a third of the sampling error. That takes at most this many stages.
_WORTH_STEP = 0.6
_MOST_WORTH_STEPS = 128


class Totals(NamedTuple):
    """Sums over paths, with an entry for each trade.

    A path that only may have hit makes its `payment` halfway between the two cases, and half of their
    difference is its `doubt`. `growth` is close/spot at the horizon, whose true mean is known.
    """

    payment: Array
    square: Array
    doubt: Array
    growth: Array
    growth_square: Array

    @classmethod
    def of(cls, payment: Array, square: Array, doubt: Array, last_close: Array) -> "Totals":
        growth = np.minimum(prices(1.0, last_close), _LARGEST_PAYMENT)
        return cls(*np.broadcast_arrays(payment, square, doubt, growth.sum(), growth @ growth))

    @classmethod
    def between(cls, least: Array, most: Array, last_close: Array) -> "Totals":
        """The totals of payments that lie between two arrays (trade, path)."""
        middle = np.minimum(least / 2 + most / 2, _LARGEST_PAYMENT)
        doubt = np.minimum(most - least, _LARGEST_PAYMENT).sum(axis=1) / 2
        return cls.of(middle.sum(axis=1), np.vecdot(middle, middle), doubt, last_close)


class Payoff(ABC):
    """What simulation asks of a claim."""

    needs_extremes: ClassVar[bool] = False  # whether it looks between its dates even without a region

    @abstractmethod
    def dates(self, n: int) -> Array:
        """The dates that the payoff needs on `n` paths, besides those of its region."""

    @abstractmethod
    def totals(self, stages: list[Stage], bands: Bands, size: int, rng: Generator) -> Totals:
        """Draw `size` paths over the `stages`, and add up what they pay."""


@final
@dataclass(frozen=True)
class HitPayoff(Payoff):
    """A unit of cash, or with `asset` one of close/spot, paid at the first hit and discounted.

    The close over its mean is a martingale. So the close at the hit can be replaced by that at the end of
    its stage, and only a known function of the time of the hit is left to be bracketed.
    """

    law: Law
    discount: Parameter
    asset: bool
    horizon: float

    @property
    def greatest_worth(self) -> float:
        """The greatest present value that a payment has on average."""
        return math.exp(self._log_worth(self._bends).max())

    def dates(self, n: int) -> Array:
        bends = self._bends
        variation = np.append(0, np.cumsum(np.abs(np.diff(self._log_worth(bends)))))
        count = min(math.ceil(variation[-1] * math.sqrt(n) / _WORTH_STEP - 1e-9), _MOST_WORTH_STEPS)
        return np.append(bends, np.interp(np.linspace(0, variation[-1], count + 1)[1:-1], variation, bends))

    def totals(self, stages: list[Stage], bands: Bands, size: int, rng: Generator) -> Totals:
        trades = bands.low.shape[1]
        is_waiting = np.ones((1, trades, size), bool)
        least, most, square = np.zeros((3, trades))
        for start, end, close, hits in walk(stages, bands, size, rng):
            if not hits.any():
                continue
            units, squares = self._units_paid(hits & is_waiting, close, end)
            is_waiting = is_waiting & ~hits
            worth = np.exp(self._log_worth(np.array([start, end])))
            least += worth.min() * units[0]
            most += worth.max() * units[-1]
            square += np.minimum(worth.max() * np.sqrt(squares[-1]), _LARGEST_PAYMENT) ** 2
        return Totals.of((least + most) / 2, square, np.abs(most - least) / 2, close)

    def _units_paid(self, is_paid: Mask, close: Array, time: float) -> tuple[Array, Array]:
        """Sums over the paths that are paid: of their units, which have the mean 1, and of the squares."""
        if not self.asset:
            counts = np.bitwise_count(np.packbits(is_paid, axis=-1)).sum(axis=-1, dtype=float)
            return counts, counts
        units = np.exp(np.minimum(close - self._log_mean(np.array(time)), _LARGEST_SURPRISE))
        paid = is_paid.astype(float)
        return paid @ units, paid @ units**2

    @property
    def _bends(self) -> Array:
        """The dates between which the worth is exponential in time."""
        changes = [piece.start for piece in self.law.pieces(self.horizon)]
        return np.unique(np.minimum([*changes, *breaks(self.discount), self.horizon], self.horizon))

    def _log_mean(self, time: Array) -> Array:
        return np.log(self.law.mean(time) + TINY)

    def _log_worth(self, time: Array) -> Array:
        return (self._log_mean(time) if self.asset else 0) - integral(self.discount, time)


@dataclass(frozen=True)
class StruckPayoff(Payoff):
    """(sign·(price - strike))⁺, for a price that is read off each path at `maturity`."""

    spot: Array
    sign: int
    strike: Array
    maturity: Array

    def dates(self, n: int) -> Array:
        return self.maturity

    def _payments(self, log_returns: dict[float, Array]) -> Array:
        """The payments (trade, path), given the log-returns that count at each maturity."""
        maturities, rows = np.unique(self.maturity, return_inverse=True)
        table = np.array([log_returns[maturity] for maturity in maturities.tolist()])
        return np.maximum(self.sign * (prices(self.spot[:, None], table[rows]) - self.strike[:, None]), 0)


@final
class SurvivalPayoff(StruckPayoff):
    """A call or a put on the close, which pays only if the region is missed."""

    def totals(self, stages: list[Stage], bands: Bands, size: int, rng: Generator) -> Totals:
        maturities = set(self.maturity.tolist())
        closes = {}
        is_alive = np.ones((1, len(self.spot), size), bool)
        for _, end, close, hits in walk(stages, bands, size, rng):
            if len(hits):
                is_alive = is_alive & ~hits
            if end in maturities:
                closes[end] = close
        payments = self._payments(closes)
        return Totals.between(payments * is_alive[-1], payments * is_alive[0], close)


@final
class ExtremePayoff(StruckPayoff):
    """A call on the high if `sign` is 1, and a put on the low if it is -1."""

    needs_extremes = True

    def totals(self, stages: list[Stage], bands: Bands, size: int, rng: Generator) -> Totals:
        maturities = set(self.maturity.tolist())
        extremes = {}
        ends = [0.0, *(stage.end for stage in stages)]
        for end, bar in zip(ends, running_bars(stages, size, rng), strict=True):
            if end in maturities:
                extremes[end] = bar.high[0] if self.sign > 0 else bar.low[0]
        payments = self._payments(extremes)
        return Totals.between(payments, payments, bar.close[0])
