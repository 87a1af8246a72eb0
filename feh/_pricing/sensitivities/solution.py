"""Derivatives that the solver reads off its own solution.

Those in the spot and in time need no differences. For a parameter, the solver finds the change in the mean
over a short step on one discretisation, whose error all but cancels. What remains is mostly its rounding.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from feh import _solver
from feh._claims import Hit
from feh._laws.piecewise import value_at
from feh._pricing.sensitivities import parameters
from feh._pricing.sensitivities.base import Subject, sharper
from feh._pricing.sensitivities.differences import Differences, is_sharp
from feh._solver import Sensitivities
from rcs import Estimate
from rcs._support.checks import Array

# Steps are shares of the parameter's scale. Each balances its truncation against the rounding that it is for.
_CENTRAL_STEP = 1e-3
_FORWARD_STEP = 2e-5
_QUIET = 1e-9  # the error of a change, relative to the trade's size, under which the forward step serves
_GROWTH = 4.0  # a generous ratio of one derivative to those below it, in units of the scale

_CLOSE_ENOUGH = 1e-2  # the relative error of gamma at which it is not tried again
_FINER = 1e3, 30  # the factors by which `tol` then falls, until the solver can meet it


class _Central(NamedTuple):
    """A central difference, with the second derivative over the lower ones and the error of one change."""

    slope: Estimate
    sharpness: Array
    noise: Array


@dataclass(frozen=True)
class FromSolution:
    """The `Derivatives` of a claim that the solver has an expansion for."""

    subject: Subject
    solution: Sensitivities

    def value(self) -> Estimate:
        return self.solution.value

    def by_spot(self) -> tuple[Estimate, Estimate]:
        """Next to a barrier `tol` can leave gamma in doubt, and then a finer solution is tried."""
        subject = self.subject
        delta = self.solution.delta
        gamma = self.solution.gamma
        if is_sharp(subject, delta, gamma, _CLOSE_ENOUGH):
            return delta, gamma
        for factor in _FINER:
            tol = subject.settings.tightened(factor).tol
            finer = _solver.sensitivities(subject.model.law, subject.claim, tol)
            if finer is not None:
                return sharper(delta, finer.delta), sharper(gamma, finer.gamma)
        return delta, gamma

    def by_time(self) -> Estimate:
        return self.solution.theta

    def by_parameter(self, name: str) -> Estimate:
        """The step in sigma shows how much rounding there is, and so whether the others need two sides."""
        probe = self._by_sigma
        if name != "sigma" and probe and np.all(probe.noise <= _QUIET * self.subject.size):
            found = self._forward(name, probe.sharpness)
        else:
            central = probe if name == "sigma" else self._central(name)
            found = central.slope if central else None
        return Differences(self.subject).by_parameter(name) if found is None else found

    @cached_property
    def _by_sigma(self) -> _Central | None:
        return self._central("sigma")

    def _forward(self, name: str, sharpness: Array) -> Estimate | None:
        scale = self._scale(name)
        step = _FORWARD_STEP * scale
        step = math.copysign(step, parameters.free_side(self.subject.model, name, step))
        if (change := self._change(name, step)) is None:
            return None
        slope = change.value / step
        second = _GROWTH * np.maximum(sharpness, 1) * (abs(slope) + self._at_stake / scale)
        return Estimate(slope, change.error / abs(step) + second * _FORWARD_STEP / 2, change.method)

    def _central(self, name: str) -> _Central | None:
        """The parabola through the centre and two points, which lie on one side of it at a limit."""
        scale = self._scale(name)
        side = parameters.free_side(self.subject.model, name, 2 * _CENTRAL_STEP * scale)
        near, far = _CENTRAL_STEP * np.array([side, 2 * side] if side else [-1, 1])
        changes = self._change(name, near * scale), self._change(name, far * scale)
        if changes[0] is None or changes[1] is None:
            return None
        near_slope = changes[0].value / near
        far_slope = changes[1].value / far
        second = 2 * (far_slope - near_slope) / (far - near)
        slope = near_slope - second * near / 2
        lower = abs(slope) + self._at_stake
        sharpness = abs(second) / np.maximum(lower, np.finfo(float).tiny)
        third = _GROWTH * np.maximum(sharpness, 1) * (abs(second) + lower)
        noise = np.maximum(changes[0].error, changes[1].error)
        error = noise * (abs(far / near) + abs(near / far)) / abs(far - near) + third * abs(near * far) / 6
        return _Central(Estimate(slope / scale, error / scale, changes[0].method), sharpness, noise)

    def _change(self, name: str, step: float) -> Estimate | None:
        moved = self.subject.under(parameters.bumped(self.subject.model, name, step))
        discount = value_at(moved.claim.discount, 0) if isinstance(moved.claim, Hit) else 0.0
        return self.solution.change(moved.model.law, discount)

    def _scale(self, name: str) -> float:
        return parameters.scale(self.subject.model, name, self.subject.horizon.max())

    @property
    def _at_stake(self) -> Array:
        """How far the mean is from a settled outcome, which has no derivatives."""
        mean = self.solution.value.value
        return np.minimum(mean, abs(self.subject.size - mean))
