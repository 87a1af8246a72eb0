"""The value of a contract: the means of its claims, weighted and added up."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import prod

import numpy as np

from feh import _solver
from feh._claims import Claim, Extreme, Hit, Survival, is_european
from feh._laws import Law
from feh._laws.piecewise import integral
from feh._models import Model, methods
from feh._models.settings import Settings
from feh._pricing.contracts import Contract, Leg, Replication
from feh._pricing.extremes import extreme_by_quadrature
from rcs import Estimate
from rcs._support import checks
from rcs._support.checks import Array


def batch_shape(model: Model, contract: Contract, most: int = methods.MAX_TRADES) -> tuple[int, ...]:
    """Check the two arguments of a price, and return the shape of the result."""
    checks.instance("model", model, Model, "a feh model, such as feh.FastExcursionHeston")
    checks.instance("contract", contract, Contract, "a feh contract, such as feh.OneTouch")
    shape = checks.common_shape(spot=model.spot, **contract.arrays())
    checks.count("the number of trades", prod(shape), 0, most)
    return shape


def mean_of(law: Law, claim: Claim, settings: Settings) -> Estimate:
    """The mean of any claim."""
    match claim:
        case Hit():
            return methods.hitting(law, claim, settings)
        case Survival():
            return methods.surviving(law, claim, settings)
        case Extreme():
            return _mean_extreme(law, claim, settings)


def require_finite_mean(law: Law, claim: Extreme) -> None:
    """Refuse a claim on a high that has no mean."""
    if claim.sign > 0:
        law.require_finite_high(claim.maturity * (claim.spot > 0))


def _mean_extreme(law: Law, claim: Extreme, settings: Settings) -> Estimate:
    require_finite_mean(law, claim)
    if methods.method_for(law, claim, settings.method) == "simulation":
        return methods.simulated_extreme(law, claim, settings)
    closed_form = _solver.extreme(law, claim, settings.tol)
    return extreme_by_quadrature(law, claim, settings) if closed_form is None else closed_form


@dataclass(frozen=True)
class Valuation:
    """A contract under a model, with the options of the methods. Nothing here warns."""

    model: Model
    contract: Contract
    settings: Settings

    @cached_property
    def shape(self) -> tuple[int, ...]:
        return batch_shape(self.model, self.contract)

    @cached_property
    def replication(self) -> Replication:
        return self.contract.replication(np.asarray(self.model.spot), self.model.r)

    @cached_property
    def discount(self) -> Array:
        """The value today of 1 at maturity."""
        return np.exp(-integral(self.model.r, self.contract.maturity))

    @cached_property
    def plan(self) -> list[tuple[Leg, Settings]]:
        """Each leg with its options. The legs that follow the path share `tol`, and alone are simulated."""
        legs = [] if 0 in self.shape else self.replication.legs
        on_path = [not is_european(leg.claim) for leg in legs]
        if len(legs) == 1 or not any(on_path):
            return [(leg, self.settings) for leg in legs]
        shared = self.settings.tightened(sum(on_path))
        beside = replace(self.settings, method="auto")
        return [(leg, shared if follows else beside) for leg, follows in zip(legs, on_path, strict=True)]

    def price(self) -> Estimate:
        """The discounted price."""
        return self.price_from([mean_of(self.model.law, leg.claim, settings) for leg, settings in self.plan])

    def price_from(self, means: Sequence[Estimate]) -> Estimate:
        """The discounted price, given the mean of each leg's claim. No payoff is negative."""
        return self.weighted_sum(means, self.discount * self.replication.cash, least=0.0)

    def weighted_sum(
        self, parts: Sequence[Estimate], constant: float | Array = 0.0, least: float = -np.inf
    ) -> Estimate:
        """One quantity for each leg, times its amount and its discount, added to a constant."""
        value = np.zeros(self.shape) + constant
        error = np.zeros(self.shape)
        with np.errstate(invalid="ignore", over="ignore"):
            for (leg, _), part in zip(self.plan, parts, strict=True):
                weight = leg.amount if leg.at_hit else leg.amount * self.discount
                value = value + np.where(weight == 0, 0, weight * part.value)
                error = error + np.where(weight == 0, 0, abs(weight) * part.error)
        is_unknown = np.isnan(value)  # infinite Greeks of opposite signs
        if is_unknown.any():
            value = np.where(is_unknown, 0, value)
            error = np.where(is_unknown, np.inf, error)
        method = _roughest([part.method for part in parts])
        if self.shape:
            return Estimate(np.maximum(value, least), error, method)
        return Estimate(max(float(value), least), float(error), method)  # which is quicker to check

    def allowance(self, found: Estimate) -> float | Array:
        """The error that a price may have without a warning. `tol` does not apply to simulation."""
        if found.method == "simulation":
            return np.inf
        growth = np.maximum(self.discount, 1 / self.discount)
        return self.settings.tol * self.contract.size(self.model.spot) * growth


def _roughest(names: list[str]) -> str:
    """The method that gives a sum its kind of error."""
    return next((name for name in ("simulation", "solver") if name in names), names[0] if names else "exact")
