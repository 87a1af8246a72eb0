"""Functions of y > 0 that are orthonormal under a Gamma law, and whose span is closed under d/dy."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import linalg, special

from feh._laws.expansions.exponentials import derivative_matrix
from rcs._support.checks import Array

_POINTS_PER_OCTAVE = 8  # of the trapezoidal rule in log y, which is then exact to rounding
_NEGLIGIBLE = 1e-15


class Functions(NamedTuple):
    """The matrix of d/dy, and a way to evaluate the functions. The first of them is the constant 1."""

    derivative: Array
    values_at: Callable[[float], Array]


def polynomials(shape: float, size: int) -> Functions:
    """The Laguerre polynomials that are orthonormal under Gamma(shape + 1)."""
    degrees = np.arange(size)
    norms = np.sqrt(special.binom(degrees + shape, degrees))
    derivative = -np.triu(norms[:, None] / norms, 1)
    return Functions(derivative, lambda y: special.eval_genlaguerre(degrees, shape, y) / norms)


def exponentials(shape: float, rates: Array) -> Functions:
    """Combinations of exp((½ - rate)y) that are orthonormal under Gamma(shape + 1). The first rate is ½."""
    decay = derivative_matrix(rates)
    at_zero = np.sqrt(2 * rates)
    y, values = _on_grid(decay, at_zero, shape)
    weights = np.log(2) / _POINTS_PER_OCTAVE * y ** (shape + 1) / special.gamma(shape + 1)
    # Below the grid the functions are constant, and the rule's terms are a geometric series.
    weights[0] /= 1 - 2 ** (-(shape + 1) / _POINTS_PER_OCTAVE)
    triangular = np.linalg.qr(np.sqrt(weights)[::-1, None] * values[::-1]).R
    triangular /= np.sign(triangular[0, 0])
    inverse = linalg.solve_triangular(triangular, np.eye(len(rates)), check_finite=False)
    unweighted = decay + np.eye(len(rates)) / 2
    return Functions(
        triangular @ unweighted @ inverse, lambda y: at_zero @ linalg.expm(unweighted * y) @ inverse
    )


def _on_grid(decay: Array, at_zero: Array, shape: float) -> tuple[Array, Array]:
    """A geometric grid, and at_zero·exp(decay·y) on it, by squaring from one octave to the next."""
    fastest = at_zero @ at_zero
    first = _NEGLIGIBLE ** (1 / (shape + 2)) / fastest / 8
    last = 60 + 4 * shape + 4 * np.count_nonzero(at_zero < 2)
    octaves = int(np.log2(last / first)) + 1
    y = first * 2 ** (np.arange(octaves * _POINTS_PER_OCTAVE) / _POINTS_PER_OCTAVE)
    # The exponential is held as its difference from the identity, so that squaring keeps its digits.
    step = y[:_POINTS_PER_OCTAVE, None, None] * decay
    change = step / 8
    for order in range(7, 0, -1):
        change = (step + step @ change) / order
    changes = []
    for _ in range(octaves):
        changes.append(at_zero @ change)
        change = 2 * change + change @ change
    return y, at_zero + np.concatenate(changes)
