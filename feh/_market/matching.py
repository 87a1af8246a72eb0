"""From the quotes of one maturity to strikes and volatilities, and to the shape that matches them best."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from feh._market.conventions import Conventions
from feh._market.quotes import (
    AT_THE_MONEY,
    DeltaQuotes,
    FxQuotes,
    Quotes,
    SmileQuotes,
    StrikeQuotes,
    along_smile,
    wings,
)
from feh._market.search import nearest_shape
from feh._market.smile import Shape, smile, vega
from feh._transforms.black import black
from rcs._support import checks
from rcs._support.checks import Array

FARTHEST_STRIKE = 30  # in standard deviations from the forward: any further, and a Black price underflows

_MAX_DEVIATION = 5  # of volatility × √maturity: past it a price is too near its upper bound to be inverted
_STRANGLE_TOLERANCE = 1e-7  # relative to the volatility at the money
_STRANGLE_STEPS = 20


class Match(NamedTuple):
    """The quoted `volatilities` at k = log(strike/forward), the best `shape`, and what it misses them by."""

    k: Array
    volatilities: Array
    shape: Shape
    residuals: Array


@dataclass(frozen=True)
class Matcher:
    """Finds the shape of the period from `start` to a smile's maturity, after the `earlier` periods."""

    conventions: Conventions
    start: float = 0.0
    earlier: tuple[Shape, ...] = ()

    def match(self, quotes: SmileQuotes) -> Match:
        if isinstance(quotes, StrikeQuotes):
            k = np.log(quotes.strikes) - math.log(quotes.forward)
            return self._at_strikes(quotes, k, quotes.volatilities)
        if isinstance(quotes, DeltaQuotes):
            return self._at_deltas(quotes, np.array(quotes.deltas), np.array(quotes.volatilities))
        butterflies = np.array([wing.butterfly for wing in wings(quotes)])
        if self.conventions.butterfly == "market":
            return self._with_strangles(quotes, butterflies)
        return self._with_butterflies(quotes, butterflies)

    def _at_strikes(self, quotes: Quotes, k: Array, quoted: ArrayLike, guess: Shape | None = None) -> Match:
        volatilities = np.array(quoted, dtype=float)
        deviations = volatilities * math.sqrt(quotes.maturity)
        is_moderate = deviations <= _MAX_DEVIATION
        checks.require("volatility × √maturity", deviations, is_moderate, f"be at most {_MAX_DEVIATION}")
        reach = f"lie within {FARTHEST_STRIKE} standard deviations of the forward, {quotes.forward:g}"
        checks.require("strikes", quotes.forward * np.exp(k), abs(k) <= FARTHEST_STRIKE * deviations, reach)
        nearest = nearest_shape(
            k, volatilities, quotes.maturity, start=self.start, earlier=self.earlier, guess=guess
        )
        return Match(k, volatilities, nearest.shape, nearest.residuals)

    def _at_deltas(
        self, quotes: Quotes, deltas: Array, volatilities: Array, guess: Shape | None = None
    ) -> Match:
        """The match, listed from the farthest put to the farthest call."""
        order = along_smile(deltas)
        points = zip(deltas[order], volatilities[order], strict=True)
        k = np.array([self.conventions.strike(quotes, delta, volatility) for delta, volatility in points])
        return self._at_strikes(quotes, k, volatilities[order], guess)

    def _with_butterflies(self, quotes: FxQuotes, butterflies: Array, guess: Shape | None = None) -> Match:
        """Match the quoted at-the-money volatility and risk reversals, with these smile butterflies."""
        points = {AT_THE_MONEY: quotes.atm}
        for wing, butterfly in zip(wings(quotes), butterflies, strict=True):
            points[-wing.delta] = quotes.atm + butterfly - wing.reversal / 2
            points[wing.delta] = quotes.atm + butterfly + wing.reversal / 2
        return self._at_deltas(quotes, np.array(list(points)), np.array(list(points.values())), guess)

    def _with_strangles(self, quotes: FxQuotes, butterflies: Array) -> Match:
        """Find the smile butterflies at which the fitted smile reprices the broker's strangles."""
        strangles = _Strangles.of(quotes, self.conventions)
        tried = butterflies
        latest = self._with_butterflies(quotes, tried)

        def mismatch(trial: Array) -> Array:
            nonlocal tried, latest
            if not np.array_equal(trial, tried):
                tried = trial.copy()
                latest = self._with_butterflies(quotes, trial, guess=latest.shape)
            fitted = smile([*self.earlier, latest.shape], strangles.k.ravel()).deviations
            # Three parameters cannot match five quotes. What the fit misses in a pair of wings stays in the
            # residuals, and is not for the butterfly to make up.
            missed = (latest.residuals + latest.residuals[::-1])[len(trial) + 1 :] / 2
            return strangles.overpricing(fitted.reshape(-1, 2) / math.sqrt(quotes.maturity), missed)

        tolerance = _STRANGLE_TOLERANCE * quotes.atm
        if abs(mismatch(butterflies)).max() <= tolerance:  # SciPy divides ∞ by ∞ if it starts at the root
            return latest
        # The mismatch moves nearly one for one with the butterflies, which makes a good first Jacobian.
        options = dict(fatol=tolerance, maxiter=_STRANGLE_STEPS, line_search=None, jac_options={"alpha": -1})
        if not optimize.root(mismatch, butterflies, method="broyden1", options=options).success:
            raise ValueError(
                "no smile with these risk reversals reprices the market strangles: check the quotes"
            )
        return latest


class _Strangles(NamedTuple):
    """The broker's strangles, a row each: the strikes `k` of the put and the call, and one volatility."""

    k: Array
    volatilities: Array
    maturity: float

    @classmethod
    def of(cls, quotes: FxQuotes, conventions: Conventions) -> "_Strangles":
        volatilities = {wing.delta: quotes.atm + wing.butterfly for wing in wings(quotes)}
        k = [
            [conventions.strike(quotes, -delta, volatility), conventions.strike(quotes, delta, volatility)]
            for delta, volatility in volatilities.items()
        ]
        return cls(np.array(k), np.array([*volatilities.values()])[:, None], quotes.maturity)

    def overpricing(self, fitted: Array, allowance: Array) -> Array:
        """What each costs at the `fitted` volatilities above its cost at its own plus `allowance`, per vega.

        Calls stand for both legs, since a put differs from a call by the same amount at any volatility.
        """
        cost = black("call", self.k, self.maturity, fitted)
        quoted_cost = black("call", self.k, self.maturity, self.volatilities + allowance[:, None])
        vegas = vega(self.k, self.volatilities * math.sqrt(self.maturity)) * math.sqrt(self.maturity)
        return (cost - quoted_cost).sum(axis=1) / vegas.sum(axis=1)
