"""Bars of a Lévy process, by the stick-breaking of González Cázares, Mijatović and Uribe Bravo (2022)."""

import math
from collections.abc import Callable
from functools import reduce

import numpy as np
from numpy.random import Generator

from feh._laws.samplers.base import Bar, Period
from feh._laws.variates import TINY
from rcs._support.checks import Array

_STEPS_PER_SEGMENT = 4  # with it, these bars cost about as much as those of Z•X at the same resolution

# Draws independent log-returns, one over each of the given durations.
Increments = Callable[[Array, Generator], Array]


def levy_bar(increments: Increments, period: Period, size: int, rng: Generator) -> Bar:
    """The bar of Z∘X. Sticks get each extreme right with the close, and short segments couple the two."""
    segments = math.ceil(period.steps * period.share / _STEPS_PER_SEGMENT)
    segment = period._replace(duration=period.duration / segments)
    return reduce(Bar.then, (_broken_stick(increments, segment, size, rng) for _ in range(segments)))


def _broken_stick(increments: Increments, period: Period, size: int, rng: Generator) -> Bar:
    """Break the time uniformly, and again what is left, and so on.

    The rises over the sticks add up to the high, in law and jointly with the close, and the falls add up
    to the low. The last stick is the only bias, and its mean length is below 1/steps² of the period.
    """
    sticks = 2 * int(period.steps).bit_length()
    high = np.zeros((len(period.slopes), size))
    close = np.zeros_like(high)
    left = np.full(size, period.duration)
    for index in range(sticks):
        stick = left * rng.random(size) if index < sticks - 1 else left
        change = increments(stick + TINY, rng) - period.slopes * stick
        high += np.maximum(change, 0)
        close += change
        left = left - stick
    return Bar(high, np.minimum(close - high, 0), close)
