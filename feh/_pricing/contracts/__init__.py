"""Contracts: what is paid, and when. Each is a weighted sum of claims, and knows nothing of models."""

from feh._pricing.contracts.barriers import Barrier
from feh._pricing.contracts.base import Contract, Leg, Replication
from feh._pricing.contracts.europeans import Digital, Vanilla
from feh._pricing.contracts.knocks import KnockIn, KnockOut
from feh._pricing.contracts.lookbacks import Lookback
from feh._pricing.contracts.monitoring import MAX_DATES
from feh._pricing.contracts.touches import NoTouch, OneTouch

__all__ = [
    "MAX_DATES",
    "Barrier",
    "Contract",
    "Digital",
    "KnockIn",
    "KnockOut",
    "Leg",
    "Lookback",
    "NoTouch",
    "OneTouch",
    "Replication",
    "Vanilla",
]
