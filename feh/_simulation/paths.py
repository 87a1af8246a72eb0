"""Drawing one path of each model, on a grid in the clock's reading x."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from feh._laws import FastLaw, HestonLaw, Law, SubordinatedLaw
from feh._laws.variates import first_passage
from feh._simulation import ode
from feh._simulation.bridges import bessel_minimum, nested_bridge, nested_grid
from feh._simulation.candles import is_connected
from feh._simulation.extremes import LEAST_GAMMA
from feh._simulation.increments import prices, ticks
from feh._simulation.path import Path
from rcs._support.checks import Array

_INSTANT = 1e-100  # a maturity within which no price moves
_OUT_OF_REACH = 4.5  # a bridge strays this many standard deviations of its step with probability exp(-40)
_GROWTH = 2.0  # past X_T, the logarithm of x grows by this much in every `steps` steps


class _Noise(NamedTuple):
    """The Brownian motion on a grid."""

    x: Array
    w0: Array
    w1: Array


def sample_path(
    p: Law, spot: float | Array, maturity: float, steps: int, rng: Generator, floor: float | None = None
) -> Path:
    """One path up to `maturity`. A `floor` selects the explicit scheme for the Heston model."""
    if maturity < _INSTANT:
        x = y = np.unique([0.0, maturity])
        log_return = np.zeros_like(x)
    elif isinstance(p, SubordinatedLaw):
        x, y, log_return = _subordinated(p, maturity, steps, rng)
    else:
        streams = [np.random.default_rng(seed) for seed in rng.integers(2**63, size=5)]
        noise, gap = _until_passage(p.gamma, maturity, steps, streams)
        if isinstance(p, HestonLaw):
            noise, y = _heston(p, maturity, noise, floor, streams[0])
        else:
            y = _running_maximum(p, maturity, noise.x, gap, streams[0])
        x, log_return = noise.x, p.drift * y
        for weight, term in zip((-p.sigma / 2, math.sqrt(1 - p.rho**2), p.rho), noise, strict=True):
            log_return += p.sigma * weight * term
    return Path(x, y, prices(spot, log_return), is_connected(p))


def _until_passage(gamma: float, level: float, steps: int, streams: list[Generator]) -> tuple[_Noise, Array]:
    """W until x - γW¹ first reaches `level`, and the Bessel bridge R = (level - x)/γ + W¹ that drives it."""
    steady = gamma <= LEAST_GAMMA * math.sqrt(level)
    gamma = max(gamma, LEAST_GAMMA * math.sqrt(level))
    end, w1_end = (float(draw[0]) for draw in first_passage(level, gamma, 1, streams[0]))
    share, scale = nested_grid(steps), math.sqrt(end)
    w0 = nested_bridge(steps, streams[0].standard_normal(), streams[1])
    w0 *= scale
    line = (1 - share) * (level / gamma / scale)
    gap = np.square(line + nested_bridge(steps, 0, streams[2]))
    for stream in streams[3:]:
        gap += np.square(nested_bridge(steps, 0, stream))
    np.sqrt(gap, out=gap)
    w1 = (gap - line) * scale + share * w1_end
    return _Noise(share * (level if steady else end), w0, w1), gap * scale


def _running_maximum(p: FastLaw, maturity: float, x: Array, gap: Array, rng: Generator) -> Array:
    """Y, exactly: the minimum of R is drawn within every step in which it could be a new one."""
    if p.gamma <= LEAST_GAMMA * math.sqrt(maturity):
        return x
    least = np.minimum.accumulate(gap)
    near = gap - least < _OUT_OF_REACH * math.sqrt(x[-1] - x[-2])
    steps = np.flatnonzero(near[:-1] | near[1:])
    least[steps + 1] = bessel_minimum(gap[steps], gap[steps + 1], x[steps + 1] - x[steps], rng)[0]
    return maturity * (1 - np.minimum.accumulate(least) / gap[0])


def _heston(
    p: HestonLaw, maturity: float, noise: _Noise, floor: float | None, rng: Generator
) -> tuple[_Noise, Array]:
    """Solve the random ODE along `noise`, extended until Y reaches `maturity`, and cut it there."""
    steps, y = len(noise.x) - 1, 0.0
    pieces = [np.zeros((4, 1))]
    while y < maturity:
        if len(pieces) > 1:
            noise = _continued(noise, steps, len(pieces) == 2, rng)
        b, dx = noise.x - p.gamma * noise.w1, np.diff(noise.x)
        if floor is None:
            times = ode.implicit(y, b[1:], dx, p.v0, p.reversion)
        else:
            times = ode.explicit(y, b[:-1], dx, p.v0, p.reversion, floor)
        needed = times.searchsorted(maturity) + 1
        pieces.append(np.array([*(array[1 : needed + 1] for array in noise), times[:needed]]))
        y = times[-1]
    path = np.hstack(pieces)
    before, after = path[:, -2], path[:, -1]
    after[:] = before + (after - before) * ((maturity - before[3]) / (after[3] - before[3]))
    after[0], after[3] = max(after[0], np.nextafter(before[0], np.inf)), maturity
    return _Noise(*path[:3]), path[3]


def _continued(noise: _Noise, steps: int, first: bool, rng: Generator) -> _Noise:
    """The next stretch of the Brownian motion. It is the same whatever the reversion.

    Under fast reversion the path ends just past X_T, so the `first` stretch starts with very short steps.
    """
    if first:
        growth = np.append(0, np.geomspace(1e-14, _GROWTH / steps, 32))
    else:
        growth = _GROWTH / steps * np.arange(steps // 8 + 2)
    x = noise.x[-1] * np.exp(growth)
    deviations = np.sqrt(np.diff(x, prepend=x[0]))
    w0, w1 = (w[-1] + np.cumsum(deviations * rng.standard_normal(len(x))) for w in noise[1:])
    return _Noise(x, w0, w1)


def _subordinated(
    p: SubordinatedLaw, maturity: float, steps: int, rng: Generator
) -> tuple[Array, Array, Array]:
    """Half of the steps are even in time. The others fill the clock's jumps with Brownian motion."""
    dates = np.linspace(0, maturity, (steps + 1) // 2 + 1)
    readings = np.append(0, np.cumsum(ticks(p.clock, dates[1], len(dates) - 1, rng)))
    # Even in x while the price is of ordinary size, and geometric once it has drifted towards zero.
    rate = max(p.sigma**2, abs(p.theta), 1e-100)
    fill = np.expm1(np.linspace(0, np.log1p(rate * readings[-1]), steps // 2 + 2)[1:-1]) / rate
    places = readings.searchsorted(fill).clip(1, len(dates) - 1)
    x = np.insert(readings, places, np.minimum(fill, readings[-1]))
    y = np.insert(dates, places, dates[places])
    w = np.append(0, np.cumsum(np.sqrt(np.diff(x)) * rng.standard_normal(steps)))
    return x, y, p.drift * y + p.theta * x + p.sigma * w
