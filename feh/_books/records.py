"""The result of pricing a book: a flat record for each trade, and warnings that name their trades."""

import math
import re
from collections.abc import Iterable, Sequence

from feh._books.markets import PARAMETERS
from feh._books.trades import RefusedTrade, Trade
from feh._books.valuation import Caution, Valuation

Record = dict[str, str | int | float | None]

_MOST_NAMED = 5  # trades in one warning


def blank_record(figures: Iterable[str]) -> Record:
    """Every key that a record has, so that the columns do not depend on which trades failed."""
    keys = ["row", "name", "type", "maturity", "notional"]
    for name in figures:
        keys += [name, f"{name}_error"]
    keys += [f"model_{name}" for name in PARAMETERS]
    return dict.fromkeys([*keys, "problem"])


def refused_record(trade: RefusedTrade) -> Record:
    """What is known of a row that could not be read."""
    return {"row": trade.row, "name": trade.name, "problem": trade.problem}


def valued_record(trade: Trade, position: int, valuation: Valuation) -> Record:
    """The trade, its figures times its notional, and the parameters of its model."""
    record: Record = {
        "row": trade.row,
        "name": trade.name,
        "type": trade.type or _hyphenated(type(trade.contract).__name__),
        "maturity": float(trade.contract.maturity),
        "notional": trade.notional,
    }
    problem = valuation.problem
    for name, figure in valuation.figures.items():
        value = figure.value * trade.notional + 0.0  # adding 0 turns -0 into 0
        error = figure.error * abs(trade.notional)
        if math.isfinite(value) and math.isfinite(error):
            record |= {name: value, f"{name}_error": error}
        else:
            problem = problem or f"{name} has no finite value"
    record |= {f"model_{name}": value for name, value in valuation.parameters.items()}
    if problem:
        record["problem"] = f"{_place({position: trade})}: {problem}"
    return record


def merged_warnings(cautions: Iterable[Caution], trades: dict[int, Trade]) -> list[Warning]:
    """One warning for each different message, with the trades that it concerns."""
    concerned: dict[tuple[type[Warning], str], set[int]] = {}
    for caution in cautions:
        concerned.setdefault((caution.category, caution.message), set()).update(caution.positions)
    merged = []
    for (category, message), positions in concerned.items():
        named = {position: trades[position] for position in sorted(positions)}
        merged.append(category(f"{_place(named)}: {message}" if named else message))
    return merged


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
