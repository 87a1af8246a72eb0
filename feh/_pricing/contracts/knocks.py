"""Vanillas that a barrier ends, or brings to life."""

from dataclasses import dataclass
from typing import final

import numpy as np

from feh._claims import Hit
from feh._laws.piecewise import Parameter
from feh._pricing.contracts.barriers import Barrier
from feh._pricing.contracts.base import Leg, Replication
from feh._pricing.contracts.europeans import StruckOption
from rcs._support.checks import Array


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Knock(Barrier, StruckOption):
    """A call or a put with a barrier, and a rebate for the holder who is left without the option."""

    rebate: float | Array = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check("rebate")

    def size(self, spot: float | Array) -> float | Array:
        return np.maximum(np.maximum(spot, self.strike), self.rebate)


@final
class KnockOut(Knock):
    """A vanilla that dies if the price touches a barrier while that is watched.

    Parameters
    ----------
    option, strike, maturity
        As in `Vanilla`.
    lower, upper, region, start, end, dates
        As in `OneTouch`.
    rebate : float or array_like, default 0
        The cash that is paid at the time of the first touch.
    """

    def replication(self, spot: Array, rate: Parameter) -> Replication:
        legs = [Leg(1.0, self._payoff(spot, unless=self._test_set))]
        if np.count_nonzero(self.rebate):
            legs.append(Leg(self.rebate, Hit(spot=spot, region=self._test_set, discount=rate), at_hit=True))
        return Replication(legs)


@final
class KnockIn(Knock):
    """A vanilla that pays only if the price touches a barrier while that is watched.

    Parameters
    ----------
    option, strike, maturity
        As in `Vanilla`.
    lower, upper, region, start, end, dates
        As in `OneTouch`.
    rebate : float or array_like, default 0
        The cash that is paid at maturity if there has been no touch.
    """

    def replication(self, spot: Array, rate: Parameter) -> Replication:
        legs = [Leg(1.0, self._payoff(spot)), Leg(-1.0, self._payoff(spot, unless=self._test_set))]
        if np.count_nonzero(self.rebate):
            legs.append(Leg(-self.rebate, Hit(spot=spot, region=self._test_set)))
        return Replication(legs, cash=self.rebate)
