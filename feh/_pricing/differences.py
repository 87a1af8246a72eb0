"""Derivatives by finite differences, with errors that count both truncation and the noise in the values."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from rcs._support.checks import Array


class Derivative(NamedTuple):
    value: Array
    error: Array
    truncation: Array  # the part of the error that a shorter step would reduce


@dataclass(frozen=True)
class Stencil:
    """Pairs of points at `step`, `step`/2, `step`/4 and so on from a centre.

    A pair lies either side of the centre where `side` is 0, and otherwise on that one side of it. Each
    run of `width` pairs gives an estimate.
    """

    step: Any
    side: Any
    rungs: int
    width: int

    def offsets(self, ndim: int) -> Array:
        """The points along a first axis, in front of `ndim` axes of the batch."""
        central, sided = (_pattern(self.rungs, partner).reshape(-1, *[1] * ndim) for partner in (-1, 0.75))
        return self.step * np.where(self.side == 0, central, self.side * sided)

    def derivative(self, order: int, changes: Array, noise: Array) -> Derivative:
        """The first or second derivative, from the run of pairs whose error is least.

        `changes` from the value at the centre have axes (runs, points, *batch). Several runs are independent
        simulations, whose spread gives the sampling error. `noise` bounds any other error of each change.
        """
        starts = range(self.rungs - self.width + 1)
        value, truncation, scatter = np.stack(
            [self._window(order, j, changes, noise) for j in starts], axis=1
        )
        truncation[:-1] = np.maximum(truncation[:-1], abs(np.diff(value, axis=0)) - scatter[1:])
        error = truncation + scatter
        # A long step can stride over a narrow feature and look converged. The shorter ones expose it.
        for j in reversed(starts[:-1]):
            conflict = abs(value[j] - value[j + 1 :]) - error[j] - error[j + 1 :]
            error[j] = np.where((conflict > 0).any(axis=0), np.inf, error[j])
        best = np.argmin(error, axis=0)[None]
        return Derivative(*(np.take_along_axis(a, best, axis=0)[0] for a in (value, error, truncation)))

    def _window(self, order: int, start: int, changes: Array, noise: Array) -> Array:
        points, runs = slice(2 * start, 2 * (start + self.width)), len(changes)
        scale = (self.step / 2**start) ** order
        weights = self._weights(order, self.width, noise.ndim - 1) / scale
        inner = self._weights(order, self.width - 1, noise.ndim - 1) * 2**order / scale
        estimates = (weights * changes[:, points]).sum(axis=1)
        value, rougher = estimates.mean(axis=0), (inner * changes[:, points][:, 2:]).sum(axis=1).mean(axis=0)
        scatter = (abs(weights) * noise[points]).sum(axis=0)
        if runs > 1:
            scatter = scatter + special.stdtrit(runs - 1, 0.975) * estimates.std(axis=0, ddof=1) / math.sqrt(
                runs
            )
        return np.array([value, abs(value - rougher), scatter])

    def _weights(self, order: int, rungs: int, ndim: int) -> Array:
        """Those of the polynomial through the centre and `rungs` pairs, for a unit step."""
        powers = np.arange(1, 2 * rungs + 1)
        central, sided = (
            np.linalg.inv(_pattern(rungs, partner)[:, None] ** powers)[order - 1].reshape(-1, *[1] * ndim)
            for partner in (-1, 0.75)
        )
        return math.factorial(order) * np.where(self.side == 0, central, self.side**order * sided)


def _pattern(rungs: int, partner: float) -> Array:
    return np.outer(0.5 ** np.arange(rungs), [1, partner]).ravel()
