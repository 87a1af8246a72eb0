"""Unknown columns. A trader's name does no harm, but a term that is not read would give a wrong price."""

import difflib
import functools
import re
import reprlib

from feh._files.tables import Row, values
from feh._files.trades import wording
from feh._files.trades.kinds import Kind

# A heading with one of these words is about the paperwork, or about an earlier valuation.
_HARMLESS = re.compile(
    r"\b(trader|sales\w*|broker|dealer|client|customer|counterparty|cpty|account|entity|desk|book|portfolio"
    r"|strategy|comments?|notes?|remarks?|description|source|id|ref|user|by|premium|prem|fees?|mtm|pv|npv|pnl"
    r"|delta|vega|theta|cut|cutoff|zone|(trade|deal|booking|entry) (date|time))\b"
)
_TERM = re.compile(
    r"barr|knock|trigger|touch|strike|rebate|notional|nominal|quantit|amount|payo|payment|leverag|gearing"
    r"|particip|multipl|averag|asian|paris|window|monitor|observ|fixing|exercis|bermud|callable|quanto|settle"
    r"|deliver|expir|matur|currenc|ccy|underl|coupon|accru|target|lookback|extrem|schedule|frequen|dividend"
    r"|\b(ko|ki|eko|eki|cap|floor|levels?|lower|upper|low|high|min|max|start|end|side|buy|sell|sold|long|short"
    r"|sign|pair|pay|hit|breached|style|call|put|size|units|lots|contracts|qty|face|ratio|factor|weight|step"
    r"|american|european|discrete|continuous|[hbkl] ?\d|h)\b"
    r"|^(spot|spot price|vol|volatility|implied vol|sigma|r|q|rate|forward)$"
)
_OFTEN_MISSPELT = (
    "barrier",
    "strike",
    "notional",
    "quantity",
    "maturity",
    "expiry",
    "lower",
    "upper",
    "monitoring",
)
_OF_BARRIERS_ALONE = ("rebate",)
_LEAST_LIKENESS = 0.8  # one wrong letter in five

_NOTHING = re.compile(r"0*|no?|false|f|off")
_ENDED = re.compile(
    r"knocked.*|triggered|touched|expired|matured|exercised|cancell?ed|terminated|unwound|dead"
)


def refuse_unread_terms(row: Row, kind: Kind) -> None:
    """Refuse `row` if it has a value in an unknown column that looks as if it bears on the price."""
    for heading, cell in row.others.items():
        if _bears_on_price(heading, cell, kind.has_barrier):
            remedy = "rename the column, or if it does no harm, pass it over with --ignore"
            doubt = f"{reprlib.repr(cell)} may change the price, and this column is not understood: {remedy}"
            raise row.error(doubt, reprlib.repr(heading))


@functools.lru_cache(maxsize=4096)
def _bears_on_price(heading: str, cell: str, has_barrier: bool) -> bool:
    words = " ".join(re.findall(r"[^\W_]+", values.plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading))))
    if _HARMLESS.search(words) or _NOTHING.fullmatch(values.keyword(cell)):
        return False
    if _TERM.search(words):
        return True
    terms = _OFTEN_MISSPELT + _OF_BARRIERS_ALONE if has_barrier else _OFTEN_MISSPELT
    if any(difflib.get_close_matches(word, terms, cutoff=_LEAST_LIKENESS) for word in words.split()[:5]):
        return True
    # Whatever its heading, a cell may speak for itself: "Sell", "USDJPY", "Asian" or "Knocked out".
    keyword = values.keyword(cell)
    is_exotic = keyword in ("asian", "bermudan", "parisian", "quanto")
    return is_exotic or bool(_ENDED.fullmatch(keyword)) or (len(keyword) > 2 and bool(wording.facts_in(cell)))
