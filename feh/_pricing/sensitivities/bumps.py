"""The derivatives of a price: those of each claim by the best way at hand, and those of the discount."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from feh import _solver
from feh._claims import Extreme
from feh._laws.piecewise import value_at
from feh._models import methods
from feh._pricing.sensitivities.base import Derivatives, Subject
from feh._pricing.sensitivities.certainty import WithCertainty, is_settled
from feh._pricing.sensitivities.differences import Differences
from feh._pricing.sensitivities.extremes import OfExtreme
from feh._pricing.sensitivities.moves import EXPIRED
from feh._pricing.sensitivities.solution import FromSolution
from feh._pricing.sensitivities.transform import FromTransform
from feh._pricing.valuation import Valuation, require_finite_mean
from rcs import Estimate
from rcs._support.checks import Array


def differentiate(subject: Subject) -> Derivatives:
    """The derivatives of a claim: from its transform, from the solver's solution, or else by differences."""
    law = subject.model.law
    claim = subject.claim
    # Where the solver is asked for and cannot serve, it is the mean itself that says so.
    asked = "simulation" if subject.settings.method == "simulation" else "auto"
    method = methods.method_for(law, claim, asked)
    if method == "transform" and not subject.leg.at_hit:
        return FromTransform(subject)
    if isinstance(claim, Extreme):
        require_finite_mean(law, claim)
    settled = is_settled(subject)
    needs_solving = method == "solver" and not settled.all()
    solution = _solver.sensitivities(law, claim, subject.settings.tol) if needs_solving else None
    found: Derivatives = Differences(subject) if solution is None else FromSolution(subject, solution)
    if isinstance(claim, Extreme):
        return OfExtreme(subject, claim, found, differentiate if solution is None else None)
    return WithCertainty(subject, settled, found) if settled.any() else found


@dataclass(frozen=True)
class Bumps:
    """A discounted price, and the rate at which it changes as each of its inputs is bumped."""

    valuation: Valuation

    @cached_property
    def price(self) -> Estimate:
        return self.valuation.price_from(self._means)

    @cached_property
    def by_spot(self) -> tuple[Estimate, Estimate]:
        """The first two derivatives in the spot."""
        pairs = [leg.by_spot() for leg in self._legs]
        deltas = [delta for delta, _ in pairs]
        gammas = [gamma for _, gamma in pairs]
        return self.valuation.weighted_sum(deltas), self.valuation.weighted_sum(gammas)

    def by_time(self) -> Estimate:
        """The derivative as time passes. It is 0 once the contract has expired."""
        rate = value_at(self.valuation.model.r, 0) * np.greater(self.valuation.contract.maturity, EXPIRED)
        return self._with_discount([leg.by_time() for leg in self._legs], rate)

    def by_parameter(self, name: str) -> Estimate:
        """The derivative in a parameter that shapes the law."""
        return self.valuation.weighted_sum([leg.by_parameter(name) for leg in self._legs])

    def by_foreign_rate(self) -> Estimate:
        return self.valuation.weighted_sum(self._by_q)

    def by_domestic_rate(self) -> Estimate:
        """A claim that is paid at maturity depends on r - q alone, so that it needs no bump of its own."""
        slopes = [
            derivatives.by_parameter("r") if leg.at_hit else -by_q
            for (leg, _), derivatives, by_q in zip(self.valuation.plan, self._legs, self._by_q, strict=True)
        ]
        return self._with_discount(slopes, -self.valuation.contract.maturity)

    def _with_discount(self, slopes: list[Estimate], growth: float | Array) -> Estimate:
        """The derivative of the price, if the discount to maturity grows at this relative rate."""
        valuation = self.valuation
        parts = [
            slope if leg.at_hit else slope + mean * growth
            for (leg, _), slope, mean in zip(valuation.plan, slopes, self._means, strict=True)
        ]
        return valuation.weighted_sum(parts, growth * valuation.discount * valuation.replication.cash)

    @cached_property
    def _legs(self) -> list[Derivatives]:
        return [differentiate(Subject(self.valuation.model, *planned)) for planned in self.valuation.plan]

    @cached_property
    def _means(self) -> list[Estimate]:
        return [leg.value() for leg in self._legs]

    @cached_property
    def _by_q(self) -> list[Estimate]:
        return [leg.by_parameter("q") for leg in self._legs]
