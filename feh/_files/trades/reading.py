"""From a file to trades. A row that cannot be read keeps its place, so that it costs no other row."""

import os
import warnings
from collections.abc import Collection, Iterable, Sequence

from feh._books import RefusedTrade, Trade
from feh._books.pairs import pair_key
from feh._files.tables import DateOrder, Day, Row, Table, parse_table, read_text, units
from feh._files.trades import amounts, barriers, columns
from feh._files.trades.kinds import kind_of
from feh._files.trades.terms import contract_in
from feh._files.trades.unknown import refuse_unread_terms
from feh._files.trades.wording import describe
from feh._pricing import KnockIn, KnockOut
from rcs._support import checks
from rcs._support.files import FileName


def read_trades(
    path: FileName,
    *,
    pair: str | None = None,
    valuation_date: Day | None = None,
    date_order: DateOrder | None = None,
    ignore: Iterable[str] | str = (),
    encoding: str | None = None,
) -> list[Trade | RefusedTrade]:
    """Read a CSV file of trades, for `price_book`. docs/files.md lists the columns.

    Parameters
    ----------
    path : str or path-like
        The file.
    pair : str, optional
        The currency pair of rows that name none, such as "EURUSD". It gives a column of currencies its sense.
    valuation_date : date or str, optional
        The day from which dates are counted (Actual/365), unless the file has such a column.
    date_order : {"dmy", "mdy"}, optional
        How to read 03/04/2027, where no other date in the file shows the order.
    ignore : iterable of str
        The headings of columns to pass over.
    encoding : str, optional
        The code page of a legacy file, other than Windows-1252.

    Returns
    -------
    list of Trade and RefusedTrade
        One for each row. A row is refused if it is faulty, or has a term that cannot be honoured.

    Raises
    ------
    ValueError
        If the file as a whole cannot be read as a table of trades.

    Warns
    -----
    UserWarning
        If the file has unknown columns, or amounts that may be meant in another way.
    """
    checks.instance("pair", pair, str | None, "text such as 'EURUSD'")
    table = _table(path, encoding, _headings(ignore), valuation_date, date_order)
    quantos = _assets_in_several_currencies(table)
    named = {pair_key(row.cells[column]) for row in table for column in columns.PAIRS if column in row}
    unit_currencies = {code for row in table for code in amounts.currency_units(row).values()}
    needs_pair = len(named) > 1 or (len(unit_currencies) > 1 and not pair)

    trades: list[Trade | RefusedTrade] = []
    for row in table:
        try:
            trade = _trade(row, pair or "", needs_pair=needs_pair)
            if pair_key(trade.pair) in quantos:
                raise row.error(f"the trades on {trade.pair} differ in currency, so some are quantos")
            trades.append(trade)
        except ValueError as error:
            trades.append(RefusedTrade(str(error), row.cells.get(_name_column(row), ""), row.line))
    _warn_of_assumptions([trade for trade in trades if isinstance(trade, Trade)], unit_currencies)
    return trades


def _table(
    path: FileName,
    encoding: str | None,
    ignore: Collection[str],
    valuation_date: Day | None,
    date_order: DateOrder | None,
) -> Table:
    content = read_text(path, encoding)
    table = parse_table(
        content,
        os.fsdecode(path),
        columns.COLUMNS | columns.REGION if barriers.has_geometry(content) else columns.COLUMNS,
        text=columns.WORDS | columns.REGION,
        ignore=ignore,
        valuation_date=valuation_date,
        date_order=date_order,
    )
    if not any(column in row for row in table for column in columns.TYPES | columns.OPTIONS):
        raise ValueError(f"{table.file} needs a column 'type', such as one-touch, knock-out, call or put")
    table.warn_of_ignored(table.unknown)
    return table


def _trade(row: Row, default_pair: str, *, needs_pair: bool) -> Trade:
    if row.fault:
        raise row.error(row.fault)
    name_column = _name_column(row)
    name = row.text(name_column) if name_column else ""
    description = describe(row)
    kind = kind_of(row, description)
    refuse_unread_terms(row, description, kind)
    pair = amounts.pair_in(row, description)
    if needs_pair and not pair:
        raise row.error("a value is needed, since the file has several pairs or currencies", "pair")
    pair = pair or default_pair
    denomination = amounts.denomination(row, description, kind, pair)
    contract = contract_in(row, description, kind, pays_asset=denomination.pays_asset)
    notional = amounts.notional_in(row, description, kind, denomination)
    return Trade(contract, notional, name, pair=pair, type=kind.name, file=row.file, row=row.line)


def _warn_of_assumptions(trades: Sequence[Trade], unit_currencies: Collection[str]) -> None:
    """Say how an amount was read, where a desk may well have meant it otherwise."""
    if unit_currencies and (unpaired := [trade for trade in trades if not trade.pair]):
        assumed = "each unit is taken for an option on one unit of the asset, or for a payment of 1"
        doubt = f"the amounts are in {min(unit_currencies)}, but no pair is named (--pair)"
        warnings.warn(f"{unpaired[0].file}: {doubt}, so {assumed}", stacklevel=3)
    if large := [trade for trade in trades if _has_outsize_rebate(trade)]:
        doubt = f"{len(large)} rebate(s) exceed the strike, and are paid for each unit of notional"
        warnings.warn(f"{large[0].file}, from row {large[0].row}: {doubt}", stacklevel=3)


def _has_outsize_rebate(trade: Trade) -> bool:
    """Whether the rebate looks like the amount for the whole trade."""
    contract = trade.contract
    if not isinstance(contract, KnockOut | KnockIn):
        return False
    return bool(0 < contract.strike < contract.rebate) and abs(trade.notional) > 1


def _name_column(row: Row) -> str:
    """The first column of names that is filled, or "". A trade may well be called "NA"."""
    return next((column for column in columns.NAMES if column in row.cells), "")


def _headings(ignore: Iterable[str] | str) -> Collection[str]:
    checks.instance("ignore", ignore, Iterable, "a list of headings")
    headings = [ignore] if isinstance(ignore, str) else list(ignore)
    for heading in headings:
        checks.instance("ignore", heading, str, "a list of headings")
    return headings


def _assets_in_several_currencies(table: Table) -> set[str]:
    """The shares and indices whose rows disagree on the currency, so that some of them must be quantos."""
    seen: dict[str, set[str]] = {}
    for row in table:
        asset = next((row.cells[column] for column in columns.PAIRS if column in row), "")
        if asset and len(units.currencies(asset)) != 2:
            seen.setdefault(pair_key(asset), set()).update(amounts.currencies_in(row).values())
    return {asset for asset, codes in seen.items() if len(codes) > 1}
