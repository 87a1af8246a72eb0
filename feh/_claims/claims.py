"""The claims. Their arrays broadcast with each other, and with the batch of their region."""

from dataclasses import dataclass
from typing import final

import numpy as np

from feh._claims.region import Region
from feh._laws.piecewise import Parameter
from rcs._support.checks import Array


@final
@dataclass(frozen=True, eq=False, kw_only=True)
class Hit:
    """One unit, paid at the time τ at which the set first hits `region`, and discounted at `discount`.

    Without a discount its mean is the capacity of the region. With `asset`, the unit is one of the
    asset, and so is worth the close at τ.
    """

    spot: Array
    region: Region
    discount: Parameter = 0.0
    asset: bool = False

    @property
    def shape(self) -> tuple[int, ...]:
        return np.broadcast_shapes(np.shape(self.spot), self.region.shape)


@final
@dataclass(frozen=True, eq=False, kw_only=True)
class Survival:
    """(sign·(close - strike))⁺ at `maturity`, paid if the set misses `region`. A call has the sign 1."""

    spot: Array
    region: Region
    sign: int
    strike: Array
    maturity: Array

    @property
    def shape(self) -> tuple[int, ...]:
        shapes = np.shape(self.spot), np.shape(self.strike), np.shape(self.maturity)
        return np.broadcast_shapes(*shapes, self.region.shape)


@final
@dataclass(frozen=True, eq=False, kw_only=True)
class Extreme:
    """(high - level)⁺ up to `maturity` if `sign` is 1, and (level - low)⁺ if it is -1.

    The level is at or beyond the spot, on that side.
    """

    spot: Array
    sign: int
    level: Array
    maturity: Array

    @property
    def shape(self) -> tuple[int, ...]:
        return np.broadcast_shapes(np.shape(self.spot), np.shape(self.level), np.shape(self.maturity))


Claim = Hit | Survival | Extreme


def is_european(claim: Claim) -> bool:
    """Whether the claim looks at the close on one date, and at nothing else."""
    match claim:
        case Hit(region=region):
            return region.count <= 1 and region.is_dated
        case Survival(region=region):
            return region.is_empty
        case Extreme():
            return False
