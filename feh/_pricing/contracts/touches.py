"""Contracts that pay a fixed amount if a barrier is touched, or if it is not."""

from dataclasses import dataclass
from typing import final

from feh._claims import Hit
from feh._laws.piecewise import Parameter
from feh._pricing.contracts.barriers import Barrier
from feh._pricing.contracts.base import Leg, Replication
from feh._pricing.contracts.europeans import the_close
from rcs._support import checks
from rcs._support.checks import Array


@final
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class OneTouch(Barrier):
    """Pays one unit if the price touches a barrier while that is watched.

    Parameters
    ----------
    maturity : float or array_like
        The time to expiry, in years.
    lower, upper : float or array_like, optional
        A price at or below `lower`, or at or above `upper`, is a touch. Both make a double barrier.
    region : rcs.ClosedSet, optional
        Any test set of (price, time), in place of `lower` and `upper`: a touch is a hit of it.
    start, end : float or array_like, optional
        The window in which the barrier is watched, by default from now until maturity.
    dates : int or array_like, optional
        If given, the barrier is watched only on those of these times that lie in the window. A count n
        stands for the times k·maturity/n, with k from 1 to n.
    pay : {"expiry", "hit"}, default "expiry"
        Whether the unit is paid at maturity, or at the time of the first touch.
    payout : {"cash", "asset"}, default "cash"
        Whether it is a unit of cash, or one of the asset, such as the foreign currency.

    Examples
    --------
    >>> OneTouch(maturity=1, upper=1.25, dates=12)
    OneTouch(maturity=1.0, upper=1.25, dates=12)
    """

    pay: str = "expiry"
    payout: str = "cash"

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.choice("pay", self.pay, ("expiry", "hit"))
        checks.choice("payout", self.payout, ("cash", "asset"))

    def replication(self, spot: Array, rate: Parameter) -> Replication:
        if self.pay == "hit":
            touch = Hit(spot=spot, region=self._test_set, discount=rate, asset=self.payout == "asset")
            return Replication([Leg(1.0, touch, at_hit=True)])
        if self.payout == "cash":
            return Replication([Leg(1.0, Hit(spot=spot, region=self._test_set))])
        untouched = the_close(spot, self.maturity, self._test_set)
        return Replication([Leg(1.0, the_close(spot, self.maturity)), Leg(-1.0, untouched)])

    def size(self, spot: float | Array) -> float | Array:
        return spot if self.payout == "asset" else 1.0


@final
class NoTouch(Barrier):
    """Pays 1 at maturity if the price does not touch a barrier while that is watched.

    Parameters
    ----------
    maturity, lower, upper, region, start, end, dates
        As in `OneTouch`.
    """

    def replication(self, spot: Array, rate: Parameter) -> Replication:
        return Replication([Leg(-1.0, Hit(spot=spot, region=self._test_set))], cash=1.0)
