"""Contracts, their prices and their sensitivities. See docs/pricing.md."""

from feh._pricing.contracts import Contract, Digital, KnockIn, KnockOut, Lookback, NoTouch, OneTouch, Vanilla
from feh._pricing.prices import excursion_premium, implied_volatility, price
from feh._pricing.sensitivities import Greeks, greeks

__all__ = [
    "Contract",
    "Digital",
    "Greeks",
    "KnockIn",
    "KnockOut",
    "Lookback",
    "NoTouch",
    "OneTouch",
    "Vanilla",
    "excursion_premium",
    "greeks",
    "implied_volatility",
    "price",
]
