"""Closed forms for a Brownian motion with drift between two barriers, by the method of images.

Every exponential is merged with the normal tail that it multiplies, so that a vanishing volatility
overflows nothing. The motion starts at 0, and lower < 0 < upper; either may be infinite.
"""

import numpy as np
from scipy.special import erfcx

from rcs._support.checks import Array

_FORGOTTEN = 40.0  # exp(-40) is below rounding


def staying(
    drift: float,
    sigma: float,
    time: Array,
    lower: Array,
    upper: Array,
    low: Array,
    high: Array,
    log_factor: Array,
) -> Array:
    """exp(log_factor) · P(no barrier is hit by `time`, and the motion ends in [low, high])."""
    lower, upper = _finite(drift, sigma, time, lower, upper)
    width, variance = upper - lower, sigma**2 * time
    alive = np.pi**2 / 2 * variance < _FORGOTTEN * width**2
    low = np.clip(low, lower, upper)
    high = np.clip(high, low, upper)
    log_factor = np.where(alive & (low < high), log_factor, -np.inf)

    def image(source: Array) -> Array:
        centre = source + drift * time
        mass = np.exp(
            np.where((low <= centre) & (centre < high), drift * source / sigma**2 + log_factor, -np.inf)
        )
        for sign, end in (1, low), (-1, high):
            exponent = (source * (2 * end - source) - (end - drift * time) ** 2) / (2 * variance) + log_factor
            tail = np.exp(exponent) * erfcx(np.abs(end - centre) / np.sqrt(2 * variance)) / 2
            mass += sign * np.where(end > centre, tail, -tail)
        return mass

    shifts = _reflections(np.where(alive, variance, 0), width)
    return sum((image(2 * n * width) - image(2 * upper + 2 * n * width) for n in shifts), np.zeros_like(time))


def leaving(drift: float, sigma: float, time: Array, lower: Array, upper: Array, discount: float) -> Array:
    """E[exp(-discount·τ); τ ≤ time], where τ is the first time at either barrier."""
    lower, upper = _finite(drift, sigma, time, lower, upper)
    width = upper - lower
    decay = (np.pi * sigma / width) ** 2 / 2 + min(discount, 0)
    time = np.where(decay * time > _FORGOTTEN, _FORGOTTEN / np.maximum(decay, 1e-300), time)
    spread = sigma * np.sqrt(2 * time)
    speed = np.emath.sqrt(drift**2 + 2 * discount * sigma**2)  # imaginary for some negative rates
    total = np.zeros_like(time)
    for towards, gap in (drift, upper), (-drift, -lower):
        lag = -2 * discount / (towards + speed) if towards > 0 else (towards - speed) / sigma**2
        for n in _reflections(sigma**2 * time, width):
            distance = np.abs(gap + 2 * n * width)
            early, late = (distance - speed * time) / spread, (distance + speed * time) / spread
            passed = early.real < 0
            exponent = (gap**2 - distance**2 - (gap - towards * time) ** 2) / spread**2 - discount * time
            flip = np.where(passed, -1, 1)
            tails = np.exp(exponent) * (flip * erfcx(flip * early) + erfcx(late)) / 2
            bulk = np.exp(np.where(passed, gap * lag - speed * (distance - gap) / sigma**2, -np.inf))
            total += (1 if n >= 0 else -1) * np.real(bulk + tails)
    return total


def _finite(drift: float, sigma: float, time: Array, lower: Array, upper: Array) -> tuple[Array, Array]:
    """Bring the barriers in to a distance that is still out of reach."""
    far = 2 * abs(drift) * time + 60 * sigma * np.sqrt(time)
    return np.maximum(lower, -far), np.minimum(upper, far)


def _reflections(variance: Array, width: Array) -> range:
    count = int(np.max(5 * np.sqrt(variance) / width)) + 1
    return range(-count - 1, count + 1)
