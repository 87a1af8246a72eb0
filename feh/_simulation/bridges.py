"""Brownian and Bessel bridges: their values on a grid, and their extremes between its points."""

from typing import Any

import numpy as np
from numpy.random import Generator

from feh._laws.variates import TINY
from rcs._support.checks import Array


def overshoot(change: Array, variance: Any, exponential: Array) -> Array:
    """How far a Brownian bridge passes the higher of its ends, given a standard exponential variate."""
    half, spread = np.abs(change) / 2, variance / 2 * exponential
    return spread / (half + np.sqrt(half * half + spread) + TINY)


def bessel_minimum(a: Array, b: Array, length: Any, rng: Generator) -> tuple[Array, Array]:
    """The minimum of a three-dimensional Bessel bridge from a to b, and the variate of its `overshoot`.

    That bridge is a Brownian one that stays positive, so its exponential variate is truncated.
    """
    dip, most = rng.standard_exponential(a.size), 2 / length * a * b + 1e-300
    dip = np.maximum(dip - most * np.floor(dip / most), 0)
    return np.maximum(np.minimum(a, b) - overshoot(b - a, length, dip), 0), dip


def nested_grid(steps: int) -> Array:
    """Cut [0, 1] into `steps` by halving, in rounds from left to right. More steps keep the earlier cuts."""
    coarse = 1 << (steps.bit_length() - 1)
    halved = steps - coarse
    return np.concatenate([np.arange(2 * halved) / 2, np.arange(halved, coarse + 1)], dtype=float) / coarse


def nested_bridge(steps: int, end: float, rng: Generator) -> Array:
    """A Brownian bridge from 0 to `end` on `nested_grid(steps)`, by Lévy's construction.

    The n-th variate fixes the n-th cut, so that one generator gives one path at every resolution.
    """
    values = np.array([0.0, end])
    while (pieces := len(values) - 1) < steps:
        halved = min(pieces, steps - pieces)
        middles = rng.standard_normal(halved)
        middles /= np.sqrt(pieces)
        middles += values[:halved]
        middles += values[1 : halved + 1]
        finer = np.empty(len(values) + halved)
        finer[: 2 * halved : 2], finer[2 * halved :] = values[:halved], values[halved:]
        np.multiply(middles, 0.5, out=finer[1 : 2 * halved : 2])
        values = finer
    return values
