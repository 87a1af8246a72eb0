"""Which of a book's currency pairs the market belongs to. A model has a spot, but no name."""

import re
import unicodedata
from collections.abc import Sequence

from feh._books.trades import Trade

# A strike or a barrier is seldom further than this factor from the spot of its own pair.
_FURTHEST_LEVEL = 5.0


def pair_key(pair: str) -> str:
    """`pair` in capitals, with no punctuation or vendor's ending, so that "eur/usd" is "EURUSD"."""
    return re.sub(r"=X$|\bCURNCY$|\bINDEX$|[\W_]", "", unicodedata.normalize("NFKC", pair).upper())


def foreign_pairs(trades: Sequence[Trade], spot: float, stated: str | None) -> dict[str, str]:
    """The pairs among `trades` that are not the market's, each with the reason to refuse it.

    Unless it is `stated`, the market's pair is the only one that has a strike or a barrier near `spot`.
    """
    named = {trade.pair for trade in trades if trade.pair}
    if stated is None:
        possible = {pair_key(trade.pair) for trade in trades if trade.pair and _may_belong(trade, spot)}
    else:
        possible = {pair_key(stated)}

    if len(possible) == 1:
        (own,) = possible
        others = [pair for pair in named if pair_key(pair) != own]
        return {pair: f"a trade on {pair} cannot be priced on the market of {own}" for pair in others}
    doubt = f"may be that of {' or '.join(sorted(possible)[:3])}" if possible else "is far from its levels"
    return {
        pair: f"this trade is on {pair}, and the spot, {spot:g}, {doubt}: name the market's pair (--pair)"
        for pair in named
    }


def _may_belong(trade: Trade, spot: float) -> bool:
    terms = (getattr(trade.contract, name, None) for name in ("strike", "lower", "upper", "extreme"))
    levels = [level for level in terms if level is not None]
    return not levels or any(spot / _FURTHEST_LEVEL <= level <= spot * _FURTHEST_LEVEL for level in levels)
