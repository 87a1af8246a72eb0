"""Files of trades. A row that cannot be read is kept, with the reason, so that it costs no other row."""

import dataclasses
from dataclasses import dataclass
from typing import Any

import feh
from feh._files.tables import values
from feh._files.tables.reading import File, read_table
from feh._files.tables.rows import Row
from feh._laws.parameters import MAX_PRICE

_COLUMNS = {
    "name": ("id", "trade", "trade id", "trade name"),
    "type": ("contract", "product", "instrument", "kind"),
    "option": ("call/put", "put/call", "option type"),
    "strike": ("k",),
    "maturity": ("expiry", "t", "years", "time to maturity"),
    "tenor": (),
    "lower": ("lower barrier",),
    "upper": ("upper barrier",),
    "barrier": (),
    "rebate": (),
    "pay": ("pay at",),
    "start": ("window start",),
    "extreme": ("running extreme",),
    "notional": ("quantity", "amount"),
}
_WORDS = "name", "type", "option", "pay"
_TERMS = "option", "strike", "lower", "upper", "rebate", "pay", "start", "extreme"
_CHOICES = {
    "option": {"call": "call", "put": "put", "c": "call", "p": "put"},
    "pay": {"expiry": "expiry", "hit": "hit", "at expiry": "expiry", "at hit": "hit"},
}
_NEUTRAL = {"rebate": 0, "start": 0, "pay": "expiry"}  # these mean the same as an empty cell
_BLANKS = "-", "na", "n/a", "none"


@dataclass(frozen=True)
class _Type:
    """A contract, and what its name adds: the very barriers that it has, or its option."""

    contract: type[feh.Contract]
    barriers: tuple[str, ...] = ()
    option: str = ""


_BOTH = "lower", "upper"
_TYPES = {
    "one-touch": _Type(feh.OneTouch),
    "no-touch": _Type(feh.NoTouch),
    "knock-out": _Type(feh.KnockOut),
    "knock-in": _Type(feh.KnockIn),
    "vanilla": _Type(feh.Vanilla),
    "digital": _Type(feh.Digital),
    "lookback": _Type(feh.Lookback),
    "call": _Type(feh.Vanilla, option="call"),
    "put": _Type(feh.Vanilla, option="put"),
    "down-and-out": _Type(feh.KnockOut, ("lower",)),
    "down-and-in": _Type(feh.KnockIn, ("lower",)),
    "up-and-out": _Type(feh.KnockOut, ("upper",)),
    "up-and-in": _Type(feh.KnockIn, ("upper",)),
    "double-one-touch": _Type(feh.OneTouch, _BOTH),
    "double-no-touch": _Type(feh.NoTouch, _BOTH),
    "double-knock-out": _Type(feh.KnockOut, _BOTH),
    "double-knock-in": _Type(feh.KnockIn, _BOTH),
}


@dataclass(frozen=True)
class Trade:
    """`notional` units of `contract`. A negative notional is a sale."""

    row: Row
    type: str
    contract: feh.Contract
    notional: float


def read_trades(path: File, *, encoding: str | None = None) -> list[tuple[Row, Trade | ValueError]]:
    """Each row of the file, with its trade or with what is wrong with it."""
    rows = read_table(path, _COLUMNS, text=_WORDS, encoding=encoding)
    if not any("type" in row for row in rows):
        raise ValueError(f"{path} needs a column 'type' that holds one of {', '.join(_TYPES)}")
    has_notionals = any("notional" in row for row in rows)
    trades: list[tuple[Row, Trade | ValueError]] = []
    for row in rows:
        try:
            trades.append((row, _trade(row, has_notionals)))
        except ValueError as error:
            trades.append((row, error))
    return trades


def _trade(row: Row, has_notional: bool) -> Trade:
    if "name" in row:
        row.text("name")  # refuses a name that the encoding has garbled
    name = row.choice("type", {name: name for name in _TYPES})
    terms = _terms(row, name)
    maturity = row.read(row.first("maturity", "tenor"), values.years)
    notional = row.number("notional", thousands=True) if has_notional else 1.0
    if abs(notional) > MAX_PRICE:
        raise row.error(f"{notional:g} is beyond the limit of {MAX_PRICE:g}", "notional")
    try:
        return Trade(row, name, _TYPES[name].contract(maturity=maturity, **terms), notional)
    except ValueError as error:
        raise row.error(error) from None


def _terms(row: Row, name: str) -> dict[str, Any]:
    """The contract's fields, but for its maturity. A term that it has no use for is refused, not dropped."""
    kind = _TYPES[name]
    terms = {column: _term(row, column) for column in _TERMS if _is_filled(row, column)}
    terms = {column: value for column, value in terms.items() if value != _NEUTRAL.get(column)}
    if _is_filled(row, "barrier"):
        if len(kind.barriers) != 1 or kind.barriers[0] in terms:
            raise row.error(f"the barriers of this {name} belong in columns lower and upper", "barrier")
        terms[kind.barriers[0]] = row.positive("barrier")
    if kind.option and terms.setdefault("option", kind.option) != kind.option:
        raise row.error(f"{terms['option']} contradicts the type {name}", "option")

    fields = {field.name: field for field in dataclasses.fields(kind.contract)}
    for column in _TERMS:
        ruled_out = column in _BOTH and kind.barriers and column not in kind.barriers
        if column not in fields or ruled_out:
            if column in terms:
                raise row.error(f"the type {name} has no such term: leave the cell empty", column)
        elif column not in terms and (
            column in kind.barriers or fields[column].default is dataclasses.MISSING
        ):
            raise row.error(f"the type {name} needs a value here", column)
    if "lower" in fields and not terms.keys() & _BOTH:
        raise row.error(f"the type {name} needs a barrier in column lower or upper")
    return terms


def _is_filled(row: Row, column: str) -> bool:
    return column in row and row.cells[column].lower() not in _BLANKS


def _term(row: Row, column: str) -> float | str:
    if column in _CHOICES:
        return row.choice(column, _CHOICES[column])
    if column == "start":
        return row.read(column, values.years)
    # A sheet may show 0 for "none", which here would settle the trade or change its kind.
    return row.read(column) if column == "rebate" else row.positive(column)
