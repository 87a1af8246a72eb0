"""Claims whose parameters or barriers change with time."""

from feh._claims import Hit, Survival
from feh._laws import Law
from feh._laws.piecewise import breaks
from rcs import Estimate

MAX_RECTANGLES = 4


def is_needed(law: Law, claim: Hit | Survival) -> bool:
    """Whether the claim is more than a few rectangles under constant parameters."""
    region = claim.region
    if isinstance(claim, Hit):
        varies = len(law.pieces(region.horizon)) > 1 or any(breaks(claim.discount) < region.horizon)
    else:
        varies = len(law.pieces(claim.maturity.max(initial=0))) > 1
    return bool(varies or region.count > MAX_RECTANGLES or not region.rest.is_empty)


def obstacle(law: Law, claim: Hit | Survival) -> str | None:
    """What the solver cannot take in such a claim, if anything."""
    return f"a region that is not a union of at most {MAX_RECTANGLES} rectangles"


def hitting(law: Law, claim: Hit, tol: float) -> Estimate:
    raise NotImplementedError


def surviving(law: Law, claim: Survival, vanilla: Estimate, tol: float) -> Estimate:
    raise NotImplementedError
