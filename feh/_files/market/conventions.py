"""The conventions that a quote file states for itself, in columns or in the labels of its quotes."""

import functools
import re
from collections.abc import Iterator, Mapping, Sequence

from feh._files.market.headings import label, names_of
from feh._files.market.layouts import Quote
from feh._files.tables import Row, values

# Each choice, with the pattern of its spellings once case and punctuation are gone.
_ADJUSTED = "pa|(prem(ium)?)?(adj(usted)?|incl(uded)?)"
_UNADJUSTED = "pips?|(prem(ium)?)?(unadj(usted)?|excl(uded)?)"
_SPOT = "spot|s"
_FORWARD = "forward|fwd|f"
_DELTAS = {
    "spot": f"({_UNADJUSTED})?({_SPOT})({_UNADJUSTED})?",
    "forward": f"({_UNADJUSTED})?({_FORWARD})({_UNADJUSTED})?",
    "spot-adjusted": f"({_ADJUSTED})({_SPOT})|({_SPOT})({_ADJUSTED})",
    "forward-adjusted": f"({_ADJUSTED})({_FORWARD})|({_FORWARD})({_ADJUSTED})",
}
_CELLS = {
    "delta": _DELTAS,
    "atm": {"straddle": "(dns?|neutral|zero)(straddle)?|straddle", "forward": _FORWARD, "spot": "spot"},
    "butterfly": {"smile": "smile|2vol|twovol", "market": "market|mkt|brokers?|1vol|onevol"},
}
_ANSWERS = {"yes": f"yes|y|true|1|{_ADJUSTED}", "no": f"no|n|false|0|{_UNADJUSTED}"}
_FILLER = re.compile("delta|atm|butterfly|strangle|fly|bf")

# What the label of a quote may say, by the kind of quote: "ATMF", or "25D market strangle".
_LABELS = {
    "atm": ("atm", {"forward": "atmf", "straddle": "dn"}),
    "bf": ("butterfly", {"market": r"(market|broker)(strangle|fly|butterfly|bf)|(^|\d)d?ms"}),
}


def stated_conventions(quotes: Sequence[Quote]) -> dict[str, str]:
    """The conventions on which the quotes of one smile agree, by the argument of `calibrate` for each."""
    stated: dict[str, str] = {}
    for quote in quotes:
        for name, choice in (*_in_cells(quote.row), *_in_label(quote)):
            if stated.setdefault(name, choice) != choice:
                raise quote.row.error(
                    f"the {name} convention of this smile is both {stated[name]} and {choice}"
                )
    return stated


def _in_cells(row: Row) -> Iterator[tuple[str, str]]:
    found = {name: _choice(row, f"{name}_convention", choices) for name, choices in _CELLS.items()}
    is_adjusted = _choice(row, "premium_adjusted", _ANSWERS)
    if is_adjusted == "yes":
        if not found["delta"]:
            raise row.error(
                "the delta is premium-adjusted: say spot or forward in a column 'delta convention'"
            )
        found["delta"] = found["delta"].removesuffix("-adjusted") + "-adjusted"
    elif is_adjusted == "no" and found["delta"].endswith("adjusted"):
        raise row.error("one column says that the delta is premium-adjusted, and another that it is not")
    return ((name, choice) for name, choice in found.items() if choice)


def _in_label(quote: Quote) -> Iterator[tuple[str, str]]:
    name, choices = _LABELS.get(quote.label.kind, ("", {}))
    if not choices:
        return
    labels = [values.keyword(heading) for heading in quote.columns]
    for cell in quote.row.cells.values():
        found = label(cell)
        if found and found.kind == quote.label.kind:
            labels.append(values.keyword(cell))
    for choice, pattern in choices.items():
        if any(re.search(pattern, text) for text in labels):
            yield name, choice


def _choice(row: Row, meaning: str, choices: Mapping[str, str]) -> str:
    """The choice in the first of the row's columns with this meaning, or "" if it fills none."""
    column = next((column for column in names_of(meaning) if column in row), "")
    return row.parsed(column, functools.partial(_spelt, choices)) if column else ""


def _spelt(choices: Mapping[str, str], text: str) -> str:
    word = _FILLER.sub("", values.keyword(text))
    for choice, pattern in choices.items():
        if re.fullmatch(pattern, word):
            return choice
    raise ValueError(f"is not one of {', '.join(choices)}: correct it, or remove the column")
