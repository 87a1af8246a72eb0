"""How errors pass through arithmetic.

Each result holds every number that its operands could give. Nothing is assumed about how their errors are
related, since prices from one solve or from one set of paths err together.
"""

from typing import NamedTuple

import numpy as np

from rcs._support.checks import Array


class Interval(NamedTuple):
    """The numbers within `error` of `value`, entry by entry. The two broadcast."""

    value: Array
    error: Array


def add(a: Interval, b: Interval) -> Interval:
    return Interval(a.value + b.value, a.error + b.error)


def subtract(a: Interval, b: Interval) -> Interval:
    return Interval(a.value - b.value, a.error + b.error)


def multiply(a: Interval, b: Interval) -> Interval:
    error = _scaled(a.error, np.abs(b.value) + b.error) + _scaled(b.error, np.abs(a.value))
    return Interval(a.value * b.value, error)


def divide(a: Interval, b: Interval) -> Interval:
    """The quotient. Its error is infinite where the divisor could be zero."""
    with np.errstate(divide="warn"):
        quotient = a.value / b.value
    least_divisor = np.abs(b.value) - b.error
    error = (a.error + _scaled(b.error, np.abs(quotient))) / least_divisor
    return Interval(quotient, np.where(least_divisor > 0, error, np.inf))


def power(base: Interval, exponent: Interval) -> Interval:
    """The power. It is monotone in the exponent, and in the base on each side of zero."""
    value = base.value**exponent.value
    is_whole = (exponent.error == 0) & (exponent.value == np.round(exponent.value))
    lowest = np.maximum(base.value - base.error, np.where(is_whole, -np.inf, 0))
    highest = base.value + base.error
    error = np.zeros(np.shape(value))
    for extreme in lowest, np.clip(0, lowest, highest), highest:
        for degree in exponent.value - exponent.error, exponent.value + exponent.error:
            error = np.maximum(error, np.abs(extreme**degree - value))
    return Interval(value, error)


def matmul(a: Interval, b: Interval) -> Interval:
    """The matrix product, such as quantities @ prices."""
    value = a.value @ b.value
    a_error = np.broadcast_to(a.error, a.value.shape)
    b_error = np.broadcast_to(b.error, b.value.shape)
    return Interval(value, a_error @ (np.abs(b.value) + b_error) + np.abs(a.value) @ b_error)


def _scaled(error: Array, factor: Array) -> Array:
    """An error times a factor, where zero times infinity is zero: an exact zero leaves no doubt."""
    return np.fmax(error * factor, 0)
