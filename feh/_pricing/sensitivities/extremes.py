"""Delta and gamma of a mean high or low. The level that it has to pass stays put, even if it is the spot."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from feh._claims import Extreme
from feh._pricing.extremes import touch_of
from feh._pricing.sensitivities.base import Derivatives, Subject, select
from feh._pricing.sensitivities.differences import Differences
from rcs import Estimate

_SAME_POWER = 1e-12  # a difference from 1 that rounding can make


@dataclass(frozen=True)
class OfExtreme:
    """The `Derivatives` of an `Extreme`, of which `found` gives all but those in the spot.

    It gives those too unless there is a way to `differentiate` the touch of the level.
    """

    subject: Subject
    claim: Extreme
    found: Derivatives
    differentiate: Callable[[Subject], Derivatives] | None

    def value(self) -> Estimate:
        return self.found.value()

    def by_time(self) -> Estimate:
        return self.found.by_time()

    def by_parameter(self, name: str) -> Estimate:
        return self.found.by_parameter(name)

    def by_spot(self) -> tuple[Estimate, Estimate]:
        """At the level, gamma is the slope of the chance of a miss, which vanishes like distance^power."""
        delta, gamma = self._by_euler(self.differentiate) if self.differentiate else self.found.by_spot()
        infinite = Estimate(np.inf, 0, gamma.method)
        if self._is_smooth:
            at_level = gamma
        elif self._power is None:  # no difference can tell a steep slope from an infinite one
            at_level = Estimate(gamma.value, np.inf, gamma.method)
        else:
            at_level = infinite if self._power < 1 else Estimate(0, 0, gamma.method)
        at_level = select(self.claim.maturity == 0, infinite, at_level)
        return delta, select(self.claim.level == self.claim.spot, at_level, gamma)

    def _by_euler(self, differentiate: Callable[[Subject], Derivatives]) -> tuple[Estimate, Estimate]:
        """The mean is homogeneous in spot and level, and its slope in the level is the chance of a touch."""
        claim = self.claim
        subject = self.subject.with_claim(touch_of(claim.spot, claim.sign, claim.level, claim.maturity))
        touch = differentiate(subject)
        slope = touch.by_spot()[0]
        is_at_level = claim.level == claim.spot
        if is_at_level.any() and (self._is_smooth or self._power is None):
            from_inside = Differences(subject).within(np.array(np.inf), np.array(-claim.sign))[0]
            slope = select(is_at_level, from_inside, slope)
        weight = claim.sign * claim.level / claim.spot
        return self.value() / claim.spot + touch.value() * weight, slope * weight

    @property
    def _power(self) -> float | None:
        law = self.subject.model.law
        return law.pieces(0)[0].law.generator().survival_power(self.claim.sign) if law.has_cumulant else None

    @property
    def _is_smooth(self) -> bool:
        return self._power is not None and abs(self._power - 1) < _SAME_POWER
