"""Bases of exponentials exp(-sy) on y > 0, in the orthonormal form of Malmquist and Takenaka."""

from typing import NamedTuple

import numpy as np

from feh._laws.marginal import Complex
from rcs._support.checks import Array

_NEGLIGIBLE = 1e-4  # an error that never becomes the largest


class Choice(NamedTuple):
    """Increasing rates, from 1, and the largest error that they leave."""

    rates: Array
    error: float


def derivative_matrix(rates: Array) -> Array:
    """The matrix of d/dy. The functions' values at y = 0 are √(2·rates)."""
    at_zero = np.sqrt(2 * rates)
    return -np.diag(rates) - np.triu(np.outer(at_zero, at_zero), 1)


def choose_rates(first: Complex, second: Complex, errors: Array, least: int, most: int) -> Choice:
    """Between `least` and `most` rates: as few as bring every one of `errors` below 1.

    Each error is that of a product of two functions, exp(-first·y) and exp(-second·y). A rate s
    multiplies what the basis misses of exp(-ζy) by |(ζ - s)/(ζ + s)|. So each new rate is put where the
    error is largest, as Leja points are.
    """
    matters = errors > _NEGLIGIBLE * min(errors.max(), 1)
    first = first[matters]
    second = second[matters]
    errors = errors[matters]
    total = first + second
    product = first * second
    candidates = np.maximum(np.sqrt(np.abs(product)), 1)
    rates = [1.0]
    while True:
        even = product + rates[-1] ** 2
        odd = total * rates[-1]
        errors = errors * np.abs((even - odd) / (even + odd))
        worst = errors.argmax()
        if len(rates) == most or (len(rates) >= least and errors[worst] <= 1):
            return Choice(np.sort(rates), errors[worst])
        rates.append(candidates[worst])
