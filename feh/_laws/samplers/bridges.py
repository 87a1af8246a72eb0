"""Brownian and Bessel bridges: their values on a grid, and their extremes between its points."""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator
from scipy import special

from feh._laws.variates import TINY, first_passage
from rcs._support.checks import Array


def overshoot(change: Array, variance: float | Array, exponential: Array) -> Array:
    """How far a Brownian bridge passes the higher of its ends, given a standard exponential variate."""
    half = np.abs(change) / 2
    spread = variance / 2 * exponential
    return spread / (half + np.sqrt(half * half + spread) + TINY)


def bessel_minimum(a: Array, b: Array, length: float | Array, rng: Generator) -> tuple[Array, Array]:
    """The minimum of a three-dimensional Bessel bridge from a to b, and the variate of its `overshoot`.

    That bridge is a Brownian one that stays positive, so its exponential variate is truncated. An
    exponential variate has no memory, so its remainder on division by the bound has the truncated law.
    """
    dip = rng.standard_exponential(a.size)
    bound = 2 / length * a * b + 1e-300
    dip = np.maximum(dip - bound * np.floor(dip / bound), 0)
    return np.maximum(np.minimum(a, b) - overshoot(b - a, length, dip), 0), dip


def first_share(first: Array, second: Array, length: Array, rng: Generator) -> Array:
    """The share of `length` that the first of two Brownian passages takes, given that together they take all.

    The passages cover the distances `first` and `second`. A bridge is two such passages, which meet at its
    minimum. The ratio of their times is a mixture of an inverse Gaussian law and of the reciprocal of one.
    """
    is_direct = rng.random(first.size) * (first + second) < first
    chosen = np.where(is_direct, first, second)
    other = np.where(is_direct, second, first)
    ratio = first_passage(other / chosen, np.sqrt(length) / chosen, first.size, rng)[0]
    return np.where(is_direct, 1, ratio) / (1 + ratio)


def bridge_point(a: Array, b: Array, length: Array, share: Array, rng: Generator) -> Array:
    """A Brownian bridge from a to b, at this `share` of its `length`."""
    return a + share * (b - a) + np.sqrt(length * share * (1 - share)) * rng.standard_normal(a.size)


def graded_grid(steps: int) -> Array:
    """A grid on [0, 1] whose steps shrink towards both ends, the more steeply the more there are."""
    power = np.clip(np.log2(steps) / 2, 2, 4)
    return special.betainc(power, power, np.arange(steps + 1) / steps)


def nested_grid(steps: int) -> Array:
    """Cut [0, 1] into `steps` by halving, in rounds from left to right. More steps keep the earlier cuts."""
    coarse = 1 << (steps.bit_length() - 1)
    halved = steps - coarse
    return np.concatenate([np.arange(2 * halved) / 2, np.arange(halved, coarse + 1)], dtype=float) / coarse


def nested_bridges(steps: int, ends: Sequence[float], streams: Sequence[Generator]) -> Array:
    """A row for each of `ends`: a Brownian bridge from 0 to there on `nested_grid`, by Lévy's construction.

    The n-th variate of a row's stream fixes the n-th cut, so one seed gives one bridge at every resolution.
    """
    values = np.column_stack([np.zeros(len(ends)), ends])
    while (pieces := values.shape[1] - 1) < steps:
        halved = min(pieces, steps - pieces)
        middles = np.empty((len(ends), halved))
        for row, stream in zip(middles, streams, strict=True):
            stream.standard_normal(out=row)
        middles *= pieces**-0.5
        middles += values[:, :halved]
        middles += values[:, 1 : halved + 1]
        finer = np.empty((len(ends), pieces + halved + 1))
        finer[:, : 2 * halved : 2] = values[:, :halved]
        np.multiply(middles, 0.5, out=finer[:, 1 : 2 * halved : 2])
        finer[:, 2 * halved :] = values[:, halved:]
        values = finer
    return values
