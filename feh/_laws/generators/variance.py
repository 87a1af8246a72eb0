"""The generator of the Heston model, whose state is the log-price and the variance."""

from dataclasses import dataclass, replace
from typing import Self, final

import numpy as np

from feh._laws.generators.base import Generator
from rcs._support.checks import Array


@final
@dataclass(frozen=True, kw_only=True)
class VarianceGenerator(Generator):
    """The clock runs at the speed V, where dV = reversion·((1 - pull·V)dt + gamma·√V dW¹) from V = v0.

    W¹ has the correlation rho with W. `pull` is 1 until the numeraire is changed.
    """

    rho: float
    gamma: float
    reversion: float
    v0: float
    pull: float = 1.0

    def tilted(self) -> tuple[Self, float]:
        pull = self.pull - self.rho * self.sigma * self.gamma
        return replace(self, theta=self.theta + self.sigma**2, pull=pull), self.drift

    def reach(self, side: int, horizon: Array, risk: float) -> Array:
        return np.full_like(horizon, np.inf)
