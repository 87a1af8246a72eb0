"""The Heston random ODE dY/dx = 1/(v₀ + a(Y - B)), stepped along a given B = x - γW¹."""

import numpy as np
from scipy.linalg import blas

from rcs._support.checks import Array

_BLOCK = 4096  # steps solved together
_SETTLED = 1e-9  # Newton's method squares this, relative to the advance of Y over a block


def implicit(y: float, b: Array, dx: Array, v0: float, reversion: float) -> Array:
    """Y after each of the steps `dx`, from `y`, with the right-hand side taken at the end of the step.

    A step is a convex, increasing function of the Y before it. So Newton's method on a whole block of
    steps, each round a bidiagonal solve, climbs to the same values as a loop would.
    """
    path = np.empty(len(dx))
    for first in range(0, len(dx), _BLOCK):
        block = slice(first, first + _BLOCK)
        path[block] = y + _solve(b[block] - (y + v0 / reversion), dx[block] / reversion)
        y = path[block][-1]
    return path


def _solve(barrier: Array, push: Array) -> Array:
    """The increasing u, from 0, with (u[n] - u[n-1])·(u[n] - barrier[n]) = push[n]."""
    u = np.maximum.accumulate(np.append(0, barrier))
    band = np.zeros((2, len(push)), order="F")
    for _ in range(len(push) + 1):  # each round settles at least one more step
        half = (u[:-1] - barrier) / 2
        root = np.sqrt(half * half + push)
        advance = push / (np.abs(half) + root) - 2 * np.minimum(half, 0)
        band[1, :-1] = (advance / (2 * root) - 1)[1:]
        correction = blas.dtbsv(1, band, u[:-1] + advance - u[1:], lower=1, diag=1, overwrite_x=1)
        u[1:] += correction
        if np.abs(correction).max() <= _SETTLED * u[-1]:
            break
    return np.maximum.accumulate(u)[1:]


def explicit(y: float, b: Array, dx: Array, v0: float, reversion: float, floor: float) -> Array:
    """The article's forward Euler steps, with `b` at the start of each, and the variance at least `floor`."""
    path = []
    for offset, step in zip((v0 - reversion * b).tolist(), dx.tolist(), strict=True):
        variance = offset + reversion * y
        y += step / (variance if variance > floor else floor)
        path.append(y)
    return np.array(path)
