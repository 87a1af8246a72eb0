"""The fast-excursion Heston model and its relatives, as random closed sets."""

from feh._books import RefusedTrade, Trade, price_book
from feh._files import read_trades
from feh._files.market import read_fits, read_quotes, write_fits
from feh._laws.clocks import Clock, CompoundPoisson, Drift, Gamma, InverseGaussian, Stable, TemperedStable
from feh._laws.piecewise import Piecewise
from feh._market import (
    DeltaQuotes,
    Fit,
    FxQuotes,
    StrikeQuotes,
    SurfaceFit,
    TermStructure,
    calibrate,
    calibrate_surface,
)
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
    barrier_shift,
    excursion_premium,
    greeks,
    implied_volatility,
    price,
)
from feh._simulation import Bars, Path

__all__ = [
    "Bars",
    "Clock",
    "CompoundPoisson",
    "Contract",
    "DeltaQuotes",
    "Digital",
    "Drift",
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
    "Piecewise",
    "RefusedTrade",
    "Stable",
    "StrikeQuotes",
    "Subordinated",
    "SurfaceFit",
    "TemperedStable",
    "TermStructure",
    "Trade",
    "Vanilla",
    "above",
    "barrier_shift",
    "below",
    "calibrate",
    "calibrate_surface",
    "excursion_premium",
    "greeks",
    "implied_volatility",
    "price",
    "price_book",
    "read_fits",
    "read_quotes",
    "read_trades",
    "write_fits",
]
