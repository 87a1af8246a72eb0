"""Calendar time, cut into periods on which the law is constant, and the resolution that a law needs."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from feh._laws import Law, Regularity
from feh._laws.samplers import Bar, Period, Sampler
from rcs._support.checks import Array

MAX_RESOLUTION = 4096
LARGEST_CHUNK = 2**15  # paths that are drawn together. Their arrays fit in a core's cache

# The default resolution is one of a few, so that nearby models share their grid, and with it their noise.
_DEFAULT_STEPS = 32, 48, 64, 128, 256


class Stage(NamedTuple):
    """One period in its place on the calendar, with the sampler and the regularity of the law that holds."""

    start: float
    end: float
    period: Period
    sampler: Sampler
    regularity: Regularity


def stages_between(law: Law, dates: Array, steps: int) -> list[Stage]:
    """Cut the time from 0 to the last of the sorted `dates` at each of them, and wherever the law changes."""
    horizon = float(dates[-1])
    stages = []
    for piece in law.pieces(horizon):
        sampler = piece.law.sampler()
        for start, end in pairwise(np.unique(np.append(0, dates).clip(piece.start, piece.end)).tolist()):
            period = Period(duration=end - start, share=(end - start) / horizon, steps=steps)
            stages.append(Stage(start, end, period, sampler, piece.law.regularity))
    return stages


def initial_state(stages: list[Stage], size: int) -> Array:
    """What the sampler remembers of `size` paths at time 0."""
    return stages[0].sampler.initial_state(size) if stages else np.empty((0, size))


def running_bars(stages: list[Stage], size: int, rng: Generator) -> Iterator[Bar]:
    """The bars of `size` paths from time 0, first to that same time and then to the end of each stage."""
    state = initial_state(stages, size)
    bar = Bar.straight(np.zeros((1, size)))
    yield bar
    for stage in stages:
        bar = bar.then(stage.sampler.bar(stage.period, state, rng))
        yield bar


def difficulty(law: Law, horizon: float, slope: float = 0.0) -> float:
    """How badly a grid resolves a barrier whose logarithm rises or falls at `slope`. Up to 1 is easy."""
    return max(
        piece.law.sampler().difficulty(piece.end - piece.start, side * slope)
        for piece in law.pieces(horizon)
        for side in (-1, 1)
    )


def default_steps(law: Law, horizon: float) -> int:
    """The resolution for bars, which grows with the `difficulty`."""
    wanted = _DEFAULT_STEPS[0] * (1 + difficulty(law, horizon))
    return max(steps for steps in _DEFAULT_STEPS if steps <= wanted)
