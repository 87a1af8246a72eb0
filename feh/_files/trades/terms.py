"""The contract in a row. A term that its kind has no use for is refused, and never dropped."""

import dataclasses
import functools
import re
from collections.abc import Callable

from feh._files.tables import Row, values
from feh._files.trades import barriers, columns, monitoring
from feh._files.trades.kinds import Kind
from feh._files.trades.wording import Description, is_worded
from feh._pricing import Contract, KnockOut, Lookback, NoTouch, OneTouch

_MATURITIES = "maturity", "expiry date", "maturity date", "days"
_ZERO = re.compile(r"0+([.,]0*)?")

# Spot, premium and payout all settle two business days late, so a lag of that size cancels in the price.
# With a weekend and a holiday, it is this many days.
_USUAL_LAG_IN_DAYS = 5


def contract_in(row: Row, description: Description, kind: Kind, *, pays_asset: bool) -> Contract:
    """The contract of this `kind` with the terms in `row`."""
    row = _without_idle_zeros(row, kind)
    maturity = _maturity(row)
    _check_settlement(row, maturity)
    # A sheet may show 0 for "none", which would settle the trade or change its kind.
    terms: dict[str, object] = {name: row.positive(name) for name in ("strike", "extreme") if name in row}
    if "rebate" in row and row.number("rebate"):
        terms["rebate"] = row.number("rebate")
    if description["option"]:
        terms["option"] = description["option"]
    terms |= _time_of_payment(row, description, kind, has_rebate="rebate" in terms)
    window = monitoring.window_in(row, maturity)
    terms |= monitoring.times(row, description, kind, window)
    terms |= barriers.levels(row, kind, window)

    _check_fit(row, description, kind, terms)
    if pays_asset and kind.contract not in (OneTouch, NoTouch):
        raise row.error(f"a {kind.name} that pays the asset, or the base currency, cannot be priced")
    if kind.contract is Lookback and "extreme" not in terms and window.start < 0:
        raise row.error("a lookback that has begun needs its running extreme", "extreme")

    build: Callable[..., Contract] = kind.contract
    if pays_asset and kind.contract is NoTouch:
        build = functools.partial(KnockOut, "call", strike=0)  # which pays the close unless it is touched
    elif pays_asset:
        terms["payout"] = "asset"
    try:
        return build(maturity=maturity, **terms)
    except (ValueError, NotImplementedError) as error:
        raise row.error(error) from None


def _without_idle_zeros(row: Row, kind: Kind) -> Row:
    """`row` without the zeros that a sheet shows for levels which this kind of contract does not have."""
    terms = {field.name for field in dataclasses.fields(kind.contract)}
    idle = {"strike", "extreme", "lower", "upper"} - terms
    if not kind.has_barrier:
        idle |= {"barrier", "end"}
    cells = {name: cell for name, cell in row.cells.items() if not (name in idle and _ZERO.fullmatch(cell))}
    return dataclasses.replace(row, cells=cells)


def _maturity(row: Row) -> float:
    """The years to maturity. A tenor beside a maturity is only a label."""
    given = [column for column in _MATURITIES if column in row] or [row.first("maturity", "tenor")]
    maturity = row.time(given[0])
    for column in given[1:]:
        if abs(_days(row.time(column) - maturity)) > _USUAL_LAG_IN_DAYS:
            raise row.error(f"{row.cells[column]} contradicts the {given[0]} {row.cells[given[0]]}", column)
    return maturity


def _check_settlement(row: Row, maturity: float) -> None:
    for column in "settlement", "delivery", "settlement date":
        if column not in row or (column in columns.WORD_OR_FIGURE and is_worded(row, column)):
            continue
        text = values.plain(row.cells[column]).replace(" ", "")
        is_lag = text.startswith("t+") and text[2:].isdecimal()
        lag = int(text[2:]) if is_lag else _days(row.time(column) - maturity)
        if not 0 <= lag <= _USUAL_LAG_IN_DAYS:
            allowed = f"a trade must settle within {_USUAL_LAG_IN_DAYS} days after it"
            raise row.error(f"{row.cells[column]} is {lag} days from maturity, and {allowed}", column)


def _days(years: float) -> int:
    return round(years * values.DAYS_PER_YEAR)


def _time_of_payment(row: Row, description: Description, kind: Kind, *, has_rebate: bool) -> dict[str, str]:
    """The term `pay`. It is left out where it only says what the contract does anyway."""
    pay = description["pay"]
    if kind.contract is KnockOut:
        if pay == "expiry" and has_rebate:
            raise row.error("a knock-out pays its rebate at the hit", description.sources["pay"])
        return {}
    return {"pay": pay} if pay == "hit" else {}


def _check_fit(row: Row, description: Description, kind: Kind, terms: dict[str, object]) -> None:
    """Refuse a term that the contract does not have, and the lack of one that it needs."""
    fields = {field.name: field for field in dataclasses.fields(kind.contract)}
    for name in terms:
        if name not in fields:
            column = description.sources.get(name, name)
            raise row.error(f"the type {kind.name} has no such term: leave the cell empty", column)
    for name, field in fields.items():
        if name != "maturity" and name not in terms and field.default is dataclasses.MISSING:
            raise row.error(f"the type {kind.name} needs a value here", name)
    strike = description["strike"]
    if strike and (strike == "fixed") != ("strike" in terms):
        advice = "needs a value here" if strike == "fixed" else "has no such term: leave the cell empty"
        raise row.error(f"a {kind.name} with a {strike} strike {advice}", "strike")
