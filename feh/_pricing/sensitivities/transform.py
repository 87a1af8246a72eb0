"""Derivatives of a claim on the close at one date, all from one integral of its transform."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from feh import _transforms
from feh._claims import Hit, Survival
from feh._laws import Law
from feh._laws.marginal import Complex
from feh._models import Model
from feh._pricing.sensitivities import parameters
from feh._pricing.sensitivities.base import Subject, select
from feh._pricing.sensitivities.differences import Differences
from feh._pricing.sensitivities.moves import EXPIRED
from feh._pricing.sensitivities.stencils import Rule, three_points
from rcs import Estimate
from rcs._support.checks import Array

_STEP = 2e-5  # of a parameter's scale. Its square and the rounding over it are both about 1e-10
_ROUNDING = 4 * _transforms.EPS  # of a cumulant
_ALWAYS = "spot", "spot twice", "q", "time"  # the first factors, which every model has


@dataclass(frozen=True)
class _Nearby:
    """The laws at the points of a rule, as one parameter moves by `step`."""

    laws: list[Law]
    rule: Rule
    step: float

    @classmethod
    def of(cls, model: Model, name: str, horizon: float) -> "_Nearby":
        step = _STEP * parameters.scale(model, name, horizon)

        def to_side(side: int) -> "_Nearby":
            rule = three_points(side)
            laws = [parameters.bumped(model, name, point * step).law for point in rule.points]
            return cls(laws, rule, step)

        try:
            return to_side(0)
        except ValueError:
            return to_side(parameters.free_side(model, name, step))


@dataclass(frozen=True)
class _Rates:
    """The `Factors` of the Greeks: how fast each variable moves log E close^s at the `maturity`."""

    law: Law
    nearby: list[_Nearby]
    maturity: float

    def __len__(self) -> int:
        return len(_ALWAYS) + len(self.nearby)

    def __call__(self, s: Complex) -> tuple[Complex, Array]:
        rates = np.zeros((len(self), *s.shape), complex)
        errors = np.zeros(rates.shape)
        # The first two give spot·delta and spot²·gamma.
        rates[:3] = s, s * (s - 1), -self.maturity * s
        if self.maturity <= EXPIRED:
            return rates, errors
        # As time passes it is the first piece that shortens, and the later ones keep their lengths.
        _, length, first = self.law.pieces(self.maturity)[0]
        rule = three_points(0)
        step = _STEP * length
        lengths = length - step * np.append(0, rule.points)[:, None, None]
        rates[3], errors[3] = _slope(rule, step, _exponent(first, s, lengths))
        centre = _exponent(self.law, s, self.maturity)
        for row, nearby in enumerate(self.nearby, len(_ALWAYS)):
            exponents = np.array([centre, *(_exponent(law, s, self.maturity) for law in nearby.laws)])
            rates[row], errors[row] = _slope(nearby.rule, nearby.step, exponents)
        return rates, errors


def _exponent(law: Law, s: Complex, maturity: float | Array) -> Complex:
    return law.cumulant(s, maturity) + s * law.shift(maturity)


def _slope(rule: Rule, step: float, exponents: Complex) -> tuple[Complex, Array]:
    """A derivative and its error, from the exponents at the centre and at the points of the rule."""
    changes = (exponents[1:] - exponents[0]).transpose(1, 2, 0)
    rounding = _ROUNDING * abs(rule.weights).sum() * abs(exponents[0])
    return changes @ rule.weights / step, (abs(changes @ rule.check) + rounding) / step


@dataclass(frozen=True)
class FromTransform:
    """The `Derivatives` of a vanilla's payoff, or of a payment if the close lies in an interval."""

    subject: Subject

    def value(self) -> Estimate:
        return self.subject.mean()

    def by_spot(self) -> tuple[Estimate, Estimate]:
        spot = self.subject.claim.spot
        return self._derivative("spot", spot), self._derivative("spot twice", spot**2)

    def by_time(self) -> Estimate:
        return self._derivative("time")

    def by_parameter(self, name: str) -> Estimate:
        if name == "r":
            return -self._derivative("q")
        found = self._derivative(name)
        if name != "sigma" or np.all(self.subject.model.law.deviation(self.subject.horizon)):
            return found
        # With no volatility the transform has no slope in it, yet a claim struck at the forward has one.
        is_struck = np.isinf(self._derivative("spot twice").value) | np.isinf(self._derivative("spot").value)
        is_struck &= self.subject.horizon > EXPIRED
        if not is_struck.any():
            return found
        if isinstance(self.subject.claim, Hit):  # it falls from 1 to about a half
            return select(is_struck, Estimate(-np.inf, 0, found.method), found)
        return select(is_struck, Differences(self.subject).by_parameter(name), found)

    def _derivative(self, name: str, divisor: float | Array = 1.0) -> Estimate:
        values, errors = self._derivatives
        row = self._names.index(name)
        with np.errstate(over="ignore"):
            return Estimate(values[row] / divisor, errors[row] / divisor, _transforms.METHOD)

    @cached_property
    def _names(self) -> list[str]:
        return [*_ALWAYS, *parameters.law_parameters(self.subject.model)]

    @cached_property
    def _derivatives(self) -> tuple[Array, Array]:
        model = self.subject.model
        claim = self.subject.claim
        horizon = float(self.subject.horizon.max())
        nearby = [_Nearby.of(model, name, horizon) for name in parameters.law_parameters(model)]
        change = _transforms.Change(lambda maturity: _Rates(model.law, nearby, maturity), len(self._names))
        if isinstance(claim, Survival):
            return _transforms.option_slopes(
                model.law, claim.spot, claim.sign, claim.strike, claim.maturity, change
            )
        assert isinstance(claim, Hit)
        region = claim.region
        date = region.end[..., 0]
        low = np.where(date >= 0, region.low[..., 0], np.inf)  # nothing before today is hit
        high = np.where(date >= 0, region.high[..., 0], np.inf)
        return _transforms.probability_slopes(model.law, claim.spot, low, high, np.maximum(date, 0), change)
