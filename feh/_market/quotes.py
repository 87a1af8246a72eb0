"""The smile of one maturity, as FX desks quote it or by strike, and files of such smiles."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from feh._files.tables import values
from feh._files.tables.reading import File, read_table
from feh._files.tables.rows import Row
from feh._laws.parameters import MAX_MATURITY, MAX_PRICE, MAX_RATE, MAX_SIGMA
from rcs._support import checks

MAX_STRIKES = 2_000
MIN_MATURITY = 1e-6
MIN_VOLATILITY = 1e-4

_LIMITS = {
    "maturity": (MIN_MATURITY, MAX_MATURITY),
    "spot": (1 / MAX_PRICE, MAX_PRICE),
    "r": (-MAX_RATE, MAX_RATE),
    "q": (-MAX_RATE, MAX_RATE),
}
_WINGS = {0.25: ("rr25", "bf25"), 0.10: ("rr10", "bf10")}
_COLUMNS = {
    "tenor": (),
    "maturity": ("expiry", "t", "years", "time to maturity"),
    "spot": ("s",),
    "r": ("rd", "rate", "r domestic", "domestic rate"),
    "q": ("rf", "dividend yield", "r foreign", "foreign rate"),
    "df_domestic": ("dfd", "domestic df"),
    "df_foreign": ("dff", "foreign df"),
    "forward": ("fwd",),
    "atm": ("atm vol", "atm volatility"),
    **{
        f"{kind}{delta}": (f"{kind}{delta}d", f"{delta}{kind}", f"{delta}d {kind}")
        for kind in ("rr", "bf")
        for delta in (25, 10)
    },
    "strike": ("k",),
    "volatility": ("vol", "iv", "implied vol", "implied volatility"),
}


@dataclass(frozen=True, kw_only=True)
class Quotes:
    """The market of one maturity. Rates are continuously compounded, and `tenor` is a label such as "1M"."""

    maturity: float
    spot: float
    r: float
    q: float
    tenor: str = ""

    def __post_init__(self) -> None:
        checks.instance("tenor", self.tenor, str, "text")
        for name, limits in _LIMITS.items():
            self._check(name, *limits)

    def _check(self, name: str, low: float, high: float) -> None:
        object.__setattr__(self, name, checks.real(name, getattr(self, name), low, high))

    @property
    def forward(self) -> float:
        return self.spot * math.exp((self.r - self.q) * self.maturity)


@dataclass(frozen=True, kw_only=True)
class FxQuotes(Quotes):
    """At-the-money volatility, with the risk reversal and butterfly at 25 delta and optionally at 10.

    All are fractions: 0.0019 is 0.19%. `calibrate` takes the conventions that turn them into strikes.
    """

    atm: float
    rr25: float
    bf25: float
    rr10: float | None = None
    bf10: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check("atm", MIN_VOLATILITY, MAX_SIGMA)
        if (self.rr10 is None) != (self.bf10 is None):
            raise ValueError(f"rr10 and bf10 go together, got rr10={self.rr10!r} and bf10={self.bf10!r}")
        for rr, bf in (_WINGS[delta] for delta in self._wings):
            self._check(rr, -MAX_SIGMA, MAX_SIGMA)
            self._check(bf, -MAX_SIGMA, MAX_SIGMA)
            lowest = self.atm + getattr(self, bf) - abs(getattr(self, rr)) / 2
            checks.real(f"the lower wing's volatility, atm + {bf} - |{rr}|/2,", lowest, MIN_VOLATILITY)

    @property
    def _wings(self) -> dict[float, tuple[float, float]]:
        """The risk reversal and the butterfly at each quoted delta."""
        quoted = [0.25] if self.rr10 is None else _WINGS
        return {d: (getattr(self, _WINGS[d][0]), getattr(self, _WINGS[d][1])) for d in quoted}


@dataclass(frozen=True, kw_only=True)
class StrikeQuotes(Quotes):
    """Black implied volatilities, as fractions, at three or more strikes."""

    strikes: Any
    volatilities: Any

    def __post_init__(self) -> None:
        super().__post_init__()
        strikes = checks.reals("strikes", self.strikes, 1 / MAX_PRICE, MAX_PRICE)
        volatilities = checks.reals("volatilities", self.volatilities, MIN_VOLATILITY, MAX_SIGMA)
        if strikes.ndim != 1 or strikes.shape != volatilities.shape:
            shapes = f"{strikes.shape} and {volatilities.shape}"
            raise ValueError(f"strikes and volatilities must be lists of one length, got shapes {shapes}")
        checks.count("the number of strikes", strikes.size, 0, MAX_STRIKES)
        if (distinct := np.unique(strikes).size) < 3:
            raise ValueError(
                f"strikes must hold 3 different values to fix sigma, rho and gamma, got {distinct}"
            )
        object.__setattr__(self, "strikes", tuple(strikes.tolist()))
        object.__setattr__(self, "volatilities", tuple(volatilities.tolist()))


def read_quotes(path: File, *, encoding: str | None = None) -> list[FxQuotes | StrikeQuotes]:
    """Read a CSV file of smiles, and return one for each maturity, the shortest first.

    Every row gives `maturity` (or `tenor`), `spot`, `r` (or `df_domestic`) and `q` (or `df_foreign`, or
    `forward`). It then has either `atm`, `rr25`, `bf25` and optionally `rr10`, `bf10`, or one `strike` and
    its `volatility`. `encoding` is needed only for a legacy code page. A fault raises a `ValueError` that
    names its row and column.
    """
    smiles: dict[float, list[Row]] = {}
    for row in read_table(path, _COLUMNS, text=["tenor"], encoding=encoding):
        smiles.setdefault(row.positive(row.first("maturity", "tenor"), values.years), []).append(row)
    return [_smile(maturity, smiles[maturity]) for maturity in sorted(smiles)]


def _smile(maturity: float, rows: list[Row]) -> FxQuotes | StrikeQuotes:
    first = rows[0]
    market = _market(maturity, first)
    for row in rows[1:]:
        if "atm" in row or "atm" in first:
            raise row.error(f"maturity {maturity:g} is already quoted in row {first.line}")
        for name, value in _market(maturity, row).items():
            if not math.isclose(value, market[name], rel_tol=1e-9, abs_tol=1e-12):
                other = f"{market[name]:.10g} in row {first.line}, which has the same maturity"
                raise row.error(f"{name} is {value:.10g} here but {other}")

    kind: type[FxQuotes | StrikeQuotes]
    fields: dict[str, Any] = {"tenor": first.text("tenor") if "tenor" in first else "", **market}
    if first.first("atm", "strike") == "atm":
        kind = FxQuotes
        fields["atm"] = _volatility(first, "atm")
        # A bare risk reversal or butterfly as large as the volatility itself is a percentage.
        for name in ["rr25", "bf25", *(name for name in _WINGS[0.10] if name in first)]:
            fields[name] = first.read(name, values.fraction, bare=fields["atm"])
    else:
        kind = StrikeQuotes
        fields["strikes"] = [row.positive("strike") for row in rows]
        fields["volatilities"] = [_volatility(row, "volatility") for row in rows]
    try:
        return kind(maturity=maturity, **fields)
    except ValueError as error:
        raise first.error(f"at maturity {maturity:g}, {error}") from None


def _volatility(row: Row, column: str) -> float:
    return row.positive(column, values.fraction, bare=values.BARE_VOLATILITY)


def _market(maturity: float, row: Row) -> dict[str, float]:
    """Spot and the two rates. A discount factor or a forward, being free of conventions, outranks a rate."""

    def rate(column: str) -> float:
        if column in ("r", "q"):
            return row.read(column, values.fraction, bare=values.BARE_RATE)
        return -math.log(row.positive(column)) / maturity

    spot, r = row.positive("spot"), rate(row.first("df_domestic", "r"))
    foreign = row.first("df_foreign", "forward", "q")
    q = r + rate(foreign) + math.log(spot) / maturity if foreign == "forward" else rate(foreign)
    return {"spot": spot, "r": r, "q": q}
