"""The laws and discount rates that follow one another, under the numeraire that keeps a payoff bounded."""

from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from feh._claims import Hit, Survival
from feh._laws import Law
from feh._laws.piecewise import Parameter, breaks, value_at
from feh._solver.elements.sheet import Leg
from rcs._support.checks import Array


class Measure(NamedTuple):
    """A law, with cash as the numeraire or else the asset. A hit is discounted at `discount`, if given."""

    law: Law
    in_asset: bool
    discount: Parameter | None

    @classmethod
    def of(cls, law: Law, claim: Hit | Survival) -> Self:
        """The measure for a claim. A call pays at most one unit of the asset."""
        if isinstance(claim, Hit):
            return cls(law, claim.asset, claim.discount)
        return cls(law, claim.sign > 0, None)

    def legs(self, horizon: float) -> list[Leg]:
        """The stretches of [0, horizon] on which neither the law nor the discount rate changes."""
        changes = breaks(self.discount or 0.0).tolist()
        legs = []
        for piece in self.law.pieces(horizon):
            generator = piece.law.generator().levy
            assert generator is not None, "obstacle() lets only independent increments through"
            growth = 0.0
            if self.in_asset:
                generator, growth = generator.tilted()
            inside = [time for time in changes if piece.start < time < piece.end]
            for start, end in pairwise([piece.start, *inside, piece.end]):
                # The mean of the asset grows, and that offsets the discount.
                rate = 0.0 if self.discount is None else value_at(self.discount, end) - growth
                legs.append(Leg(start, end, generator, rate))
        return legs


def discount_factor(legs: list[Leg], time: Array) -> Array:
    """What one unit that is paid at each `time` is worth at time 0."""
    accrued = np.cumsum([0, *(leg.discount * (leg.end - leg.start) for leg in legs)])
    return np.exp(-np.interp(time, [0, *(leg.end for leg in legs)], accrued))
