"""Bases of exponentials exp(-sy) on y > 0, in the orthonormal form of Malmquist and Takenaka."""

import numpy as np

from feh._laws.expansions.modes import UnresolvedError
from feh._laws.marginal import Complex
from rcs._support.checks import Array


def derivative_matrix(rates: Array) -> Array:
    """The matrix of d/dy. The functions' values at y = 0 are √(2·rates)."""
    at_zero = np.sqrt(2 * rates)
    return -np.diag(rates) - np.triu(np.outer(at_zero, at_zero), 1)


def choose_rates(first: Complex, second: Complex, errors: Array, least: int, most: int) -> Array:
    """Increasing rates, from 1, that bring every one of `errors` below 1.

    Each error is that of a product of two functions, exp(-first·y) and exp(-second·y). A rate s
    multiplies what the basis misses of exp(-ζy) by |(ζ - s)/(ζ + s)|. So each new rate is put where the
    error is largest, as Leja points are.
    """
    candidates = np.maximum(np.sqrt(np.abs(first * second)), 1)
    total = first + second
    product = first * second
    rates = [1.0]
    while True:
        even = product + rates[-1] ** 2
        odd = total * rates[-1]
        errors = errors * np.abs((even - odd) / (even + odd))
        worst = errors.argmax()
        if errors[worst] <= 1 and len(rates) >= least:
            return np.sort(rates)
        if len(rates) == most:
            raise UnresolvedError("the basis would be too large")
        rates.append(candidates[worst])
