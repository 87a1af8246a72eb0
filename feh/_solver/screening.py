"""Rectangles that are surely hit or surely missed, to within a small risk."""

import numpy as np

from feh._laws.generators import Generator
from feh._solver.problem import Problem
from rcs._support.checks import Array

_UNBOUNDED = 1e300  # stands for an infinite reach, which could not be added to an infinite side


def screen(generator: Generator, problem: Problem, risk: float) -> tuple[Array, Array]:
    """For each rectangle, the earliest time at which it can be hit and the time by which it must be.

    But with probability `risk` on each side, the set lies in a tube about the line spot + drift·t. So it
    may hit a rectangle that the tube meets, and must hit one that spans the tube. A time is infinite where
    there is none.
    """

    def reach(side: int) -> Array:
        distance = generator.reach(side, problem.end.ravel(), risk).reshape(problem.end.shape)
        return np.where(problem.end > 0, np.minimum(distance, _UNBOUNDED), 0)

    up = reach(1)
    down = reach(-1)
    low = problem.low - problem.spot[:, None]
    high = problem.high - problem.spot[:, None]
    earliest = _entry(generator.drift, problem, low - up, high + down)
    latest = _entry(generator.drift, problem, low + down, high - up)
    return earliest, np.where(problem.holds_spot, 0, latest)


def _entry(drift: float, problem: Problem, low: Array, high: Array) -> Array:
    """The first time in each rectangle's window at which drift·t lies in [low, high]."""
    if drift == 0:
        return np.where((low <= 0) & (high >= 0), problem.start, np.inf)
    near, far = (low, high) if drift > 0 else (high, low)
    with np.errstate(over="ignore"):
        first = np.maximum(near / drift, problem.start)
        last = np.minimum(far / drift, problem.end)
    return np.where(first <= last, first, np.inf)
