"""The fast-excursion Heston model and its relatives, as random closed sets."""

from feh import _books, _files, _market
from feh._books import *  # noqa: F403
from feh._files import *  # noqa: F403
from feh._files import market as _market_files
from feh._files.market import *  # noqa: F403
from feh._laws.clocks import Clock, Gamma, InverseGaussian, Stable, TemperedStable
from feh._laws.piecewise import Piecewise
from feh._market import *  # noqa: F403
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
from feh._simulation import Bars, Path

__all__ = [
    "Bars",
    "Clock",
    "Contract",
    "Digital",
    "FastExcursionHeston",
    "FastReversionHeston",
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
    "Stable",
    "Subordinated",
    "TemperedStable",
    "Vanilla",
    "above",
    "below",
    "excursion_premium",
    "greeks",
    "implied_volatility",
    "price",
]
__all__ += _market.__all__
__all__ += _books.__all__
__all__ += _files.__all__
__all__ += _market_files.__all__
