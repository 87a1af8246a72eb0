"""What the inversion needs to know of a marginal law, beside its cumulant function."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from feh._laws.parameters import HestonParameters, Parameters, SubordinatedParameters
from feh._transforms.cumulants import Correlated, cumulant, discriminant

_FINEST = 1e40  # a law whose characteristic function has modulus 1 at this frequency is a point


@dataclass(frozen=True)
class Law:
    """The law of N = log(close/spot) - drift·T."""

    p: Parameters
    maturity: float
    strip: tuple[float, float]  # E exp(sN) is finite between these, which enclose [0, 1]
    centre: float  # exp(K(s) - sx) decays to the right where x > centre, and to the left where x < centre
    support: tuple[float, float]
    atom: float = 0.0  # the mass at the centre
    axis: float | None = None  # set if K is known only within a hyperbola that is symmetric about it

    def cumulant(self, s: Any) -> Any:
        return cumulant(self.p, s, self.maturity)


def law_at(p: Parameters, maturity: float) -> Law:
    """The marginal law at one maturity."""
    far = complex(cumulant(p, np.array([1j * _FINEST]), maturity)[0])
    if maturity == 0 or abs(far.real) < 1e-16:
        point = far.imag / _FINEST if maturity else 0.0
        return Law(p, maturity, (-math.inf, math.inf), point, (point, point), atom=1.0)
    return _clock_law(p, maturity) if isinstance(p, SubordinatedParameters) else _correlated_law(p, maturity)


def _correlated_law(p: Correlated, maturity: float) -> Law:
    b, c = discriminant(p)
    strip, horizon = _strip(c, -b, 1), maturity
    if isinstance(p, HestonParameters):
        strip = _explosion(p, maturity, 0, -1), _explosion(p, maturity, 1, 1)
        horizon += p.v0 / p.reversion
    if p.gamma == 0:
        return Law(p, maturity, strip, 0.0, (-math.inf, math.inf))
    centre = -p.sigma * p.rho * horizon / p.gamma
    return Law(p, maturity, strip, centre, _support(strip, centre) if abs(p.rho) == 1 else _support())


def _clock_law(p: SubordinatedParameters, maturity: float) -> Law:
    variance, theta = p.sigma**2, p.clock_drift
    strip = _strip(variance / 2, theta, p.clock.tail_rate)
    # A bounded exponent is that of a compound Poisson clock, which may not have moved yet.
    high, higher = np.real(p.clock.laplace_exponent(np.array([1e50, 1e100], dtype=complex)))
    atom = math.exp(-maturity * higher) if math.isclose(high, higher, rel_tol=1e-12) else 0.0
    support = _support() if variance else (0.0, math.inf) if theta > 0 else (-math.inf, 0.0)
    axis = None if p.clock.complete else -theta / variance if variance else math.inf
    return Law(p, maturity, strip, 0.0, support, atom, axis)


def _support(strip: tuple[float, float] = (0, 1), edge: float = 0.0) -> tuple[float, float]:
    """The line, cut at `edge` on a side where all moments are finite."""
    return edge if strip[0] == -math.inf else -math.inf, edge if strip[1] == math.inf else math.inf


def _strip(a: float, b: float, c: float) -> tuple[float, float]:
    """The interval in which as² + bs < c, for a, c ≥ 0. Rounding may not shrink it past [0, 1]."""
    spread = abs(b) + math.sqrt(b * b + 4 * a * c) if c < math.inf else 0.0
    if not spread:
        return -math.inf, math.inf
    near, far = 2 * c / spread, spread / (2 * a) if a else math.inf
    return (-far, max(near, 1)) if b > 0 else (-near, max(far, 1))


def _explosion(p: HestonParameters, maturity: float, start: float, direction: float) -> float:
    """The order of the first moment beyond `start` that is infinite at `maturity`."""
    b, c = discriminant(p)
    low, high = -40.0, 130.0  # bounds on the logarithm of its distance from `start`
    for _ in range(52):
        middle = (low + high) / 2
        s = start + direction * math.exp(middle)
        slope, square = 1 - p.sigma * p.rho * p.gamma * s, 1 + s * (b - c * s)
        root = math.sqrt(abs(square))
        if square < 0:
            lifetime = 2 * math.atan2(root, -slope) / root
        elif slope < 0:  # log((|A| + √D)/(|A| - √D))/√D, where A² - D = σ²γ²(s² - s)
            excess = (p.sigma * p.gamma) ** 2 * abs(s - 1 + start) * math.exp(middle)
            lifetime = math.log1p(2 * root * (root - slope) / excess) / root if root else -2 / slope
        else:
            lifetime = math.inf
        low, high = (middle, high) if lifetime > p.reversion * maturity else (low, middle)
    return start + direction * (math.exp(low) if high < 130 else math.inf)
