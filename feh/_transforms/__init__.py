"""The law of z = log(close/spot) at one date, from its Laplace transform. See docs/transforms.md."""

from feh._transforms.black import black, time_value_volatility
from feh._transforms.marginals import cdf, characteristic, density, growth, quantile, sf, vanilla

__all__ = [
    "black",
    "cdf",
    "characteristic",
    "density",
    "growth",
    "quantile",
    "sf",
    "time_value_volatility",
    "vanilla",
]
