"""Files of quotes."""

import math
from typing import Any

from feh._files.tables import values
from feh._files.tables.reading import File, read_table
from feh._files.tables.rows import Row
from feh._market import FxQuotes, StrikeQuotes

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
