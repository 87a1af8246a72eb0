"""The FX market's conventions, which turn a delta and a volatility into a strike.

Strikes are k = log(strike/forward). With s = volatility × √maturity, d₁ = -k/s + s/2 and d₂ = d₁ - s, the
forward delta of a call (+) or a put (-) is ±N(±d₁), or ±e^k N(±d₂) if it is adjusted for the premium. A spot
delta is the forward delta times exp(-q × maturity).
"""

import math
from dataclasses import dataclass, replace

from scipy import optimize, special

from feh._market.quotes import AT_THE_MONEY, CHOICES, Quotes, own_conventions
from rcs._support import checks

_STRIKE_TOLERANCE = 1e-15  # in k: the rounding of the strike itself
_HIGHEST_PEAK = 10  # of d₂, where N/N' is 1e22, and so beyond 1/deviation for any quote


@dataclass(frozen=True)
class Conventions:
    """One of `CHOICES` for each field, as `calibrate` describes them."""

    delta: str
    atm: str
    butterfly: str

    def __post_init__(self) -> None:
        for name, options in CHOICES.items():
            checks.choice(name, getattr(self, name), options)

    def for_smile(self, quotes: Quotes) -> "Conventions":
        """These conventions, except for those that `quotes` state themselves."""
        return replace(self, **own_conventions(quotes))

    def strike(self, quotes: Quotes, delta: float, volatility: float) -> float:
        """The strike of the option with this `delta`, which is negative for a put, or is `AT_THE_MONEY`."""
        deviation = volatility * math.sqrt(quotes.maturity)
        if delta == AT_THE_MONEY:
            return self._atm_strike(quotes, deviation)
        accrual = math.exp(quotes.q * quotes.maturity) if self.delta.startswith("spot") else 1.0
        solve = _adjusted_strike if self._is_adjusted else _plain_strike
        k = solve(delta * accrual, deviation) if volatility > 0 else None
        if k is None:
            raise ValueError(
                f"no strike has a {self.delta} delta of {delta:g} at a volatility of {volatility:.4g}: "
                "check the quotes and the delta convention"
            )
        return k

    @property
    def _is_adjusted(self) -> bool:
        """Whether the premium is paid in the foreign currency, and so counts towards the delta."""
        return self.delta.endswith("adjusted")

    def _atm_strike(self, quotes: Quotes, deviation: float) -> float:
        if self.atm == "forward":
            return 0.0
        if self.atm == "spot":
            return (quotes.q - quotes.r) * quotes.maturity
        # A straddle has no delta where d₁ = 0, or where d₂ = 0 if the delta is adjusted.
        return -(deviation**2) / 2 if self._is_adjusted else deviation**2 / 2


def _plain_strike(delta: float, deviation: float) -> float | None:
    """The k at which ±N(±d₁) = `delta`, if there is one."""
    if abs(delta) >= 1:
        return None
    return deviation**2 / 2 - math.copysign(deviation, delta) * special.ndtri(abs(delta))


def _adjusted_strike(delta: float, deviation: float) -> float | None:
    """The k at which ±e^k N(±d₂) = `delta`, if there is one."""
    sign = math.copysign(1, delta)

    def excess(k: float) -> float:
        """The logarithm of the adjusted delta at k over the one that is wanted."""
        return k + special.log_ndtr(-sign * (k / deviation + deviation / 2)) - math.log(abs(delta))

    if delta < 0:
        # A put's adjusted delta is smaller in size than e^k, and above the forward is at least half of that.
        return optimize.brentq(excess, math.log(-delta), max(0, math.log(-2 * delta)), xtol=_STRIKE_TOLERANCE)

    # A call's adjusted delta rises and then falls with the strike, and the market means the falling side.
    # The premium lowers the delta, so the strike lies below that of the plain one.
    lowest = _peak_of_adjusted_call(deviation)
    highest = _plain_strike(delta, deviation)
    if highest is None or excess(lowest) < 0:
        return None
    return optimize.brentq(excess, lowest, highest, xtol=_STRIKE_TOLERANCE)


def _peak_of_adjusted_call(deviation: float) -> float:
    """The k at which e^k N(d₂) is largest, which is where N(d₂)/N'(d₂) = 1/deviation."""

    def excess(d2: float) -> float:
        return math.sqrt(math.pi / 2) * special.erfcx(-d2 / math.sqrt(2)) * deviation - 1

    d2 = optimize.brentq(excess, -deviation, _HIGHEST_PEAK)  # N(-x)/N'(x) < 1/x, by Mills's inequality
    return -deviation * (d2 + deviation / 2)
