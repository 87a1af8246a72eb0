"""The law of z = log(close/spot) at one date, from its Laplace transform. See docs/transforms.md."""

from feh._transforms.black import black, time_value_volatility
from feh._transforms.marginals import cdf, characteristic, density, quantile, sf, vanilla
from feh._transforms.prices import log_return, option_mean, probability_between

__all__ = [
    "black",
    "cdf",
    "characteristic",
    "density",
    "log_return",
    "option_mean",
    "probability_between",
    "quantile",
    "sf",
    "time_value_volatility",
    "vanilla",
]
