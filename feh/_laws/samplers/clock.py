"""The sampler of a Brownian motion on an independent clock.

In each short step of time the clock runs at its steady speed, and makes all its jumps at one uniformly
drawn instant. The close at the end of each step is exact.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from typing import final

import numpy as np
from numpy.random import Generator

from feh._laws.clocks.activity import Activity
from feh._laws.clocks.base import Clock, checked_increments
from feh._laws.samplers.base import MAX_DIFFICULTY, Bar, LogPath, Period, Sampler
from feh._laws.samplers.bridges import graded_grid, overshoot
from feh._laws.samplers.noise import Noise
from feh._laws.samplers.sticks import levy_bar
from feh._laws.variates import TINY
from rcs._support.checks import Array

_PIECES = 4  # into which a large jump of the clock is cut
_ROUNDING = 1e-12  # an increment that exceeds the steady one by only this share of it holds no jump
_CREEPING_STEPS = 2  # unbroken bars are cheap, and get this many steps for each one of the resolution


@final
@dataclass(frozen=True, kw_only=True)
class ClockSampler(Sampler):
    """The log-return drift·Y + θx + σW, where Y inverts the clock. With `has_gaps`, bars are those of Z∘X."""

    drift: float
    sigma: float
    theta: float
    clock: Clock
    activity: Activity
    has_gaps: bool

    brownian_motions = 1
    has_exact_close = True

    def bar(self, period: Period, state: Array, rng: Generator) -> Bar:
        size = state.shape[-1]
        if self.has_gaps:
            return levy_bar(self._increments, period, size, rng)
        bar = Bar.straight(np.zeros((len(period.slopes), size)))
        elapsed = np.zeros(size)
        for dt in period.duration * np.diff(graded_grid(period.own_steps)):
            jump = self._jumps(max(dt, TINY), size, rng)
            elapsed += jump
            excursion = self._excursion(jump, elapsed, rng)
            before = dt * rng.random(size)
            bar = bar.then(self._steady(before, period.slopes, rng)).then(excursion)
            bar = bar.then(self._steady(dt - before, period.slopes, rng))
        return bar

    def change(self, period: Period, state: Array, rng: Generator) -> Array:
        return self._increments(np.full(state.shape[-1], period.duration), rng)

    @property
    def creeps(self) -> bool:
        """Over short times the steady part outruns the jumps, if it is Brownian or they are summable."""
        return self.has_gaps and (self.activity.speed > 0 or self.activity.order < 1 / 2 or self.sigma == 0)

    def unbroken_bars(self, period: Period, state: Array, rng: Generator) -> Iterator[tuple[Bar, Array]]:
        size = state.shape[-1]
        count = max(math.ceil(_CREEPING_STEPS * period.steps * period.share), period.own_steps)
        dt = period.duration / count
        left_over: Array = np.zeros(size)  # of the step before, after its jump
        for _ in range(count):
            before = rng.uniform(0, dt, size)
            jump = self._brownian_change(self._jumps(dt, size, rng), rng)
            yield self._steady(left_over + before, period.slopes, rng), jump
            left_over = np.subtract(dt, before)
        yield self._steady(left_over, period.slopes, rng), np.zeros(size)

    def difficulty(self, maturity: float, slope: float) -> float:
        if self.has_gaps or not self.sigma:
            return 0.0
        return min(2 * abs(self.drift - slope) * math.sqrt(maturity) / self.sigma, MAX_DIFFICULTY)

    def path(self, maturity: float, steps: int, rng: Generator) -> LogPath:
        x, y = self._completed_clock(maturity, steps, rng)
        # The knots that are left over go into the clock's advance, so a stable clock costs no more than
        # another. They are even in x while the price is of ordinary size, and geometric as it sinks to zero.
        rate = max(self.sigma**2, abs(self.theta), 1e-100)
        spare = max(steps + 1 - len(x), 0)
        readings = np.expm1(np.linspace(0, np.log1p(rate * x[-1]), spare + 2)[1:-1]) / rate
        x, y = _with_readings(x, y, np.minimum(readings, x[-1]))
        w = np.append(0, np.cumsum(np.sqrt(np.diff(x)) * rng.standard_normal(len(x) - 1)))
        return self._path_along(Noise(x, w[None]), y)

    def driven_path(self, maturity: float, noise: Noise, steps: int, rng: Generator) -> LogPath:
        x, y = self._completed_clock(maturity, steps, rng)
        noise = noise.continued(lambda stretch: stretch.x[-1] >= x[-1], steps, rng)
        x, y = _with_readings(x, y, np.setdiff1d(noise.x[noise.x < x[-1]], x))
        return self._path_along(noise.at(x), y)

    def _path_along(self, noise: Noise, y: Array) -> LogPath:
        return LogPath(noise, y, self.drift * y + self.theta * noise.x + self.sigma * noise.w[0])

    def _completed_clock(self, maturity: float, steps: int, rng: Generator) -> tuple[Array, Array]:
        """The knots (x, time) of the clock's completed graph. They use up to two thirds of the `steps`."""
        count = max((steps - 1) // 3, 1)
        jumps = self._jumps(maturity / count, count, rng)
        instants = (np.arange(count) + rng.random(count)) / count * maturity
        time = np.concatenate([[0], instants.repeat(2), [maturity]])
        jumped = np.append(0, np.cumsum(jumps)).repeat(2)
        is_kept = np.ones(len(time), bool)
        is_kept[2::2] = jumps > 0
        return (self.activity.speed * time + jumped)[is_kept], time[is_kept]

    def _jumps(self, dt: float, size: int, rng: Generator) -> Array:
        """The sum of the clock's jumps over the time `dt`."""
        advance = checked_increments(self.clock, dt, size, rng)
        steady = self.activity.speed * dt
        return np.where(advance > steady * (1 + _ROUNDING), advance - steady, 0) if steady else advance

    def _increments(self, dt: Array, rng: Generator) -> Array:
        """Independent log-returns of the close over the times `dt`, exactly."""
        return self.drift * dt + self._brownian_change(checked_increments(self.clock, dt, dt.size, rng), rng)

    def _brownian_change(self, x: Array, rng: Generator) -> Array:
        return self.theta * x + self.sigma * np.sqrt(x) * rng.standard_normal(x.size)

    def _steady(self, dt: Array, slopes: Array, rng: Generator) -> Bar:
        """The bar over times `dt` in which the clock does not jump."""
        carried = (self.drift - slopes) * dt
        if not self.activity.speed:
            return Bar.straight(carried)
        return self._bridge(self.activity.speed * dt, carried, rng)

    def _excursion(self, jump: Array, elapsed: Array, rng: Generator) -> Bar:
        """The bar of a jump of the clock, which has `elapsed` by the end of it."""
        bar = self._bridge(jump, 0.0, rng)
        # A bridge's high and low are drawn independently, which is harmless only for a small part of a path.
        large = np.flatnonzero(_PIECES**2 * jump > elapsed)
        pieces = reduce(Bar.then, (self._bridge(jump[large] / _PIECES, 0.0, rng) for _ in range(_PIECES)))
        for whole, in_pieces in zip(bar, pieces, strict=True):
            whole[large] = in_pieces
        return bar

    def _bridge(self, x: Array, carried: float | Array, rng: Generator) -> Bar:
        """The bar of θx + σW over the advances `x`, along which `carried` accrues evenly."""
        change = carried + self._brownian_change(x, rng)
        variance = self.sigma**2 * x
        high = np.maximum(change, 0) + overshoot(change, variance, rng.standard_exponential(x.size))
        low = np.minimum(change, 0) - overshoot(change, variance, rng.standard_exponential(x.size))
        return Bar(high, low, change)


def _with_readings(x: Array, time: Array, readings: Array) -> tuple[Array, Array]:
    """The clock's completed graph (x, time), with a knot added at each of the sorted `readings`."""
    after = x.searchsorted(readings).clip(1, len(x) - 1)
    times = np.interp(readings, x, time).clip(time[after - 1], time[after])
    return np.insert(x, after, readings), np.insert(time, after, times)
