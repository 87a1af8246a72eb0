"""The FX market's conventions, which turn a delta and a volatility into a strike."""

import math
from dataclasses import dataclass

from scipy import optimize, special

from feh._market.quotes import FxQuotes
from rcs._support import checks

CHOICES = {
    "delta": ("spot", "forward", "spot-adjusted", "forward-adjusted"),
    "atm": ("straddle", "forward", "spot"),
    "butterfly": ("smile", "market"),
}


@dataclass(frozen=True)
class Conventions:
    """One of `CHOICES` for each field. Strikes are returned as log(strike / forward)."""

    delta: str
    atm: str
    butterfly: str

    def __post_init__(self) -> None:
        for name, options in CHOICES.items():
            checks.choice(name, getattr(self, name), options)

    @property
    def adjusted(self) -> bool:
        """Whether the premium is paid in the foreign currency, and so counts towards the delta."""
        return self.delta.endswith("adjusted")

    def atm_strike(self, quotes: FxQuotes) -> float:
        half_variance = quotes.atm**2 * quotes.maturity / 2
        straddle = -half_variance if self.adjusted else half_variance
        strikes = {"straddle": straddle, "forward": 0.0, "spot": (quotes.q - quotes.r) * quotes.maturity}
        return strikes[self.atm]

    def wing_strike(self, quotes: FxQuotes, delta: float, volatility: float) -> float:
        """The strike of the option with this `delta`, which is negative for a put."""
        sign, deviation = math.copysign(1, delta), volatility * math.sqrt(quotes.maturity)
        forward_delta = abs(delta) * math.exp(quotes.q * quotes.maturity * self.delta.startswith("spot"))
        refusal = ValueError(
            f"no strike has a {self.delta} delta of {delta:g} at a volatility of {volatility:.4g}: "
            "check the quotes and the delta convention"
        )
        if forward_delta >= 1 or volatility <= 0:
            raise refusal
        unadjusted = deviation**2 / 2 - sign * deviation * special.ndtri(forward_delta)
        if not self.adjusted:
            return unadjusted

        def excess(k: float) -> float:
            """The logarithm of the adjusted delta, e^k N(±d₂), over the one that is wanted."""
            return k + special.log_ndtr(-sign * (k / deviation + deviation / 2)) - math.log(forward_delta)

        # A call's adjusted delta rises and then falls with the strike, and the market means the falling side.
        lowest = _peak_of_adjusted_call(deviation) if delta > 0 else math.log(forward_delta)
        if sign * excess(lowest) < 0:
            raise refusal
        return optimize.brentq(excess, lowest, unadjusted, xtol=1e-15)


def _peak_of_adjusted_call(deviation: float) -> float:
    """The k at which e^k N(d₂) is largest, where N(d₂)/N'(d₂) = 1/deviation."""

    def excess(d2: float) -> float:
        return math.sqrt(math.pi / 2) * special.erfcx(-d2 / math.sqrt(2)) * deviation - 1

    return -deviation * (optimize.brentq(excess, -deviation - 1, 10) + deviation / 2)
