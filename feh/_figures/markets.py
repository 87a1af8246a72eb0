"""The article's markets, and the range of prices that is worth showing in any market."""

import math
from collections.abc import Mapping

import feh

EURUSD = {"spot": 1.16, "r": 0.05, "q": 0.02, "sigma": 0.07, "rho": 0.05, "gamma": 0.2}
KUDRYAVTSEV = {"spot": 1.0, "r": 0.05, "q": 0.0, "sigma": 0.54, "rho": 0.16, "gamma": 0.048}
ONE_MONTH = 0.08
ONE_DAY = 1 / 252


def described(market: Mapping[str, float]) -> str:
    """The parameters in ASCII, for a terminal."""
    return ", ".join(f"{name} {value:.10g}" for name, value in market.items())


def spread(model: feh.FastExcursionHeston, maturity: float) -> float:
    """The typical move of the log-price by `maturity`, kept within what a table or a plot can show."""
    move = math.hypot(model.sigma * math.sqrt(maturity), (model.r - model.q) * maturity)
    return min(max(move, 1e-5), 1.0)
