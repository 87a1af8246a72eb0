"""The model on any subordinator."""

from dataclasses import dataclass, replace
from math import isfinite
from typing import final

from feh._laws import SubordinatedLaw
from feh._laws.clocks import Clock
from feh._laws.limits import MAX_THETA
from feh._models.base import Model
from rcs._support import checks


@final
@dataclass(frozen=True, kw_only=True, eq=False)
class Subordinated(Model):
    """A Brownian motion W with drift, run on an independent clock X: Z•X, or Z∘X without `excursions`.

    The price is log(Z/spot) = ωY + θx + σW, where the time Y is the inverse of X. The drift ω is the one
    that makes the discounted close a martingale.

    Parameters
    ----------
    spot : float or array_like
        The price at time 0.
    r, q : float
        The domestic rate, and the foreign rate or dividend yield, continuously compounded.
    sigma : float
        The volatility σ per unit of the clock.
    clock : Clock
        The subordinator X, such as `feh.Gamma(nu=0.2)`.
    theta : float, optional
        The drift θ per unit of the clock. The default, -σ²/2, gives ω = r - q on every clock.
    excursions : bool, default True
        Whether the set holds the prices that Z passes while the clock jumps.
    """

    clock: Clock
    theta: float | None = None
    excursions: bool = True

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.instance("clock", self.clock, Clock, "a feh.Clock, such as feh.Gamma(nu=0.2)")
        if self.theta is not None:
            object.__setattr__(self, "theta", checks.real("theta", self.theta, -MAX_THETA, MAX_THETA))
        object.__setattr__(self, "excursions", checks.flag("excursions", self.excursions))
        law = self._make_law()
        if not isfinite(law.drift):
            raise ValueError(
                f"no martingale drift exists for theta={law.theta:g} and sigma={law.sigma:g}: "
                f"{self.clock!r} needs theta + sigma²/2 < {self.clock.tail_rate:g}, "
                f"got {law.clock_growth:g}. Lower theta, or leave it at its default of -sigma²/2"
            )

    @property
    def clock_drift(self) -> float:
        """θ, the growth of the log-price per unit of the clock."""
        return -(self._constant("sigma") ** 2) / 2 if self.theta is None else self.theta

    def with_excursions(self) -> "Subordinated":
        """Z•X, with these parameters."""
        return replace(self, excursions=True)

    def without_excursions(self) -> "Subordinated":
        """Z∘X, with these parameters."""
        return replace(self, excursions=False)

    def _make_law(self) -> SubordinatedLaw:
        return SubordinatedLaw(
            carry=self._constant("r") - self._constant("q"),
            sigma=self._constant("sigma"),
            clock=self.clock,
            theta=self.clock_drift,
            excursions=self.excursions,
        )
