"""Options on the close at one date."""

from dataclasses import KW_ONLY, dataclass
from typing import final

import numpy as np

from feh._claims import Hit, Region, Survival
from feh._laws.piecewise import Parameter
from feh._pricing.contracts.base import Contract, Leg, Replication
from rcs._support import checks
from rcs._support.checks import Array

NOWHERE = Region(np.empty(0), np.empty(0), np.empty(0), np.empty(0))


def the_close(spot: Array, maturity: float | Array, region: Region = NOWHERE) -> Survival:
    """The asset itself at `maturity`, if the set misses `region`: a call struck at zero."""
    return Survival(spot=spot, region=region, sign=1, strike=np.zeros(()), maturity=np.asarray(maturity))


@dataclass(frozen=True, eq=False, repr=False)
class Option(Contract):
    """A contract that is a "call" or a "put"."""

    option: str

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.choice("option", self.option, ("call", "put"))

    @property
    def _sign(self) -> int:
        return 1 if self.option == "call" else -1


@dataclass(frozen=True, eq=False, repr=False)
class StruckOption(Option):
    """A call or a put that compares the close with a strike."""

    _: KW_ONLY
    strike: float | Array

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check("strike")

    def _payoff(self, spot: Array, unless: Region = NOWHERE) -> Survival:
        """The vanilla's payoff, unless the set hits a region."""
        strike = np.asarray(self.strike)
        maturity = np.asarray(self.maturity)
        return Survival(spot=spot, region=unless, sign=self._sign, strike=strike, maturity=maturity)


@final
class Vanilla(StruckOption):
    """A European option, which pays (close - strike)⁺ or (strike - close)⁺ at maturity.

    Parameters
    ----------
    option : {"call", "put"}
    strike : float or array_like
    maturity : float or array_like
        The time to expiry, in years.

    Examples
    --------
    >>> Vanilla("call", strike=1.16, maturity=0.08)
    Vanilla('call', maturity=0.08, strike=1.16)
    """

    def replication(self, spot: Array, rate: Parameter) -> Replication:
        return Replication([Leg(1.0, self._payoff(spot))])

    def size(self, spot: float | Array) -> float | Array:
        return np.maximum(spot, self.strike)


@final
class Digital(StruckOption):
    """Pays 1 if the close at maturity is at or above the strike (a call), or at or below it (a put).

    Parameters
    ----------
    option : {"call", "put"}
    strike : float or array_like
    maturity : float or array_like
        The time to expiry, in years.
    """

    def replication(self, spot: Array, rate: Parameter) -> Replication:
        expiry = np.expand_dims(self.maturity, -1)
        if self.option == "call":
            paying = Region.beyond(None, self.strike, expiry, expiry)
        else:
            paying = Region.beyond(self.strike, None, expiry, expiry)
        return Replication([Leg(1.0, Hit(spot=spot, region=paying))])
