"""The validated parameters of each family of models: all that transforms, solver and simulation see."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from feh._laws.clocks import MAX_GAMMA, Clock
from rcs._support import checks

MAX_PRICE = 1e100
MAX_MATURITY = 100.0
MAX_RATE = 2.0
MAX_SIGMA = 10.0
MAX_THETA = 100.0
MAX_REVERSION = 1e12
MAX_V0 = 1e6
MAX_HESTON_GAMMA = 1e9  # slow reversion makes γ large for an ordinary vol-of-vol


@dataclass(frozen=True, kw_only=True, eq=False)
class Market:
    """Spot, rates and volatility. `spot` may be an array; the others are single numbers."""

    spot: Any
    r: float
    q: float
    sigma: float

    def __post_init__(self) -> None:
        spot = checks.reals("spot", self.spot, 0, MAX_PRICE)
        object.__setattr__(self, "spot", spot if spot.ndim else float(spot))
        self._check("r", -MAX_RATE, MAX_RATE)
        self._check("q", -MAX_RATE, MAX_RATE)
        self._check("sigma", 0, MAX_SIGMA)

    def _check(self, name: str, low: float, high: float) -> None:
        object.__setattr__(self, name, checks.real(name, getattr(self, name), low, high))

    def _key(self) -> tuple[Any, ...]:
        others = (getattr(self, field.name) for field in fields(self) if field.name != "spot")
        return type(self), np.shape(self.spot), tuple(np.ravel(self.spot)), *others

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Market) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    @property
    def drift(self) -> float:
        """The growth of the log-price per unit of calendar time Y, apart from the Brownian part."""
        return self.r - self.q


@dataclass(frozen=True, kw_only=True, eq=False)
class FastParameters(Market):
    """log(Z/spot) = (r - q)Y + σW^ρ - σ²x/2, where Y is the running maximum of x - γW¹."""

    rho: float
    gamma: float

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check("rho", -1, 1)
        self._check("gamma", 0, MAX_GAMMA)


@dataclass(frozen=True, kw_only=True, eq=False)
class HestonParameters(Market):
    """Mechkov's form: dV = reversion·((1 - V)dt + γ√V dW¹) from V = v0, and the variance is σ²V."""

    rho: float
    gamma: float
    reversion: float
    v0: float = 1.0

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check("rho", -1, 1)
        self._check("gamma", 0, MAX_HESTON_GAMMA)
        self._check("v0", 0, MAX_V0)
        self._check("reversion", 1 / MAX_REVERSION, MAX_REVERSION)


@dataclass(frozen=True, kw_only=True, eq=False)
class SubordinatedParameters(Market):
    """log(Z/spot) = ωY + θx + σW, where Y inverts a clock X that is independent of W."""

    clock: Clock
    theta: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.instance("clock", self.clock, Clock, "a feh.Clock, such as feh.Gamma(nu=0.2)")
        if self.theta is not None:
            self._check("theta", -MAX_THETA, MAX_THETA)
        if not np.isfinite(self.drift):
            raise ValueError(
                f"no martingale drift exists for theta={self.clock_drift:g} and sigma={self.sigma:g}: "
                f"{self.clock!r} needs theta + sigma²/2 < {self.clock.tail_rate:g}, "
                f"got {self._growth:g}. Lower theta, or leave it at its default of -sigma²/2"
            )

    @property
    def clock_drift(self) -> float:
        """θ, the growth of the log-price per unit of the clock."""
        return -(self.sigma**2) / 2 if self.theta is None else self.theta

    @property
    def _growth(self) -> float:
        """θ + σ²/2. The default θ typed in decimals must give zero, for a clock that tolerates no more."""
        growth = self.clock_drift + self.sigma**2 / 2
        return 0.0 if abs(growth) <= 1e-15 * self.sigma**2 else growth

    @property
    def drift(self) -> float:
        """ω = r - q + φ(-θ - σ²/2), which makes the discounted close a martingale."""
        if self._growth == 0:
            return self.r - self.q
        if self._growth > 0 and self._growth >= self.clock.tail_rate:
            return -np.inf
        return self.r - self.q + float(np.real(self.clock.laplace_exponent(np.asarray(-self._growth))))


Parameters = FastParameters | HestonParameters | SubordinatedParameters
