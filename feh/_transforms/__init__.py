"""The law of z = log(close/spot) at one date, from its Laplace transform. See docs/transforms.md.

`levels` alone looks between dates: it inverts the transform of the time at which a single price is hit.
"""

from feh._transforms.black import log_time_value_volatility
from feh._transforms.contour import EPS
from feh._transforms.dates import METHOD
from feh._transforms.derivatives import Change, option_slopes, probability_slopes
from feh._transforms.levels import hitting_one_level
from feh._transforms.marginals import cdf, characteristic, density, sf
from feh._transforms.prices import log_return, option_mean, probability_between
from feh._transforms.quantiles import quantile
from feh._transforms.vanillas import log_time_value, vanilla

__all__ = [
    "EPS",
    "METHOD",
    "Change",
    "cdf",
    "characteristic",
    "density",
    "hitting_one_level",
    "log_return",
    "log_time_value",
    "log_time_value_volatility",
    "option_mean",
    "option_slopes",
    "probability_between",
    "probability_slopes",
    "quantile",
    "sf",
    "vanilla",
]
