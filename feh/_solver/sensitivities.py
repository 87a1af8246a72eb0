"""Derivatives and extremes that come from the modal solution itself."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from feh._claims import Claim, Extreme, Hit
from feh._laws import Law
from feh._solver import term_sheets
from feh._solver.modal import Expansion
from feh._solver.problem import Result
from feh._solver.threads import single_blas_thread
from feh._solver.translation import Translation
from rcs import Estimate
from rcs._support.checks import Array

_INSIDE = 1e-300  # a log-distance from a level that leaves the spot on the near side of it
_ROUNDING = 1e-14  # of a solution, which does not cancel between two of them


def sensitivities(law: Law, claim: Claim, tol: float) -> "Sensitivities | None":
    """The claim's sensitivities, or None if the modal solver does not take it or does not meet `tol`."""
    return _solved(law, claim, tol, derivatives=2)


def extreme(law: Law, claim: Extreme, tol: float) -> Estimate | None:
    """The claim's mean in closed form from the modal solution, or None if that does not meet `tol`."""
    found = _solved(law, claim, tol, derivatives=0)
    return found.value if found else None


def _solved(law: Law, claim: Claim, tol: float, derivatives: int) -> "Sensitivities | None":
    if not law.has_cumulant or 0 in claim.shape:
        return None
    if isinstance(claim, Extreme):
        if len(law.pieces(float(np.max(claim.maturity)))) > 1:
            return None
    elif claim.region.is_empty or term_sheets.is_needed(law, claim):
        return None
    translation = Translation.of(law, claim)
    if translation.generator.sigma == 0 or not np.all(claim.spot > 0):
        return None
    found = Sensitivities(claim, translation, tol, derivatives)
    return found if found.meets_tol else None


class Sensitivities:
    """The mean of a claim, and its derivatives. Each has the claim's shape.

    The mean is unit·u, where u is a function of the log-spot that the modal solver gives.
    """

    def __init__(self, claim: Claim, translation: Translation, tol: float, derivatives: int) -> None:
        self._claim = claim
        self._translation = translation
        self._spot = np.broadcast_to(claim.spot, claim.shape).ravel()
        problem = translation.problem
        if isinstance(claim, Extreme):
            problem = replace(problem, spot=-claim.sign * np.maximum(np.abs(problem.spot), _INSIDE))
        self._is_alive = ~problem.is_hit_today
        problem = problem.take(self._is_alive).simplified(translation.generator.excursions)
        tol = translation.tightened(tol)
        with single_blas_thread():
            self._expansion = Expansion(
                translation.generator, problem, tol, derivatives, isinstance(claim, Extreme)
            )
        slope = self._of_u(self._expansion.result())
        self._u = Result(slope.value + isinstance(claim, Hit), slope.error)
        self.meets_tol = bool(np.all(self._u.error <= tol))

    @cached_property
    def value(self) -> Estimate:
        return self._estimate(self._translation.unit, Result(np.maximum(self._u.value, 0), self._u.error))

    @cached_property
    def delta(self) -> Estimate:
        """The derivative in the spot."""
        slope = self._of_u(self._expansion.result(1))
        if self._translation.is_in_asset:
            slope = _sum(slope, 1, self._u)
        return self._estimate(self._translation.unit / self._spot, slope)

    @cached_property
    def gamma(self) -> Estimate:
        """The second derivative in the spot."""
        slope = self._of_u(self._expansion.result(1))
        bend = _sum(self._of_u(self._expansion.result(2)), 1 if self._translation.is_in_asset else -1, slope)
        return self._estimate(self._translation.unit / self._spot / self._spot, bend)

    @cached_property
    def theta(self) -> Estimate:
        """The derivative as time passes, so that every date ahead draws nearer."""
        with single_blas_thread():
            receding = self._of_u(self._expansion.time_derivative())
        return self._estimate(-self._translation.unit, _sum(receding, self._translation.growth, self._u))

    def change(self, law: Law, discount: float) -> Estimate | None:
        """The mean under a nearby law and discount rate less `value`, or None if the modes do not serve."""
        claim = replace(self._claim, discount=discount) if isinstance(self._claim, Hit) else self._claim
        before = self._translation
        after = Translation.of(law, claim)
        if not before.generator.shares_bases_with(after.generator):
            return None
        with single_blas_thread():
            gain = self._of_u(self._expansion.change(after.generator, after.problem.discount))
        if np.isinf(gain.error).any():
            return None
        gain = Result(gain.value, gain.error + _ROUNDING * self._is_alive)
        unit_gain = -np.expm1((before.growth - after.growth) * before.problem.horizon)
        return self._estimate(after.unit, _sum(gain, unit_gain, self._u))

    def _of_u(self, of_problem: Result) -> Result:
        """A derivative of u, from that of the problem's value. A trade that is hit today has none."""
        value = np.zeros(len(self._spot))
        error = np.zeros(len(self._spot))
        value[self._is_alive], error[self._is_alive] = of_problem
        return Result(-value if isinstance(self._claim, Hit) else value, error)

    def _estimate(self, factor: Array, result: Result) -> Estimate:
        shape = self._claim.shape
        return Estimate(
            (factor * result.value).reshape(shape), np.abs(factor * result.error).reshape(shape), "solver"
        )


def _sum(first: Result, factor: Array | float, second: Result) -> Result:
    """first + factor·second."""
    return Result(first.value + factor * second.value, first.error + np.abs(factor) * second.error)
