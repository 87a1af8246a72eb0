"""What each way of differentiating a claim is given, and what it gives."""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from feh._claims import Claim, Extreme, Hit
from feh._models import Model
from feh._models.settings import Settings
from feh._pricing.contracts import Leg
from feh._pricing.valuation import mean_of
from rcs import Estimate
from rcs._support.checks import Array


class Derivatives(Protocol):
    """The mean of a claim, and its derivatives. Each has the claim's shape."""

    def value(self) -> Estimate:
        """The mean itself."""

    def by_spot(self) -> tuple[Estimate, Estimate]:
        """The first two derivatives in the spot."""

    def by_time(self) -> Estimate:
        """The derivative as time passes, so that every date ahead draws nearer."""

    def by_parameter(self, name: str) -> Estimate:
        """The derivative in a field of the model. A Piecewise one moves by the same amount at all times."""


@dataclass(frozen=True)
class Subject:
    """One leg of a contract under a model, with the options of the methods."""

    model: Model
    leg: Leg
    settings: Settings

    @property
    def claim(self) -> Claim:
        return self.leg.claim

    @property
    def horizon(self) -> Array:
        """The last time that matters to each trade."""
        claim = self.claim
        if not isinstance(claim, Hit):
            return claim.maturity
        bounds = claim.region.rest.bounds
        return claim.region.end.max(axis=-1, initial=max(bounds.time[1], 0) if bounds else 0.0)

    @property
    def size(self) -> Array:
        """The amount to which `tol` is relative."""
        claim = self.claim
        if isinstance(claim, Hit):
            return claim.spot if claim.asset else np.ones(())
        return np.maximum(claim.spot, claim.level if isinstance(claim, Extreme) else claim.strike)

    def mean(self) -> Estimate:
        return mean_of(self.model.law, self.claim, self.settings)

    def under(self, model: Model) -> "Subject":
        """The same leg under another model, at whose rate a payment at the hit is discounted."""
        moved = replace(self, model=model)
        if self.leg.at_hit and isinstance(self.claim, Hit):
            return moved.with_claim(replace(self.claim, discount=model.r))
        return moved

    def with_claim(self, claim: Claim) -> "Subject":
        return replace(self, leg=self.leg._replace(claim=claim))


def select(condition: np.ndarray, chosen: Estimate, otherwise: Estimate) -> Estimate:
    """`numpy.where` for estimates. The method is that of the second."""
    value = np.where(condition, chosen.value, otherwise.value)
    return Estimate(value, np.where(condition, chosen.error, otherwise.error), otherwise.method)


def sharper(first: Estimate, second: Estimate) -> Estimate:
    """Whichever has the smaller error, trade by trade."""
    return select(np.less(second.error, first.error), second, first)
