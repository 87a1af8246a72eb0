"""The quoted smile of one maturity: as FX desks quote it, by delta, or by strike."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from feh._laws.limits import MAX_MATURITY, MAX_PRICE, MAX_RATE, MAX_SIGMA
from rcs._support import checks

MAX_STRIKES = 2_000
MIN_STRIKES = 3  # one for each of σ, ρ and γ
MIN_MATURITY = 1e-6
MIN_VOLATILITY = 1e-4
AT_THE_MONEY = 0.5  # the delta that stands for the at-the-money quote, whatever its convention

# The choices of each convention, with the default first.
CHOICES = {
    "delta": ("spot", "forward", "spot-adjusted", "forward-adjusted"),
    "atm": ("straddle", "forward", "spot"),
    "butterfly": ("smile", "market"),
}


class Wing(NamedTuple):
    """The risk reversal and the butterfly of the put and the call whose deltas have the size `delta`."""

    delta: float
    reversal: float
    butterfly: float


@dataclass(frozen=True, kw_only=True)
class Quotes:
    """The market of one maturity, which every kind of smile has."""

    maturity: float
    spot: float
    r: float
    q: float
    tenor: str = ""

    def __post_init__(self) -> None:
        checks.instance("tenor", self.tenor, str, "text")
        self._check("maturity", MIN_MATURITY, MAX_MATURITY)
        self._check("spot", 1 / MAX_PRICE, MAX_PRICE)
        self._check("r", -MAX_RATE, MAX_RATE)
        self._check("q", -MAX_RATE, MAX_RATE)
        for name, choice in own_conventions(self).items():
            checks.choice(f"{name}_convention", choice, CHOICES[name])

    @property
    def forward(self) -> float:
        """The forward price, spot × exp((r - q) × maturity)."""
        return self.spot * math.exp((self.r - self.q) * self.maturity)

    def _check(self, name: str, low: float, high: float) -> None:
        object.__setattr__(self, name, checks.real(name, getattr(self, name), low, high))

    def _check_points(self, name: str, low: float, high: float) -> None:
        """Check the strikes or deltas in the field `name` and their volatilities, and keep both as tuples."""
        points = checks.reals(name, getattr(self, name), low, high)
        volatilities = checks.reals("volatilities", vars(self)["volatilities"], MIN_VOLATILITY, MAX_SIGMA)
        if points.ndim != 1 or points.shape != volatilities.shape:
            shapes = f"{points.shape} and {volatilities.shape}"
            raise ValueError(f"{name} and volatilities must be lists of one length, got shapes {shapes}")
        checks.count(f"the number of {name}", points.size, 0, MAX_STRIKES)
        distinct = np.unique(points).size
        if distinct < MIN_STRIKES:
            needed = f"{MIN_STRIKES} different values to fix sigma, rho and gamma"
            raise ValueError(f"{name} must hold {needed}, got {distinct}")
        object.__setattr__(self, name, tuple(points.tolist()))
        object.__setattr__(self, "volatilities", tuple(volatilities.tolist()))


def own_conventions(quotes: Quotes) -> dict[str, str]:
    """The conventions that `quotes` state themselves, by the argument of `calibrate` that each outranks."""
    stated = {name: getattr(quotes, f"{name}_convention", None) for name in CHOICES}
    return {name: choice for name, choice in stated.items() if choice is not None}


@dataclass(frozen=True, kw_only=True)
class FxQuotes(Quotes):
    """A smile as FX desks quote it. `calibrate` takes the conventions that turn it into strikes.

    Parameters
    ----------
    maturity : float
        In years.
    spot, r, q : float
        Today's price, and the domestic and foreign rates to `maturity`, continuously compounded.
    tenor : str, optional
        A label, such as "1M".
    atm : float
        The volatility at the money. Every quote is a fraction: 0.0019 is 0.19%.
    rr25, bf25, rr10, bf10 : float, optional
        The risk reversal (the call's volatility less the put's) and the butterfly, at 25 and at 10 delta.
        Either pair may be left out, but not both.
    delta_convention, atm_convention, butterfly_convention : str, optional
        This smile's own conventions, which outrank `delta`, `atm` and `butterfly` in `calibrate`.
    """

    atm: float
    rr25: float | None = None
    bf25: float | None = None
    rr10: float | None = None
    bf10: float | None = None
    delta_convention: str | None = None
    atm_convention: str | None = None
    butterfly_convention: str | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check("atm", MIN_VOLATILITY, MAX_SIGMA)
        self._check_wing("rr25", "bf25")
        self._check_wing("rr10", "bf10")
        if not wings(self):
            raise TypeError("FxQuotes needs rr25 and bf25, or rr10 and bf10, and got neither pair")

    def _check_wing(self, rr: str, bf: str) -> None:
        given = {name: getattr(self, name) for name in (rr, bf)}
        if given[rr] is None and given[bf] is None:
            return
        if given[rr] is None or given[bf] is None:
            raise ValueError(f"{rr} and {bf} go together, got {rr}={given[rr]!r} and {bf}={given[bf]!r}")
        self._check(rr, -MAX_SIGMA, MAX_SIGMA)
        self._check(bf, -MAX_SIGMA, MAX_SIGMA)
        lowest = self.atm + getattr(self, bf) - abs(getattr(self, rr)) / 2
        checks.real(f"the lower wing's volatility, atm + {bf} - |{rr}|/2,", lowest, MIN_VOLATILITY)


def wings(quotes: FxQuotes) -> list[Wing]:
    """The wings that are quoted, the nearest to the money first."""
    pairs = [(0.25, quotes.rr25, quotes.bf25), (0.10, quotes.rr10, quotes.bf10)]
    return [Wing(delta, rr, bf) for delta, rr, bf in pairs if rr is not None and bf is not None]


def along_smile(deltas: ArrayLike) -> NDArray[np.intp]:
    """The indices that sort `deltas` from the farthest put, through the money, to the farthest call."""
    return np.argsort(np.negative(deltas) % 1)


@dataclass(frozen=True, kw_only=True)
class DeltaQuotes(Quotes):
    """A smile by delta. `calibrate` takes the conventions that turn it into strikes.

    Parameters
    ----------
    maturity, spot, r, q, tenor, delta_convention, atm_convention
        As in `FxQuotes`.
    deltas : array_like
        Three or more deltas of options out of the money: -0.25 is the 25-delta put and 0.1 is the 10-delta
        call. The value 0.5 stands for the at-the-money quote.
    volatilities : array_like
        The Black volatility at each, as a fraction.
    """

    deltas: ArrayLike
    volatilities: ArrayLike
    delta_convention: str | None = None
    atm_convention: str | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_points("deltas", -AT_THE_MONEY, AT_THE_MONEY)
        checks.require("deltas", self.deltas, np.not_equal(self.deltas, 0), "differ from 0")


@dataclass(frozen=True, kw_only=True)
class StrikeQuotes(Quotes):
    """A smile by strike.

    Parameters
    ----------
    maturity, spot, r, q, tenor
        As in `FxQuotes`. For a share or an index, `q` is the dividend yield.
    strikes : array_like
        Three or more strikes, in any order.
    volatilities : array_like
        The Black volatility at each, as a fraction.
    """

    strikes: ArrayLike
    volatilities: ArrayLike

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_points("strikes", 1 / MAX_PRICE, MAX_PRICE)


SmileQuotes = FxQuotes | DeltaQuotes | StrikeQuotes
