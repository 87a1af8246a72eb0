"""Derivatives of a barrier claim whose fate is certain: once breached, at expiry, or with no volatility."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from feh._claims import Extreme, Hit, Survival
from feh._pricing.contracts.europeans import NOWHERE
from feh._pricing.sensitivities import moves
from feh._pricing.sensitivities.base import Derivatives, Subject, select
from feh._pricing.sensitivities.transform import FromTransform
from rcs import Estimate


def is_settled(subject: Subject) -> np.ndarray:
    """Where it is known whether the region is hit, and the mean depends on nothing else about the hit."""
    claim = subject.claim
    if isinstance(claim, Extreme) or (isinstance(claim, Hit) and claim.asset):
        return np.array(False)
    law = subject.model.law
    horizon = subject.horizon
    is_certain = law.deviation(horizon) == 0
    if is_certain.any():
        # The time of a hit matters to its discount, and a clock can move the price with no volatility.
        stands_still = law.has_cumulant and law.marginal(float(horizon[is_certain].max())).atom == 1
        is_certain = is_certain if stands_still and not subject.leg.at_hit else horizon == 0
    return is_certain | moves.is_hit_today(claim)


@dataclass(frozen=True)
class WithCertainty:
    """The `Derivatives` of a batch in which some trades are `settled`.

    Such a touch has none, and such a knock-out has those of its vanilla unless it is hit. Differences would
    blur a kink that lies close by.
    """

    subject: Subject
    settled: np.ndarray
    others: Derivatives

    def value(self) -> Estimate:
        return self.others.value()

    def by_spot(self) -> tuple[Estimate, Estimate]:
        return self._blend(lambda found: found.by_spot()[0]), self._blend(lambda found: found.by_spot()[1])

    def by_time(self) -> Estimate:
        return self._blend(lambda found: found.by_time())

    def by_parameter(self, name: str) -> Estimate:
        return self._blend(lambda found: found.by_parameter(name))

    def _blend(self, read: Callable[[Derivatives], Estimate]) -> Estimate:
        exact = Estimate(np.zeros(self.subject.claim.shape), 0, self.value().method)
        if self._vanilla is not None and (self.settled & self._is_missed).any():
            exact = select(self._is_missed, read(self._vanilla), exact)
        return exact if self.settled.all() else select(self.settled, exact, read(self.others))

    @cached_property
    def _vanilla(self) -> Derivatives | None:
        claim = self.subject.claim
        if not isinstance(claim, Survival):
            return None
        return FromTransform(self.subject.with_claim(replace(claim, region=NOWHERE)))

    @cached_property
    def _is_missed(self) -> np.ndarray:
        claim = self.subject.claim
        assert isinstance(claim, Survival)
        is_breached = moves.is_hit_today(claim)
        if np.all(is_breached | ~self.settled):
            return ~is_breached
        return np.less(self.subject.with_claim(Hit(spot=claim.spot, region=claim.region)).mean().value, 0.5)
