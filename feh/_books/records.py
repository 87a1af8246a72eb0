"""The result of pricing a book: a flat record for each trade, and warnings that name their trades."""

import re
from collections.abc import Iterable, Sequence

from feh._books.markets import PARAMETERS
from feh._books.results import CaughtWarning, TradeResult
from feh._books.trades import RefusedTrade, Trade

Record = dict[str, str | int | float | None]

_MOST_NAMED = 5  # trades in one warning


def blank_record(quantities: Iterable[str]) -> Record:
    """Every key that a record has, so that the columns do not depend on which trades failed."""
    keys = ["row", "name", "type", "maturity", "notional"]
    for name in quantities:
        keys += [name, f"{name}_error"]
    keys += [f"model_{name}" for name in PARAMETERS]
    return dict.fromkeys([*keys, "problem"])


def refused_record(trade: RefusedTrade) -> Record:
    """What is known of a row that could not be read."""
    return {"row": trade.row, "name": trade.name, "problem": trade.problem}


def priced_record(trade: Trade, position: int, result: TradeResult) -> Record:
    """The trade, its prices and Greeks times its notional, and the parameters of its model."""
    record: Record = {
        "row": trade.row,
        "name": trade.name,
        "type": trade.type or _hyphenated(type(trade.contract).__name__),
        "maturity": float(trade.contract.maturity),
        "notional": trade.notional,
    }
    for name, quantity in result.quantities.items():
        record[name] = _times(quantity.value, trade.notional)
        record[f"{name}_error"] = _times(quantity.error, abs(trade.notional))
    record |= {f"model_{name}": value for name, value in result.parameters.items()}
    if result.problem:
        record["problem"] = f"{_place({position: trade})}: {result.problem}"
    return record


def merged_warnings(caught: Iterable[CaughtWarning], trades: dict[int, Trade]) -> list[Warning]:
    """One warning for each different message, with the trades that it concerns."""
    concerned: dict[tuple[type[Warning], str], set[int]] = {}
    for warning in caught:
        concerned.setdefault((warning.category, warning.message), set()).update(warning.positions)
    merged = []
    for (category, message), positions in concerned.items():
        named = {position: trades[position] for position in sorted(positions)}
        merged.append(category(f"{_place(named)}: {message}" if named else message))
    return merged


def _times(per_unit: float, units: float) -> float:
    """The product, which is a plain 0 if either is zero, and never -0 or the NaN of 0 × ∞."""
    return per_unit * units if per_unit and units else 0.0


def _place(trades: dict[int, Trade]) -> str:
    """Where these trades are: their rows if they come from one file, or else their indices in the book."""
    files = {trade.file for trade in trades.values()}
    if len(files) == 1 and all(files):
        return f"{files.pop()}, {_listed('row', [trade.row for trade in trades.values()])}"
    return _listed("trade", list(trades))


def _listed(noun: str, numbers: Sequence[int | None]) -> str:
    if len(numbers) == 1:
        return f"{noun} {numbers[0]}"
    more = ", ..." if len(numbers) > _MOST_NAMED else ""
    return f"among {noun}s {', '.join(map(str, numbers[:_MOST_NAMED]))}{more}"


def _hyphenated(class_name: str) -> str:
    return re.sub(r"(?<=.)([A-Z])", r"-\1", class_name).lower()
