"""Finite differences, with errors that count both truncation and the noise in the values."""

import math
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import special

from rcs._support.checks import Array
from rcs._support.estimate import TAIL

_NEIGHBOUR = 0.75  # where the second point of a one-sided pair lies, as a share of the first


class Derivative(NamedTuple):
    """A finite difference, with its error."""

    value: Array
    error: Array
    truncation: Array  # the part of the error that a shorter step would reduce


class Rule(NamedTuple):
    """A derivative from the changes at some `points` from a centre, for a unit step.

    The `weights` are those of the polynomial through them all. The `check` weighs the difference from a
    rule that leaves out the first of them, and so measures the truncation.
    """

    points: Array
    weights: Array
    check: Array

    @classmethod
    def through(cls, points: list[float], left_out: int, order: int) -> "Rule":
        def weights(kept: list[float]) -> Array:
            powers = np.power.outer(kept, np.arange(1, len(kept) + 1))
            return math.factorial(order) * np.linalg.inv(powers)[order - 1]

        finer = weights(points)
        return cls(np.array(points), finer, finer - np.append(np.zeros(left_out), weights(points[left_out:])))

    def before(self, axes: int) -> "Rule":
        """The rule with its points along a first axis, in front of a batch with so many `axes`."""
        return Rule(*(part.reshape(-1, *[1] * axes) for part in self))

    def apply(self, changes: Array, noise: Array, unit: float | Array) -> Derivative:
        """The derivative, where `unit` is the step to the power of its order.

        `changes` from the value at the centre have axes (runs, points, *batch). Several runs are independent
        simulations, whose spread gives the sampling error. `noise` bounds any other error of each change.
        """
        estimates = (self.weights * changes).sum(axis=1)
        truncation = abs((self.check * changes).sum(axis=1).mean(axis=0))
        error = truncation + (abs(self.weights) * noise).sum(axis=0)
        if (runs := len(changes)) > 1:
            error += special.stdtrit(runs - 1, 1 - TAIL) * estimates.std(axis=0, ddof=1) / math.sqrt(runs)
        return Derivative(estimates.mean(axis=0) / unit, error / abs(unit), truncation / abs(unit))


@cache
def three_points(side: int) -> Rule:
    """The first derivative from three points within a step: on one `side`, or on both if that is 0."""
    return Rule.through([side, side * 2 / 3, side / 3] if side else [1, 0.5, -0.5], left_out=1, order=1)


@dataclass(frozen=True)
class Ladder:
    """Pairs of points at `step`, `step`/2, `step`/4 and so on from a centre, for a batch with some `axes`.

    A pair lies either side of the centre where `side` is 0, and otherwise on that one side of it. Each
    run of `width` pairs gives an estimate.
    """

    step: Array
    side: np.ndarray
    axes: int
    rungs: int
    width: int

    def offsets(self) -> Array:
        """The points along a first axis, in front of those of the batch."""
        pair = self._rule(order=1).points[:2] * self.step
        return np.concatenate([pair / 2**rung for rung in range(self.rungs)])

    def derivative(self, order: int, changes: Array, noise: Array) -> Derivative:
        """The first or second derivative from the run of pairs whose error is least. See `Rule.apply`."""
        rule = self._rule(order)
        estimates = []
        for rung in range(self.rungs - self.width + 1):
            points = slice(2 * rung, 2 * (rung + self.width))
            estimates.append(rule.apply(changes[:, points], noise[points], (self.step / 2**rung) ** order))
        value, error, truncation = np.stack(estimates, axis=1)
        scatter = error - truncation
        truncation[:-1] = np.maximum(truncation[:-1], abs(np.diff(value, axis=0)) - scatter[1:])
        error = truncation + scatter
        # A long step can stride over a narrow feature and look converged. The shorter ones expose it.
        for rung in reversed(range(len(value) - 1)):
            shorter = slice(rung + 1, None)
            is_refuted = (abs(value[rung] - value[shorter]) > error[rung] + error[shorter]).any(axis=0)
            error[rung] = np.where(is_refuted, np.inf, error[rung])
        best = np.argmin(error, axis=0)[None]
        return Derivative(*(np.take_along_axis(part, best, axis=0)[0] for part in (value, error, truncation)))

    def _rule(self, order: int) -> Rule:
        """The rule for each trade's side."""
        rules = [_pairs(side, self.width, order).before(self.axes) for side in (-1, 0, 1)]
        return Rule(*(np.choose(self.side + 1, choices) for choices in zip(*rules, strict=True)))


@cache
def _pairs(side: int, count: int, order: int) -> Rule:
    pair = (side, side * _NEIGHBOUR) if side else (1, -1)
    return Rule.through([point / 2**rung for rung in range(count) for point in pair], left_out=2, order=order)
