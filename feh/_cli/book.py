"""Value many trades at once: those that differ only in their numbers become one contract of arrays."""

import dataclasses
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

import feh
from feh._cli import terminal
from feh._cli.report import with_errors
from feh._files.trades import Trade
from rcs import Estimate

Valuation = Callable[[feh.Model, feh.Contract], Mapping[str, Estimate]]
Outcome = dict[str, float] | ValueError

_TRADES_PER_BATCH = 2_000
_ROWS_NAMED = 5


def value_trades(
    trades: Sequence[Trade], model_at: Callable[[float], feh.Model], valuation: Valuation
) -> dict[int, Outcome]:
    """By the row of each trade: the `valuation` times the notional, or why there is none."""
    groups: dict[object, list[Trade]] = {}
    for trade in trades:
        groups.setdefault((model_at(trade.contract.maturity), _form(trade.contract)), []).append(trade)
    batches = [
        group[start : start + _TRADES_PER_BATCH]
        for group in groups.values()
        for start in range(0, len(group), _TRADES_PER_BATCH)
    ]
    outcomes: dict[int, Outcome] = {}
    for batch in terminal.progress(batches, "batch"):
        outcomes.update(_value(batch, model_at(batch[0].contract.maturity), valuation))
    return outcomes


def _terms(contract: feh.Contract) -> dict[str, Any]:
    return {field.name: getattr(contract, field.name) for field in dataclasses.fields(contract)}


def _form(contract: feh.Contract) -> tuple[object, ...]:
    """All that there is to a contract, apart from its numbers."""
    return type(contract), *(float if isinstance(term, float) else term for term in _terms(contract).values())


def _stacked(contracts: Sequence[feh.Contract]) -> feh.Contract:
    numeric = [name for name, term in _terms(contracts[0]).items() if isinstance(term, float)]
    arrays: dict[str, Any] = {name: [getattr(contract, name) for contract in contracts] for name in numeric}
    return dataclasses.replace(contracts[0], **arrays)


def _value(batch: Sequence[Trade], model: feh.Model, valuation: Valuation) -> Iterator[tuple[int, Outcome]]:
    """Value the batch in one call. If that fails, halve it until the trades at fault stand alone."""
    rows = [trade.row.line for trade in batch]
    notionals = np.array([trade.notional for trade in batch])
    contract = _stacked([trade.contract for trade in batch]) if len(batch) > 1 else batch[0].contract
    try:
        with warnings.catch_warnings(record=True) as caught:
            estimates = {name: estimate * notionals for name, estimate in valuation(model, contract).items()}
        for name, estimate in estimates.items():
            if not np.isfinite([estimate.value, estimate.error]).all():
                raise ValueError(f"{name} has no finite value")
    except (ValueError, ArithmeticError, RuntimeError) as error:
        if len(batch) == 1:
            yield rows[0], batch[0].row.error(error)
        else:
            yield from _value(batch[: len(batch) // 2], model, valuation)
            yield from _value(batch[len(batch) // 2 :], model, valuation)
        return
    for warning in caught:
        terminal.tell("warning", f"{batch[0].row.file}, {_named(rows)}: {warning.message}")
    yield from zip(rows, with_errors(estimates), strict=True)


def _named(rows: Sequence[int]) -> str:
    listed = ", ".join(map(str, rows[:_ROWS_NAMED])) + ", ..." * (len(rows) > _ROWS_NAMED)
    return f"among rows {listed}" if len(rows) > 1 else f"row {listed}"
