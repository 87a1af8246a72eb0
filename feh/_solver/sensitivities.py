"""Derivatives and extremes that come from the solution itself."""

from typing import Protocol

from feh._claims import Claim, Extreme
from feh._laws import Law
from rcs import Estimate


class Sensitivities(Protocol):
    """The mean of a claim, and its derivatives. Each has the claim's shape."""

    value: Estimate
    delta: Estimate  # in the spot
    gamma: Estimate  # in the spot, twice
    theta: Estimate  # as time passes, so that every date ahead draws nearer

    def change(self, law: Law, discount: float) -> Estimate | None:
        """The mean under a nearby law and discount rate less `value`, on the same discretisation."""


def sensitivities(law: Law, claim: Claim, tol: float) -> Sensitivities | None:
    """The claim's sensitivities, or None if the solution does not give them."""
    return None


def extreme(law: Law, claim: Extreme, tol: float) -> Estimate | None:
    """The claim's mean in closed form from the solution, or None if that does not meet `tol`."""
    return None
