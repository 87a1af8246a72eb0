"""Contracts, their prices and their sensitivities. See docs/pricing.md."""

from feh._pricing.contracts import Contract, Digital, KnockIn, KnockOut, Lookback, NoTouch, OneTouch, Vanilla
from feh._pricing.premium import barrier_shift, excursion_premium
from feh._pricing.prices import price
from feh._pricing.sensitivities import Greeks, greeks
from feh._pricing.volatility import implied_volatility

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
    "barrier_shift",
    "excursion_premium",
    "greeks",
    "implied_volatility",
    "price",
]
