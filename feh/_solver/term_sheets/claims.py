"""The means of claims, from those of bounded payoffs. Each is None where no mesh turns out to be stable."""

import numpy as np

from feh._claims import Hit, Survival
from feh._laws import Law
from feh._solver.elements.sheet import greatest_payment
from feh._solver.term_sheets.means import means_of
from feh._solver.term_sheets.measure import Measure
from rcs import Estimate


def hitting(law: Law, claim: Hit, tol: float) -> Estimate | None:
    """The mean of a discounted payment at the first hit of the region."""
    measure = Measure.of(law, claim)
    missing = means_of(claim, measure, tol)
    if np.isinf(missing.error).any():
        return None
    most = greatest_payment(measure.legs(claim.region.horizon))
    paid = Estimate(np.clip(1 - missing.value, 0, most), np.minimum(missing.error, most), "solver")
    return paid * claim.spot if claim.asset else paid


def surviving(law: Law, claim: Survival, vanilla: Estimate, tol: float) -> Estimate | None:
    """The part of a `vanilla`'s mean payoff that is earned while the set misses the region.

    A put is measured in units of its strike and a call in units of the asset, so that both are bounded.
    """
    growth = law.mean(claim.maturity) if claim.sign > 0 else np.ones(())
    unit = claim.spot * growth if claim.sign > 0 else claim.strike
    share = means_of(claim, Measure.of(law, claim), tol / growth.max(initial=1))
    if np.isinf(share.error).any():
        return None
    value = np.where(share.is_clear, vanilla.value, np.clip(share.value * unit, 0, vanilla.value))
    return Estimate(value, np.minimum(share.error * unit, vanilla.value) + vanilla.error, "solver")
