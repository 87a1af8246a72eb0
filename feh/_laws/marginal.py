"""The law of the log-return at one date, as the inversion of its Laplace transform needs it."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Complex = NDArray[np.complexfloating]
Interval = tuple[float, float]

LINE: Interval = (-math.inf, math.inf)

_FINEST_FREQUENCY = 1e40  # a law whose characteristic function still has modulus 1 here is a single point


@dataclass(frozen=True, kw_only=True)
class Marginal:
    """The law of N = log(close/spot) - shift at one date."""

    cumulant: Callable[[Complex], Complex]  # K(s) = log E exp(sN)
    strip: Interval  # E exp(sN) is finite for real s between these, which enclose [0, 1]
    centre: float = 0.0  # exp(K(s) - sx) decays to the right if x > centre, and to the left if x < centre
    support: Interval = LINE
    atom: float = 0.0  # the probability that N is the centre
    axis: float | None = None  # given if K is known only within a hyperbola that is symmetric about it


def point_mass(cumulant: Callable[[Complex], Complex], maturity: float) -> Marginal | None:
    """The law with this cumulant if it is a single point, as it is at time 0 or with no volatility."""
    far = complex(cumulant(np.array([1j * _FINEST_FREQUENCY]))[0])
    if maturity > 0 and not abs(far.real) < 1e-16:
        return None
    point = far.imag / _FINEST_FREQUENCY if maturity else 0.0
    return Marginal(cumulant=cumulant, strip=LINE, centre=point, support=(point, point), atom=1.0)


def quadratic_strip(a: float, b: float, c: float) -> Interval:
    """The interval in which as² + bs < c, for a, c ≥ 0. Rounding may not shrink it past [0, 1]."""
    spread = abs(b) + math.sqrt(b * b + 4 * a * c) if c < math.inf else 0.0
    if not spread:
        return LINE
    near = 2 * c / spread
    far = spread / (2 * a) if a else math.inf
    return (-far, max(near, 1)) if b > 0 else (-near, max(far, 1))


def one_sided_support(strip: Interval, edge: float) -> Interval:
    """The real line, cut at `edge` on each side on which every exponential moment is finite."""
    lowest = edge if strip[0] == -math.inf else -math.inf
    highest = edge if strip[1] == math.inf else math.inf
    return lowest, highest
