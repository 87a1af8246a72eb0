"""The headings of a quote file, and what each says about its column."""

import re
from collections.abc import Collection, Iterable
from itertools import groupby
from typing import NamedTuple

from feh._files.tables import units, values

FX_DELTAS = 25, 10
MIDDLE_DELTA = 50  # the label of the at-the-money quote
INSTRUMENTS = {"atm", "rr", "bf", "call", "put"}

# Each standard name with its synonyms. A file may have only one column of each.
COLUMNS = {
    "tenor": (),
    "maturity": ("expiry", "t", "years", "time to maturity"),
    "spot": ("s",),
    "r": ("rd", "rate", "r domestic", "domestic rate"),
    "q": ("rf", "dividend yield", "r foreign", "foreign rate"),
    "df_domestic": ("dfd", "domestic df"),
    "df_foreign": ("dff", "foreign df"),
    "forward": ("fwd",),
    "atm": ("atm vol", "atm volatility"),
    **{f"{kind}{delta}": () for delta in FX_DELTAS for kind in ("rr", "bf")},
    "strike": ("k",),
    "volatility": ("vol", "iv", "implied vol", "implied volatility"),
    "delta": (),
    "moneyness": (),
    "valuation_date": ("date", "quote date"),
}

# Vendors' names for the same things, the most trusted first. Their files often have several of them, and the
# first that a row fills is read.
_ALTERNATIVES = {
    "maturity": """expiry_date expiration expiration_date expire_date maturity_date exp_date exdate exp ttm
        tte tau t_years year_fraction time_to_expiry time_to_expiration days dte days_to_expiry
        days_to_expiration days_to_maturity""",
    "tenor": "term period pillar",
    "spot": """spot_price spot_rate fx_spot s0 underlying_price underlying_last underlying_close
        active_underlying_price stock_price index_price""",
    "r": """r_dom dom_rate rate_dom rate_domestic domestic domestic_interest_rate ir_dom ccy2_rate
        domestic_yield domestic_depo domestic_deposit_rate domestic_zero_rate dom quote_ccy_rate r_quote
        quote_rate term_rate risk_free_rate risk_free riskless_rate rfr interest_rate discount_rate
        zero_rate domestic_ir""",
    "q": """r_for for_rate rate_for rate_foreign foreign foreign_interest_rate ir_for ccy1_rate base_rate
        foreign_yield foreign_depo foreign_deposit_rate foreign_zero_rate base_ccy_rate r_base
        div_yield dividend_rate dividend div foreign_ir""",
    "df_domestic": "df_dom dom_df domestic_discount_factor discount_factor df",
    "df_foreign": "df_for for_df foreign_discount_factor",
    "forward": "forward_price forward_rate fwd_price fwd_rate outright",
    "strike": "strike_price strikes exercise_price",
    "moneyness": "k/s strike/spot",
    "option": "option_type call_put put_call cp_flag cp right type option",
    "underlying": "pair currency_pair ccy_pair underlying_symbol act_symbol",
    "contract": "contract_symbol option_symbol",
    "delta_convention": "delta_convention delta_conv delta_type delta_style convention",
    "atm_convention": "atm_convention atm_conv atm_type atm_style",
    "butterfly_convention": """butterfly_convention butterfly_conv butterfly_type butterfly_style
        bf_convention bf_conv bf_type bf_style fly_convention fly_type strangle_convention strangle_type""",
    "premium_adjusted": "premium_adjusted premium_included premium_adj prem_adj",
}
_SPELLINGS = {meaning: names.split() for meaning, names in _ALTERNATIVES.items()}
_BY_KEYWORD = {values.keyword(name): name for names in _SPELLINGS.values() for name in names}

_CONVENTIONS = "delta_convention", "atm_convention", "butterfly_convention", "premium_adjusted"
CONVENTIONS = [name for meaning in _CONVENTIONS for name in _SPELLINGS[meaning]]
TEXT = [
    "tenor",
    *(name for words in ("tenor", "option", "underlying", "contract") for name in _SPELLINGS[words]),
    *CONVENTIONS,
]

# Any other heading of a rate: the words that say whose it is, among words for a rate, as in "Depo (dom)".
_RATE_WORDS = "interest|rates?|ir|yield|depo(sit)?|zero|currency|ccy|cc|cont(inuous)?|annual|r|i"
_OWNERS = {
    "domestic_ir": "domestic|dom|quote|terms?|counter|ccy2|riskfree|d",
    "foreign_ir": "foreign|for|base|ccy1|dividends?|div|f",
}
_RATES = {
    name: re.compile(f"({_RATE_WORDS}){{0,4}}({owners})({_RATE_WORDS}){{0,4}}")
    for name, owners in _OWNERS.items()
}
_NAMES_A_RATE = re.compile("rate|interest|ir|yield|depo|^[ri][df]")
_DIVIDENDS = {"q", "div", "dividend", "divyield", "dividendyield", "dividendrate"}

_HEAD_LENGTH = 10_000  # characters of a file, which hold its header
_RATE_OF_CURRENCY = "{} rate", "{} interest rate", "{} depo", "{} yield", "rate {}", "r {}"
_PAIR = re.compile(r"\b[A-Z]{3}/?[A-Z]{3}\b")
_WORD = re.compile(  # the words of the likes of "25D Call Vol (bid)", with or without gaps between them
    r"""(?P<number>-?[0-9]{0,20}[.,]?[0-9]{1,20}(e[+-][0-9]{1,2})?)
    | (?P<volatility>implied|impl|imp|volatility|vols?|ivol|iv|sigma)
    | (?P<atm>atm(f|s(?!igma))?|at\ ?the\ ?money|dns?)
    | (?P<rr>risk[\ _]?rev(ersal)?s?|rr|(?<=\d)r)
    | (?P<bf>butterfly|bfly|bf|fly|strangle|stg|str|ms|(?<=\d)b)
    | (?P<bid>bid) | (?P<ask>ask|offer) | (?P<mid>mid|market|mark|broker)
    | (?P<call>calls?|c) | (?P<put>puts?|p) | (?P<delta>delta|d|δ|∆)
    | (?P<gap>[^\w%]|_)""",
    re.VERBOSE,
)
_SIDES = {"bid", "ask", "mid"}


class Label(NamedTuple):
    """What a heading such as "25D Call", or such a cell, says is quoted.

    `kind` is one of `INSTRUMENTS`, or "volatility". It is "delta" for the likes of 25D, "percentage" for 90%
    and "number" for 90, unless the column makes that a "strike", a "delta" or "moneyness". `side` is "bid",
    "ask" or "mid".
    """

    kind: str
    number: float | None = None
    side: str = "mid"

    @property
    def has_place(self) -> bool:
        """Whether it says where on the smile the quote is, as "put vol" does not."""
        return self.number is not None or self.kind == "atm"

    @property
    def is_bare(self) -> bool:
        """Whether it is a number with nothing to say if it is a call's or a put's, as 25 and 25D are."""
        return self.kind in ("number", "percentage", "delta")

    @property
    def is_spread(self) -> bool:
        """Whether it is a risk reversal or a butterfly."""
        return self.kind in ("rr", "bf")

    @property
    def is_fx_quote(self) -> bool:
        """Whether `FxQuotes` has a field for it."""
        return self.kind == "atm" or (self.is_spread and self.number in FX_DELTAS)


def names_of(meaning: str) -> list[str]:
    """The names of the columns that may give `meaning`, the most trusted first."""
    return [meaning, *_SPELLINGS.get(meaning, ())]


def synonyms(content: str) -> dict[str, Collection[str]]:
    """The standard names with their synonyms, some of which depend on what else the file says."""
    found: dict[str, Collection[str]] = {**COLUMNS, **_rates_of_pair(content)}
    cells = {values.keyword(cell) for cell in re.split(r"[,;|\t\r\n]", content[:_HEAD_LENGTH])}
    domestic = map(values.keyword, (*names_of("r"), *COLUMNS["r"]))
    if not cells.isdisjoint(_DIVIDENDS) and cells.isdisjoint(domestic):
        # Beside a dividend yield, rf is the risk-free rate, and not the foreign one.
        found["r"] = *COLUMNS["r"], "rf"
        found["q"] = [name for name in COLUMNS["q"] if name != "rf"]
    return found


def _rates_of_pair(content: str) -> dict[str, list[str]]:
    """The likes of "USD rate" as synonyms, if a title or a cell names the pair, and so says which is which.

    >>> _rates_of_pair("EUR/USD at the close")["dom_rate"][0]
    'USD rate'
    """
    pairs = {tuple(units.currencies(text)) for text in set(_PAIR.findall(content))}
    pairs = {pair for pair in pairs if len(pair) == 2}
    if len(pairs) != 1:
        return {}
    currencies = zip(("for_rate", "dom_rate"), pairs.pop(), strict=True)
    return {name: [form.format(currency) for form in _RATE_OF_CURRENCY] for name, currency in currencies}


def label(text: str, decimal: str = ".") -> Label | None:
    """What `text` says is quoted, if it says that. `decimal` is the file's decimal mark.

    >>> label("25D RR"), label("put_iv_bid"), label("Bid")
    (Label(kind='rr', number=25.0, side='mid'), Label(kind='put', number=None, side='bid'), None)
    """
    plain = re.sub(r"(?<=\w)(?<!\de)-", " ", values.plain(text)).replace("%", "")
    words = list(_WORD.finditer(plain))
    if "".join(word[0] for word in words) != plain:
        return None
    found = {word.lastgroup or "" for word in words}
    numbers = [word[0] for word in words if word.lastgroup == "number"]
    kinds = found & INSTRUMENTS
    if len(kinds) > 1 or len(numbers) > 1:
        return None
    side = min(found & _SIDES, default="mid")
    if kinds == {"atm"}:
        return Label("atm", None, side)
    if numbers:
        bare = "percentage" if "%" in text else "number"
        kind = min(kinds, default="delta" if "delta" in found else bare)
        return Label(kind, values.number(numbers[0], decimal or ".", thousands=True), side)
    if "delta" not in found and not found.isdisjoint({"volatility", "rr", "bf"}):
        return Label(min(kinds, default="volatility"), None, side)
    return None


def doubt_about_sides(labels: Iterable[Label | None]) -> str:
    """Words for labels such as 10, 25, ATM, 25, 10, which do not say where the puts are, or else ""."""
    places = [place for place, _ in groupby(map(_bare_delta, labels))]  # a bid and its ask are one place
    for before, middle, after in zip(places, places[1:], places[2:], strict=False):
        if middle == MIDDLE_DELTA and before == after and 0 < before < MIDDLE_DELTA:
            return (
                f"the delta {before:g} stands on both sides of the money, and nothing says which side is "
                f"the puts: mark each delta with P or C, as in {before:g}P and {before:g}C"
            )
    return ""


def _bare_delta(label: Label | None) -> float:
    """The delta in per cent that a bare number or ATM would stand for. It is 0 for any other label."""
    if label and label.kind == "atm":
        return MIDDLE_DELTA
    if label and label.is_bare and label.number:
        return 100 * label.number if label.number < 1 else label.number
    return 0


def recognise_words(heading: str) -> str | None:
    """The name of a column that is not among `COLUMNS`. Of bare numbers, which data has too, only 50 is."""
    keyword = values.keyword(heading)
    if name := _BY_KEYWORD.get(keyword):
        return name
    for name, pattern in _RATES.items():
        if pattern.fullmatch(keyword) and _NAMES_A_RATE.search(keyword):
            return name
    found = label(heading)
    is_named = found and (found.kind in (*INSTRUMENTS, "volatility") or found.number == MIDDLE_DELTA)
    return values.plain(heading) if is_named else None


def recognise_anything(heading: str) -> str | None:
    """The name of any column of a grid, whose header is then the first of the fullest rows."""
    if re.search(r"[;\t|]", heading):  # the row was split at the wrong separator
        return None
    return recognise_words(heading) or values.plain(heading) or "first"
