"""The reasons to distrust a fit, each in words that name its cause."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from feh._market.matching import Match, Matcher
from feh._market.quotes import SmileQuotes, StrikeQuotes
from feh._market.search import MAX_SPREAD
from feh._market.smile import Shape, smile

TOLERANCE = 0.005  # half a volatility point: the default for the largest miss that passes in silence

# σ is this many times the volatility at the money when γ/√T is about 6. Liquid smiles have γ/√T below 2.
_RUNAWAY = 2.0
_QUOTED_TO = 1e-4  # volatilities are quoted to about a basis point, so a smaller miss means nothing


def doubts(quotes: SmileQuotes, match: Match, matcher: Matcher, tol: float) -> Iterator[str]:
    """What is wrong with the `match` to `quotes`, which `matcher` found."""
    if not isinstance(quotes, StrikeQuotes) and (np.diff(match.k) <= 0).any():
        strikes = ", ".join(f"{quotes.forward * math.exp(k):.4g}" for k in match.k)
        yield (
            f"the strikes from the put to the call are {strikes}, which do not rise, so the fitted skew may "
            "have the wrong sign: check the conventions (long maturities are quoted by forward delta)"
        )
    miss = abs(match.residuals).max()
    obstacle = _calendar_arbitrage(quotes, match, matcher.earlier) or _edge(match.shape)
    # Even a small miss is reported if something holds the fit back, unless the caller has raised `tol`.
    if miss > tol or (obstacle and miss > _QUOTED_TO and tol <= TOLERANCE):
        cause = f", since {obstacle}" if obstacle else ": see the residuals"
        yield f"the best fit misses a quote by {miss:.2%} in volatility{cause}"
    if runaway := _runaway(match.shape, matcher, quotes.maturity):
        yield runaway


def _runaway(shape: Shape, matcher: Matcher, maturity: float) -> str:
    """Words for a shape whose variance comes mostly from tails that no quote reaches, if it is one."""
    at_the_money = smile([*matcher.earlier, shape], np.zeros(1)).deviations[0]
    if shape.deviation <= _RUNAWAY * at_the_money:
        return ""
    sigma, _, gamma = shape.parameters(maturity - matcher.start)
    return (
        f"the fit runs away, to sigma = {sigma:.3g} and gamma = {gamma:.3g} for a volatility of "
        f"{at_the_money / math.sqrt(maturity):.1%} at the money: the smile is more skewed or curved than "
        "the model gives with ordinary parameters, so barrier prices from it mean little"
    )


def _calendar_arbitrage(quotes: SmileQuotes, match: Match, earlier: Sequence[Shape]) -> str:
    """Words for quotes that lie below the smile of the `earlier` periods, if any does."""
    if earlier:
        falls = match.volatilities * math.sqrt(quotes.maturity) < smile(earlier, match.k).deviations
        if falls.any():
            strike = quotes.forward * math.exp(match.k[falls][0])
            return f"total variance at the strike {strike:.6g} falls with time, which is a calendar arbitrage"
    return ""


def _edge(shape: Shape) -> str:
    """Words for the bound of the parameters on which `shape` lies, if it lies on one."""
    if shape.spread == 0:
        return "the smile has less curvature than the model can give, and gamma stops at 0"
    if abs(shape.rho) == 1:
        return f"the smile has too little curvature, and rho stops at {shape.rho:g}"
    if math.isclose(shape.leverage, 1):
        return "the calls are dearer than the model can make them, and sigma × rho × gamma stops at 1"
    if math.isclose(shape.spread, MAX_SPREAD):
        return "the smile is too skewed or curved for the model, and gamma stops at its bound"
    return ""
