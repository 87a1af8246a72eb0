"""What the words in a row say of its trade.

Desks spread the same facts over their columns in every way: "up-and-out call" in one cell, or "Barrier", "UO"
and "C" in three. So each such cell is read word by word, and the facts of a row are pooled. A word that is
not known here, such as "Asian", refuses the row.
"""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

from feh._files.tables import Row, units, values
from feh._files.trades import columns

Facts = dict[str, str]

_FILLERS = "and or nothing at one knock option options plain fx otc single strike pay settled"
_WORDS: dict[str, Facts] = {
    **{filler: {} for filler in _FILLERS.split()},
    **{word: {"payoff": word} for word in ("vanilla", "digital", "lookback", "touch")},
    **{word: {"direction": word} for word in ("up", "down", "double", "reverse")},
    **{word: {"knock": word} for word in ("in", "out")},
    **{word: {"option": word} for word in ("call", "put")},
    **{word: {"style": word} for word in ("european", "american")},
    **{word: {"strike": word} for word in ("fixed", "floating")},
    **{word: {"side": "buy"} for word in ("buy", "bought", "long", "purchase")},
    **{word: {"side": "sell"} for word in ("sell", "sold", "short", "sale", "written")},
    **{word: {"payout": "asset"} for word in ("asset", "physical", "delivery", "deliverable", "foreign")},
    **{word: {"payout": "cash"} for word in ("cash", "domestic")},
    **{word: {"pay": "hit"} for word in ("hit", "immediate", "instant")},
    **{word: {"pay": "expiry"} for word in ("expiry", "maturity", "deferred")},
    "binary": {"payoff": "digital"},
    "barrier": {"barrier": "barrier"},
    "no": {"touch": "no"},
}
_ABBREVIATIONS = {
    "c": "call", "p": "put", "b": "buy", "s": "sell", "l": "long", "e": "european", "a": "american",
    "ot": "touch", "nt": "no touch", "dot": "double touch", "dnt": "double no touch",
    "ko": "out", "ki": "in", "dko": "double out", "dki": "double in",
    "rko": "reverse out", "rki": "reverse in",
    "uo": "up out", "ui": "up in", "do": "down out", "di": "down in", "upper": "up", "lower": "down",
    "uoc": "up out call", "uic": "up in call", "doc": "down out call", "dic": "down in call",
    "uop": "up out put", "uip": "up in put", "dop": "down out put", "dip": "down in put",
}  # fmt: skip
_SIGNS = {"1": "buy", "+1": "buy", "+": "buy", "-1": "sell"}
_ANY_WORD = re.compile("|".join(sorted(_WORDS, key=len, reverse=True)))  # finds them in "DownAndOut" too
_PAIR = re.compile(r"\b[a-z]{3}/?[a-z]{3}\b")
_LONGEST_DESCRIPTION = 100

_EXAMPLES: list[tuple[Collection[str], str]] = [
    (columns.OPTIONS, "call, put"),
    (columns.BARRIER_TYPES, "up-and-out, up-and-in, down-and-out, down-and-in, knock-out, knock-in"),
    (columns.EXERCISES, "European"),
    (columns.SIDES, "buy, sell"),
    (columns.PAY, "expiry, hit"),
    ((*columns.SETTLEMENTS, *columns.WORD_OR_FIGURE), "cash, asset, physical"),
    (columns.TYPES, "one-touch, no-touch, knock-out, knock-in, vanilla, digital, lookback, call, put"),
]


@dataclass
class Description:
    """The `facts` of a row, each with the column that is its source."""

    facts: Facts = field(default_factory=dict)
    sources: dict[str, str] = field(default_factory=dict)

    def __getitem__(self, fact: str) -> str:
        """The value of `fact`, or "" if the row does not give it."""
        return self.facts.get(fact, "")


def describe(row: Row) -> Description:
    """The facts in all the cells of `row` that hold words. They must not contradict each other."""
    description = Description()
    worded = [column for column in columns.WORD_OR_FIGURE if is_worded(row, column)]
    for column in *columns.DESCRIPTIONS, *columns.PAY, *worded:
        if column not in row:
            continue
        for fact, value in _cell_facts(row, column).items():
            source = description.sources.setdefault(fact, column)
            if description.facts.setdefault(fact, value) != value:
                raise row.error(f"{value} contradicts the {source} {row.cells[source]}", column)
    return description


def is_worded(row: Row, column: str) -> bool:
    """Whether a cell that may hold either a word or a figure holds a word."""
    return column in row and not any(character.isdigit() for character in row.cells[column])


def facts_in(text: str) -> Facts | None:
    """What `text` says, or None if it has a word that is not known or contradicts itself.

    >>> facts_in("Up-and-Out call"), facts_in("Asian call")
    ({'direction': 'up', 'knock': 'out', 'option': 'call'}, None)
    """
    if len(text) > _LONGEST_DESCRIPTION:
        return None
    text = values.plain(text).replace("at touch", "at hit").replace("look-back", "lookback")
    facts = {}
    for pair in _PAIR.findall(text):
        if len(codes := units.currencies(pair)) == 2:
            facts["pair"] = "".join(codes)
            text = text.replace(pair, " ")
    spelt_out = " ".join(_ABBREVIATIONS.get(word, word) for word in re.findall(r"[^\W_]+", text))
    letters = values.keyword(spelt_out)
    words = _ANY_WORD.findall(letters)
    if "".join(words) != letters or not (words or facts):
        return None
    for word in words:
        for fact, value in _WORDS[word].items():
            if facts.setdefault(fact, value) != value:
                return None
    if "one" in words:
        facts.setdefault("touch", "one")
    return facts


def _cell_facts(row: Row, column: str) -> Facts:
    def parse(text: str) -> Facts:
        facts = facts_in(_SIGNS.get(text, text) if column in columns.SIDES else text)
        if facts is None:
            examples = next(examples for group, examples in _EXAMPLES if column in group)
            raise ValueError(f"is not one of {examples}")
        return facts

    facts = row.parsed(column, parse)
    # "European" and "American" say when an option may be exercised, or else when a barrier is watched.
    if "style" in facts and column in columns.EXERCISES:
        facts["exercise"] = facts.pop("style")
    if "style" in facts and column in columns.BARRIER_TYPES:
        facts["watch"] = facts.pop("style")
    return facts
