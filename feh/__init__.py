"""The fast-excursion Heston model and its relatives, as random closed sets."""

from feh import _books, _files, _market, _pricing
from feh._books import *  # noqa: F403
from feh._files import *  # noqa: F403
from feh._files import market as _market_files
from feh._files.market import *  # noqa: F403
from feh._laws import clocks as _clocks
from feh._laws.clocks import *  # noqa: F403
from feh._laws.piecewise import Piecewise
from feh._market import *  # noqa: F403
from feh._models import FastExcursionHeston, FastReversionHeston, Heston, Model, Subordinated, above, below
from feh._pricing import *  # noqa: F403
from feh._simulation import Bars, Path

__all__ = [
    "Bars",
    "FastExcursionHeston",
    "FastReversionHeston",
    "Heston",
    "Model",
    "Path",
    "Piecewise",
    "Subordinated",
    "above",
    "below",
]
__all__ += _market.__all__
__all__ += _books.__all__
__all__ += _files.__all__
__all__ += _market_files.__all__
__all__ += _pricing.__all__
__all__ += _clocks.__all__
