"""Unknown columns. A trader's name does no harm, but a term that is not read would give a wrong price."""

import difflib
import functools
import re
import reprlib

from feh._files.tables import Row, values
from feh._files.trades.kinds import Kind
from feh._files.trades.wording import Description, facts_in


def _any_of(patterns: str) -> re.Pattern[str]:
    """Finds any of `patterns` as a whole word. In them, * stands for any letters, and _ for a space."""
    words = (pattern.replace("*", r"\w*").replace("_", " ") for pattern in patterns.split())
    return re.compile(rf"\b({'|'.join(words)})\b")


# A heading is judged by the first of these lists that has one of its words.
_OF_SOMETHING_ELSE = _any_of(  # "Premium amount", "Barrier source"
    """premium prem fees? commission margin mtm pv npv pnl delta vega theta comments? notes? remarks? source
    cut cutoff zone asset_class (trade|deal|booking|entry)_(date|time|price)"""
)
_SURE_TERM = _any_of(  # "Client side", "Barrier ref"
    "*barr* *knock* *trigger* *strike* *rebate* *notional* *window* *monitor* side direction buy sell"
)
_PAPERWORK = _any_of(  # "Settlement account", "Contract ID"
    """trader sales* broker dealer owner client customer counterparty cpty account entity desk book portfolio
    strategy description id ref user by initials bucket tenor label"""
)
_LIKELY_TERM = _any_of(
    r"""*touch* nominal quantit* *amount* principal volume size units lots contracts qty face count number_of
    no_of ratio factor weight leverag* gearing particip* multipl* sold bought long short sign way sense
    payo* pay payment* refund coupon* accru* target dividend* settle* deliver* *expir* *matur* exercis*
    averag* asian paris* bermud* callable quanto lookback extrem* american european style call put
    observ* fixing* schedule frequen* discrete continuous start end from until hit breached step
    asset foreign domestic currenc* *ccy* underl* pair e?k[oi] cap floor *levels? limit threshold bound*
    lower upper low high up down out min max [hbkl]_?\d h lb ub
    pos posn position* dir shares holdings? amt no?tl mult scale scaling point_value reb obs freq
    sampl* watch* avg reset shift bend slope begin* stop finish security ric isin
    ^(spot|spot_price|vol|volatility|implied_vol|sigma|r|q|rate|forward|number|num|n|iv|div|lo|hi|to)$"""
)
_OFTEN_MISSPELT = "barrier", "strike", "notional", "quantity", "maturity", "expiry", "lower", "upper"
_LEAST_LIKENESS = 0.8  # one wrong letter in five

# "Sold: No" and "Cap: 0" say that there is no such term, but "Bought: No" and "Weight: 0" do not.
_NOTHING = re.compile(r"0*|no?|false|f|off")
_COUNTS_WHEN_NOTHING = _any_of(
    "buy bought long size units lots contracts qty volume count weight continuous pos position shares amt"
)
_OF_BEING_ALIVE = _any_of("^(is_)?(active|alive|live|open)$")  # harmless only where the answer is yes

# Whatever its heading, a cell may speak for itself.
_TELLING_CELL = re.compile(
    r"s|asian|bermudan|parisian|quanto"
    r"|knocked(in|out)?|triggered|touched|expired|matured|exercised|cancell?ed|terminated|unwound|dead|closed"
    r"|daily|weekly|monthly|quarterly|discrete|window|partial|arithmetic|geometric"
    r"|vente|vendu|verkauf|venta|vendita|venda|verkoop"
)
_TENOR = re.compile(r"\d{1,3}[DWMY]")  # a time in the life of the trade
_COORDINATES = re.compile(r"\d\.\d+ \d[\d.]*,? \d+\.\d")  # of a region that is not well-known text


def refuse_unread_terms(row: Row, description: Description, kind: Kind) -> None:
    """Refuse `row` if it has a value in an unknown column that looks as if it bears on the price."""
    for heading, cell in row.others.items():
        is_term = _names_a_term(heading, kind.has_barrier)
        is_nothing = bool(_NOTHING.fullmatch(values.keyword(cell)))
        if is_term:
            matters = not is_nothing or bool(_COUNTS_WHEN_NOTHING.search(_words(heading)))
        elif _OF_BEING_ALIVE.search(_words(heading)):
            matters = is_nothing
        else:
            matters = is_term is None and _says_more(cell, description, kind)
        if matters:
            remedy = "rename the column, or if it does no harm, pass it over with --ignore"
            doubt = f"{reprlib.repr(cell)} may change the price, and this column is not understood: {remedy}"
            raise row.error(doubt, reprlib.repr(heading))


@functools.lru_cache(maxsize=2048)
def _names_a_term(heading: str, has_barrier: bool) -> bool | None:
    """Whether `heading` names a term of a trade, or None if its words do not tell."""
    words = _words(heading)
    verdicts = (_OF_SOMETHING_ELSE, False), (_SURE_TERM, True), (_PAPERWORK, False), (_LIKELY_TERM, True)
    for pattern, verdict in verdicts:
        if pattern.search(words):
            return verdict
    terms = (*_OFTEN_MISSPELT, "rebate", "monitoring") if has_barrier else _OFTEN_MISSPELT
    for word in words.split():
        same_initial = [term for term in terms if term[0] == word[0]]
        if difflib.get_close_matches(word, same_initial, cutoff=_LEAST_LIKENESS):
            return True
    return None


def _words(heading: str) -> str:
    """The words of `heading` in lower case, with a space between. "BarrierLevel" has two."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)
    return " ".join(re.findall(r"[^\W_]+", values.plain(parted)))


def _says_more(cell: str, description: Description, kind: Kind) -> bool:
    """Whether `cell`, such as "Sell", "USDJPY" or "Knocked out", says something new about the trade."""
    keyword = values.keyword(cell)
    if _TELLING_CELL.fullmatch(keyword) or _COORDINATES.search(cell) or _TENOR.fullmatch(cell):
        return True
    if len(keyword) <= 2:  # a grade or a code, more likely than "A" for American
        return False
    implied = {"payoff": kind.contract.__name__.lower(), "barrier": "barrier" if kind.has_barrier else ""}
    known = implied | description.facts
    return any(known.get(fact) != value for fact, value in (facts_in(cell) or {}).items())
