"""How much of a contract a row holds, on which pair, and in which currency.

A price is in the quote currency of its pair: dollars for EURUSD. A unit of an option is on one unit of the
base currency, and a unit of a touch or a digital pays one unit of the quote currency.
"""

from dataclasses import dataclass
from typing import Literal

from feh._books.pairs import pair_key
from feh._files.tables import Row, units
from feh._files.trades import columns
from feh._files.trades.kinds import Kind
from feh._files.trades.wording import Description, is_worded
from feh._laws.limits import MAX_PRICE

_CURRENCY_COLUMNS = "currency", "notional currency", "payout currency", "settlement currency"
_BARE_LEVERAGE = 25  # from here up, a number with no % sign is more likely a percentage


@dataclass(frozen=True)
class Denomination:
    """Whether a touch pays the asset, and whether an option's notional is an amount of the quote currency."""

    pays_asset: bool = False
    is_in_quote_currency: bool = False


def pair_in(row: Row, description: Description) -> str:
    """The pair or other asset that the row names, or ""."""
    named = [row.text(column) for column in columns.PAIRS if column in row][:1]
    if "base currency" in row and "quote currency" in row:
        named.append(row.text("base currency") + row.text("quote currency"))
    if description["pair"]:
        named.append(description["pair"])
    if len({pair_key(pair) for pair in named}) > 1:
        raise row.error(f"the row names two pairs, {' and '.join(named)}")
    return named[0] if named else ""


def denomination(row: Row, description: Description, kind: Kind, pair: str) -> Denomination:
    """What the row's currencies, and its words such as "asset", mean for its contract."""
    currencies = currencies_in(row, with_units=bool(pair))  # with no pair, a unit is only warned of
    roles = {column: _role(row, column, code, pair) for column, code in currencies.items()}
    if kind.pays_a_fixed_amount:
        # The notional is the amount paid, so all its currencies are one. It may be settled in the other.
        of_amounts = {role for column, role in roles.items() if column != "settlement currency"}
        paid = of_amounts or set(roles.values())
        if description["payout"] == "asset":
            paid.add("base")
        if len(paid) > 1:
            raise row.error("the row has the payout in both currencies of the pair")
        return Denomination(pays_asset="base" in paid)

    is_currency_pair = len(units.currencies(pair)) == 2
    if is_currency_pair and roles.get("currency") == "quote" and "notional currency" not in roles:
        remedy = "call the column 'notional currency' or 'settlement currency'"
        doubt = f"{row.cells['currency']} could be the currency of the notional or of the price: {remedy}"
        raise row.error(doubt, "currency")
    in_quote_currency = roles.get("notional currency") == "quote"
    if in_quote_currency and "strike" not in row:
        raise row.error("a notional in the quote currency needs a strike to convert it", "notional currency")
    return Denomination(is_in_quote_currency=in_quote_currency)


def currencies_in(row: Row, *, with_units: bool = True) -> dict[str, str]:
    """The currency in each of the row's columns of them. One that is the unit of an amount fills a gap."""
    stated = {column: row.cells[column].upper() for column in _CURRENCY_COLUMNS if column in row}
    return currency_units(row) | stated if with_units else stated


def currency_units(row: Row) -> dict[str, str]:
    """The currencies of a heading such as "Notional (EUR)", or a cell such as €1,000, as if in columns."""
    return {f"{amount} currency": code for amount in ("notional", "payout") if (code := row.currency(amount))}


def notional_in(row: Row, description: Description, kind: Kind, denominated: Denomination) -> float:
    """The units of the contract that are held, which are negative for a sale."""
    amount = _stated_amount(row, kind)
    if description["side"] == "buy" and amount < 0:
        raise row.error("a purchase contradicts the negative notional", description.sources["side"])
    if description["side"] == "sell":
        amount = -abs(amount)
    factors = {}
    if "multiplier" in row:
        factors["multiplier"] = row.number("multiplier", thousands=True)
    if "leverage" in row:
        factors["leverage"] = row.fraction("leverage", bare=_BARE_LEVERAGE)
    for column, factor in factors.items():
        if factor <= 0:
            raise row.error(f"{row.cells[column]!r} is not positive", column)
        amount *= factor
    if denominated.is_in_quote_currency:
        amount /= row.positive("strike")
    if abs(amount) > MAX_PRICE:
        raise row.error(f"{amount:g} is beyond the limit of {MAX_PRICE:g}", "notional")
    return amount


def _stated_amount(row: Row, kind: Kind) -> float:
    """The notional, or the payout that stands for it. A file with neither column holds one unit of each."""
    if "payout" not in row or is_worded(row, "payout"):
        return row.number("notional", thousands=True) if row.has_any_column(["notional"]) else 1.0
    if not kind.pays_a_fixed_amount:
        raise row.error(f"the type {kind.name} has no such term: leave the cell empty", "payout")
    payout = row.number("payout", thousands=True)
    if "notional" not in row:
        return payout
    notional = row.number("notional", thousands=True)
    if payout in (1, abs(notional)):
        return notional
    if abs(notional) == 1:
        return notional * payout
    raise row.error("the trade could pay this, or this times the notional: give one of the two", "payout")


def _role(row: Row, column: str, code: str, pair: str) -> Literal["base", "quote"]:
    """Which of the pair's currencies `code` is. A share or an index has only a quote currency."""
    if not pair:
        remedy = "add a column 'pair', or give --pair"
        raise row.error(f"what {code} means for the price depends on the currency pair: {remedy}", column)
    codes = units.currencies(pair)
    if len(codes) != 2:
        others = set(currencies_in(row).values()) - {code}
        if others:
            raise row.error(f"a trade on {pair} in both {code} and {min(others)} cannot be priced", column)
        return "quote"
    if code not in codes:
        raise row.error(f"{code} is not a currency of {pair}, and a quanto cannot be priced", column)
    return "base" if code == codes[0] else "quote"
