"""The sampler of FEH and FRH."""

import math
from dataclasses import dataclass
from typing import final

import numpy as np
from numpy.random import Generator

from feh._laws.samplers.base import Bar, LogPath, Period
from feh._laws.samplers.noise import Noise
from feh._laws.samplers.passage import PassageSampler
from feh._laws.samplers.records import Ascent, ascent_along, draw_ascent, is_steady
from feh._laws.samplers.sticks import levy_bar
from feh._laws.variates import first_passage
from rcs._support.checks import Array


@final
@dataclass(frozen=True, kw_only=True)
class FastSampler(PassageSampler):
    """The calendar time Y is the running maximum of B = x - γW¹. With `has_gaps`, bars are those of Z∘X."""

    has_gaps: bool

    has_exact_close = True

    def bar(self, period: Period, state: Array, rng: Generator) -> Bar:
        size = state.shape[-1]
        if self.has_gaps:
            return levy_bar(self._increments, period, size, rng)
        return self.passage_bar(period, np.full(size, period.duration), self.gamma, rng)[0]

    def change(self, period: Period, state: Array, rng: Generator) -> Array:
        return self._increments(np.full(state.shape[-1], period.duration), rng)

    def difficulty(self, maturity: float, slope: float) -> float:
        return 0.0 if self.has_gaps else self.passage_difficulty(maturity, slope)

    def path(self, maturity: float, steps: int, rng: Generator) -> LogPath:
        return self._path_along(draw_ascent(self.gamma, maturity, steps, rng))

    def driven_path(self, maturity: float, noise: Noise, steps: int, rng: Generator) -> LogPath:
        return self._path_along(ascent_along(noise, self.gamma, maturity, steps, rng))

    def _increments(self, dt: Array, rng: Generator) -> Array:
        """Independent log-returns of the close over the times `dt`, exactly."""
        x, w1 = first_passage(dt, self.gamma, dt.size, rng)
        w0 = np.sqrt(x) * rng.standard_normal(dt.size)
        own = self.sigma * math.sqrt(1 - self.rho**2)
        return self.drift * dt - self.sigma**2 / 2 * x + self.sigma * self.rho * w1 + own * w0

    def _path_along(self, ascent: Ascent) -> LogPath:
        noise, y, depth = ascent
        shared = self.sigma * self.rho
        log_return = self.sigma * math.sqrt(1 - self.rho**2) * noise.w[0]
        if is_steady(self.gamma, y[-1]):
            log_return += self.drift * y - self.sigma**2 / 2 * noise.x + shared * noise.w[1]
        else:
            # With W¹ = (x - Y)/γ + depth, as in Section 2.4, not even rounding can upset its orderings.
            log_return += (self.drift - shared / self.gamma) * y
            log_return += (shared / self.gamma - self.sigma**2 / 2) * noise.x
            log_return += shared * depth
        return LogPath(noise, y, log_return)
