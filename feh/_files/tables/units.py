"""The unit of a column, given in its heading or in a row of units beneath it.

A unit is applied by writing it after each bare number of its column, so that 7.5 under "atm (%)" is read as
7.5%, and 30 under "maturity (days)" as the tenor 30d.
"""

import re

from feh._files.tables import values

# The ISO 4217 codes of the currencies and metals on which options are commonly written.
_CURRENCY_CODES = """
    AED ARS AUD BGN BRL BTC CAD CHF CLP CNH CNY COP CZK DKK EGP ETH EUR GBP HKD HUF IDR ILS INR ISK JPY KRW
    KWD KZT MXN MYR NGN NOK NZD PEN PHP PLN QAR RON RUB SAR SEK SGD THB TRY TWD UAH USD VND XAG XAU ZAR
"""
CURRENCIES = frozenset(_CURRENCY_CODES.split())
_SIGNS = {"$": "USD", "€": "EUR", "£": "GBP", "¥": "JPY"}
_MONEY = re.compile(r"(?P<before>[-(]*)(?P<currency>[$€£¥]|[A-Z]{3}) ?(?P<after>[-(]?\d.*)")
_MONEY_REVERSED = re.compile(r"(?P<before>.*\d) ?(?P<currency>[$€£¥]|[A-Z]{3})(?P<after>\)?)")

_SUFFIXES = {  # by the pattern of a word: what it puts after a number
    "%|percent|percentage|pct": "%",
    "bps?": "bp",
    "d|days?|dte": "d",
    "w|wks?|weeks?": "w",
    "mo|mths?|months?": "mo",
    "m": "m",  # months in a column of times, and millions in one of amounts
    "k|thousands?|000s?": "k",
    "mm|mn|mio|mln|millions?": "mm",
    "bn|billions?": "bn",
}
# These leave a number as it is.
_NOUN = re.compile(r"vol|number|price|level|rate|units?|ccy|currency|amount|tenor|date|text")
_NEUTRAL_WORD = re.compile(
    r"y|yrs?|years?|in|per|p|a|pa|annum|annual|annualised|annualized|calendar|cont|continuous|decimal"
    rf"|fraction|dd|mmm|yy|yyyy|[$€£¥]|{_NOUN.pattern}"
)
_DATE_FORMAT = re.compile(r"[dmy]+([-/.])[dmy]+\1[dmy]+", re.IGNORECASE)
_QUANTITY = re.compile(r"[+-]?[\d.,]+\s?(%|[^\W\d_]+)")
_BRACKETED_TAIL = re.compile(r"(.*)[(\[]([^()\[\]]*)[)\]]", re.DOTALL)
_LAST_WORD = re.compile(r"(.*?)[\s_](?:in[\s_])?([^\s_]{2,})", re.DOTALL)


def suffix(unit: str) -> str | None:
    """What `unit` puts after a bare number, or None if it is not a unit.

    >>> suffix("% p.a."), suffix("EUR millions"), suffix("years"), suffix("pips")
    ('%', 'mm', '', None)
    """
    if values.is_blank(unit) or _DATE_FORMAT.search(unit):
        return ""
    found = ""
    for word in _words(unit):
        if scale := _suffix_of_word(word):
            found = scale
        elif not _NEUTRAL_WORD.fullmatch(word) and word.upper() not in CURRENCIES:
            return None
    return found


def implied_suffix(heading: str) -> str:
    """The suffix of a unit that is part of a column's very name, as in "% vol" or "days to expiry"."""
    suffixes = (_suffix_of_word(word) for word in _words(heading) if len(word) > 1 or word == "%")
    return next((found for found in suffixes if found in ("%", "d")), "")


def is_noun(unit: str) -> bool:
    """Whether `unit` only says what kind of thing a column holds, as "price" and "date" do."""
    return bool(_NOUN.fullmatch(unit.lower()))


def is_quantity(heading: str) -> bool:
    """Whether `heading` is a number with its own unit, such as 90% or 30 days, which is not its column's."""
    return bool(_QUANTITY.fullmatch(heading))


def split_heading(heading: str) -> tuple[str, str]:
    """The name in `heading`, and what may be its unit: a last word, or whatever ends it in brackets."""
    parts = _BRACKETED_TAIL.fullmatch(heading) or _LAST_WORD.fullmatch(heading)
    return (parts[1].strip(), parts[2].strip()) if parts else (heading, "")


def currencies(text: str) -> list[str]:
    """The currencies that `text` names, in order.

    >>> currencies("eur/usd"), currencies("USDJPY Curncy"), currencies("Europe")
    (['EUR', 'USD'], ['USD', 'JPY'], [])
    """
    found = []
    for word in _words(text):
        codes = [word[:3].upper(), word[3:].upper()] if len(word) == 6 else [_SIGNS.get(word, word.upper())]
        if CURRENCIES.issuperset(codes):
            found += codes
    return found


def split_money(text: str) -> tuple[str, str]:
    """The figure in a cell, and the currency that is written beside it, or "".

    >>> split_money("-$1,000"), split_money("2,5 EUR"), split_money("7")
    (('-1,000', 'USD'), ('2,5', 'EUR'), ('7', ''))
    """
    parts = _MONEY.fullmatch(text) or _MONEY_REVERSED.fullmatch(text)
    if parts and (codes := currencies(parts["currency"])):
        return parts["before"] + parts["after"], codes[0]
    return text, ""


def _words(text: str) -> list[str]:
    return re.findall(r"[%$€£¥]|[^\W_]+", values.plain(text))


def _suffix_of_word(word: str) -> str:
    return next((found for pattern, found in _SUFFIXES.items() if re.fullmatch(pattern, word)), "")
