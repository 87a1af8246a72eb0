"""Options on the highest or the lowest price."""

from dataclasses import KW_ONLY, dataclass
from functools import reduce
from typing import final

import numpy as np

from feh._claims import Extreme
from feh._laws.piecewise import Parameter
from feh._pricing.contracts.base import Leg, Replication
from feh._pricing.contracts.europeans import Option, the_close
from rcs._support.checks import Array


@final
@dataclass(frozen=True, eq=False, repr=False)
class Lookback(Option):
    """An option on the highest price H or the lowest price L up to maturity, where the close is C.

    Parameters
    ----------
    option : {"call", "put"}
    maturity : float or array_like
        The time to expiry, in years.
    strike : float or array_like, optional
        With a strike K, a call pays (H - K)⁺ and a put (K - L)⁺. Without one, they pay C - L and H - C.
    extreme : float or array_like, optional
        The H or L that has been observed so far. The spot counts as observed too.
    """

    _: KW_ONLY
    strike: float | Array | None = None
    extreme: float | Array | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.strike is not None:
            self._check("strike")
        if self.extreme is not None:
            self._check("extreme")

    def replication(self, spot: Array, rate: Parameter) -> Replication:
        """The payoff so far, and the amount by which the high or the low may yet pass the level to beat."""
        side = -self._sign if self.strike is None else self._sign  # 1 for the high, and -1 for the low
        level = np.asarray(reduce(np.maximum if side > 0 else np.minimum, self._known_prices(spot)))
        beyond = Leg(1.0, Extreme(spot=spot, sign=side, level=level, maturity=np.asarray(self.maturity)))
        if self.strike is None:
            return Replication([beyond, Leg(-side, the_close(spot, self.maturity))], cash=side * level)
        return Replication([beyond], cash=side * (level - self.strike))

    def size(self, spot: float | Array) -> float | Array:
        return reduce(np.maximum, self._known_prices(spot))

    def _known_prices(self, spot: float | Array) -> list[float | Array]:
        return [price for price in (spot, self.extreme, self.strike) if price is not None]
