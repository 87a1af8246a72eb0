"""The fast-excursion Heston model and its relatives, as random closed sets."""

from feh._calibration import Fit, calibrate
from feh._clocks import Clock, Gamma, InverseGaussian, Stable, TemperedStable
from feh._models import FastExcursionHeston, FastReversionHeston, Heston, Model, Subordinated, above, below
from feh._pricing import (
    Contract,
    Digital,
    Greeks,
    KnockIn,
    KnockOut,
    Lookback,
    NoTouch,
    OneTouch,
    Vanilla,
    excursion_premium,
    greeks,
    implied_volatility,
    price,
)
from feh._quotes import FxQuotes, StrikeQuotes, read_quotes
from feh._simulation import Bars, Path

__all__ = [
    "Bars",
    "Clock",
    "Contract",
    "Digital",
    "FastExcursionHeston",
    "FastReversionHeston",
    "Fit",
    "FxQuotes",
    "Gamma",
    "Greeks",
    "Heston",
    "InverseGaussian",
    "KnockIn",
    "KnockOut",
    "Lookback",
    "Model",
    "NoTouch",
    "OneTouch",
    "Path",
    "Stable",
    "StrikeQuotes",
    "Subordinated",
    "TemperedStable",
    "Vanilla",
    "above",
    "below",
    "calibrate",
    "excursion_premium",
    "greeks",
    "implied_volatility",
    "price",
    "read_quotes",
]
