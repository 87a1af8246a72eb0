"""The sampler of the classical Heston model."""

import math
from dataclasses import dataclass, replace
from functools import reduce
from typing import final

import numpy as np
from numpy.random import Generator

from feh._laws.samplers import ode
from feh._laws.samplers.base import Bar, LogPath, Period
from feh._laws.samplers.noise import Noise
from feh._laws.samplers.passage import PassageSampler
from feh._laws.samplers.records import draw_ascent
from rcs._support.checks import Array

_ROUNDING = 1e-11  # a path that is short of its maturity by this share of it has arrived
_LEAST_SHARE = 1 / 32  # of the steps, for a period however short, so that a coarser grid shows its bias


@final
@dataclass(frozen=True, kw_only=True)
class HestonSampler(PassageSampler):
    """The calendar time solves dY/dx = 1/V, where V = v0 + reversion·(Y - B) and B = x - γW¹.

    The state is the variance V. A `floor` selects the article's explicit scheme for paths.
    """

    reversion: float
    v0: float
    floor: float | None

    def initial_state(self, size: int) -> Array:
        return np.full(size, self.v0)

    def bar(self, period: Period, state: Array, rng: Generator) -> Bar:
        count = _time_steps(period)
        step = period._replace(duration=period.duration / count, share=period.share / count)
        return reduce(Bar.then, (self._step(step, state, rng) for _ in range(count)))

    def change(self, period: Period, state: Array, rng: Generator) -> Array:
        """The close of a passage does not depend on its grid, so each gets a single step."""
        count = _time_steps(period)
        step = Period(duration=period.duration / count, share=1, steps=1)
        return sum((self._step(step, state, rng).close[0] for _ in range(count)), np.zeros_like(state))

    def difficulty(self, maturity: float, slope: float) -> float:
        """That of FEH with the mean variance up to `maturity`, and the vol-of-vol that is felt by then."""
        if not maturity:
            return 0.0
        settled = -math.expm1(-self.reversion * maturity)
        memory = min(settled / (self.reversion * maturity), 1)
        volatility = math.sqrt(max(1 - memory + self.v0 * memory, _ROUNDING))
        limit = replace(self, sigma=self.sigma * volatility, gamma=self.gamma * settled / volatility)
        return limit.passage_difficulty(maturity, slope)

    def path(self, maturity: float, steps: int, rng: Generator) -> LogPath:
        """The path along the noise that FEH draws from the same seed, so that it tends to that path."""
        return self.driven_path(maturity, draw_ascent(self.gamma, maturity, steps, rng).noise, steps, rng)

    def driven_path(self, maturity: float, noise: Noise, steps: int, rng: Generator) -> LogPath:
        arrived = maturity * (1 - _ROUNDING)
        stretches = []
        times = [np.zeros(1)]
        for stretch in noise.continuation(steps, rng):
            stretches.append(stretch)
            if len(stretch.x) > 1:
                times.append(self._times(times[-1][-1], stretch))
            if times[-1][-1] >= arrived:
                break
        noise = Noise.joined(stretches)
        y = np.concatenate(times)
        last = int(y.searchsorted(arrived)) - 1
        noise = noise.cut(last, self._share_until(maturity, noise, y, last))
        y = y[: last + 2]
        y[-1] = maturity
        log_return = self.sigma * np.array([math.sqrt(1 - self.rho**2), self.rho]) @ noise.w
        log_return += self.drift * y
        log_return -= self.sigma**2 / 2 * noise.x
        return LogPath(noise, y, log_return)

    def _step(self, period: Period, variance: Array, rng: Generator) -> Bar:
        """One implicit step in time, which updates `variance` in place.

        Over a step the clock is an inverse Gaussian first passage, as in Abi Jaber's (2025) scheme. Filling
        that passage in with its Bessel bridge restores the excursions, so the limit is FEH and not FRH.
        """
        dt = period.duration
        memory = math.exp(-self.reversion * dt)
        settled = -math.expm1(-self.reversion * dt)
        level = np.maximum(dt + (variance - 1) * (settled / self.reversion), 1e-16 * dt)
        # The less the clock can stray within the step, the fewer steps its passage needs.
        roughness = min(1, self.gamma * settled / math.sqrt(dt))
        passage = period._replace(steps=max(period.steps * roughness, 1))
        bar, w1 = self.passage_bar(passage, level, self.gamma * settled, rng)
        np.maximum(1 + memory * (variance - 1 + self.reversion * self.gamma * w1), 0, out=variance)
        return bar

    def _times(self, start: float, noise: Noise) -> Array:
        """Y at each knot of `noise` after the first, where it is `start`."""
        b = noise.x - self.gamma * noise.w[1]
        if self.floor is None:
            return ode.implicit(start, b[1:], np.diff(noise.x), self.v0, self.reversion)
        return ode.explicit(start, b[:-1], np.diff(noise.x), self.v0, self.reversion, self.floor)

    def _share_until(self, maturity: float, noise: Noise, y: Array, step: int) -> float:
        """The share of a step that the scheme needs to bring Y to `maturity`."""
        left = maturity - y[step]
        if self.floor is not None:
            return min(left / (y[step + 1] - y[step]), 1)
        x = noise.x[step : step + 2]
        b = x - self.gamma * noise.w[1, step : step + 2]
        needed = left * (self.v0 + self.reversion * (maturity - b[0]))
        whole = x[1] - x[0] + self.reversion * left * (b[1] - b[0])
        return max(needed / whole, 0) if max(needed, 0) < whole else 1.0


def _time_steps(period: Period) -> int:
    return math.ceil(period.steps * max(period.share, _LEAST_SHARE))
