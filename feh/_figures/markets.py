"""The article's markets, and the range of prices that is worth showing in any market."""

import math
from collections.abc import Mapping

import feh
from feh._books.markets import average_parameters
from feh._files.tables.values import DAYS_PER_YEAR

# The markets of Figure 5, and of Figure 7, which the article takes from Kudryavtsev.
EURUSD = {"spot": 1.16, "r": 0.05, "q": 0.02, "sigma": 0.07, "rho": 0.05, "gamma": 0.2}
KUDRYAVTSEV = {"spot": 1.0, "r": 0.05, "q": 0.0, "sigma": 0.54, "rho": 0.16, "gamma": 0.048}
ONE_MONTH = 0.08  # as the article rounds it
ONE_DAY = 1 / 252  # a trading day

# The moves of the log-price that a table or a plot can show.
_SMALLEST_MOVE = 1e-5
_LARGEST_MOVE = 1.0
_SYMBOLS = {"spot": "spot", "r": "r", "q": "q", "sigma": "σ", "rho": "ρ", "gamma": "γ"}


def described(market: Mapping[str, float]) -> str:
    """The parameters in ASCII, for a terminal."""
    return ", ".join(f"{name} {value:.10g}" for name, value in market.items())


def caption(model: feh.Model, maturity: float) -> str:
    """The parameters of a model and the maturity, for the title of a figure."""
    named = [f"{_SYMBOLS[name]} = {value:g}" for name, value in average_parameters(model, maturity).items()]
    return ",  ".join([*named, f"T = {_duration(maturity)}"])


def _duration(years: float) -> str:
    if years == ONE_DAY:
        return "one day (1/252 years)"
    days = round(years * DAYS_PER_YEAR)
    if 0 < days < DAYS_PER_YEAR and math.isclose(days, years * DAYS_PER_YEAR):
        return "one day" if days == 1 else f"{days} days"
    return "one year" if years == 1 else f"{years:.3g} years"


def typical_move(model: feh.FastExcursionHeston, maturity: float) -> float:
    """The typical move of the log-price by `maturity`, from its volatility and its carry."""
    market = average_parameters(model, maturity)
    move = math.hypot(market["sigma"] * math.sqrt(maturity), (market["r"] - market["q"]) * maturity)
    return min(max(move, _SMALLEST_MOVE), _LARGEST_MOVE)
