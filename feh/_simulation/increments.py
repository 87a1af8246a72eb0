"""Exact increments of the clock and of the log-price."""

from typing import Any

import numpy as np
from numpy.random import Generator

from feh._laws import FastLaw, SubordinatedLaw
from feh._laws.clocks import Clock
from feh._laws.variates import first_passage
from rcs._support.checks import Array

_LONGEST_TICK = 1e100  # by which the price has long been at zero. A stable clock can overflow.
_HIGHEST_LOG_PRICE = 700.0


def ticks(clock: Clock, dt: Any, size: int, rng: Generator) -> Array:
    """The clock's increments, checked, since it may be a user's."""
    draws = np.asarray(clock.increments(dt, size, rng), dtype=float)
    if draws.shape != (size,):
        raise ValueError(f"{clock!r}.increments must return shape ({size},), got {draws.shape}")
    if not (least := draws.min()) >= 0:
        raise ValueError(f"{clock!r}.increments must return numbers that are at least 0, got {least}")
    return np.minimum(draws, _LONGEST_TICK)


def log_returns(p: FastLaw | SubordinatedLaw, dt: Array, rng: Generator) -> Array:
    """Independent changes of the close's logarithm over the times `dt`."""
    if isinstance(p, SubordinatedLaw):
        x = ticks(p.clock, dt, dt.size, rng)
        return p.drift * dt + p.theta * x + p.sigma * np.sqrt(x) * rng.standard_normal(dt.size)
    x, w1 = first_passage(dt, p.gamma, dt.size, rng)
    w0 = np.sqrt(x) * rng.standard_normal(dt.size)
    return p.drift * dt - p.sigma**2 / 2 * x + p.sigma * p.rho * w1 + p.sigma * np.sqrt(1 - p.rho**2) * w0


def prices(spot: Any, log_return: Array) -> Array:
    """spot·exp(log_return), held below the largest float."""
    return spot * np.exp(np.minimum(log_return, _HIGHEST_LOG_PRICE - np.log(np.maximum(spot, 1))))
