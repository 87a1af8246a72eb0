"""What the labels along a smile stand for: deltas, strikes or moneyness."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from feh._files.market.headings import MIDDLE_DELTA
from feh._files.market.layouts import Quote
from feh._market.quotes import AT_THE_MONEY
from rcs._support.checks import Array

_LEAST_PERCENT_MONEYNESS = 10  # a smile does not reach ten times the spot, or a tenth of it
_LARGEST_OUTER_DELTA = 0.25  # a grid of deltas reaches at least this far from the money


class Axis(NamedTuple):
    """The `name` in `GRIDS` of what a file's labels are, and words for any `doubt` about that."""

    name: str
    doubt: str = ""

    @property
    def is_delta(self) -> bool:
        return self.name.endswith("delta")


def axis_of(quotes: Sequence[Quote], spot: float, stated: str | None) -> Axis:
    """What the labels of `quotes` are. It is `stated` for labels that do not say."""
    file = quotes[0].row.file
    kinds = {quote.label.kind for quote in quotes}
    for axis in "strike", "moneyness":
        if axis in kinds:
            return Axis(axis)
    if stated:
        return Axis(stated)
    bare = np.unique([quote.label.number or 0 for quote in quotes if _is_bare(quote)])
    # Where puts are marked, by a letter or a minus sign, the rest are calls.
    if np.isin(bare, [MIDDLE_DELTA, AT_THE_MONEY]).all() or bare[0] < 0:
        return Axis("call-delta")
    if kinds & {"delta", "call", "put"} or _are_mirrored_deltas(bare):
        reading = "deltas with no C or P are read as those of calls, so that 75 is the 25-delta put"
        return Axis("call-delta", f"{reading}: give --grid call-delta or put-delta to settle it")

    # A grid of strikes lies around the spot, and one of moneyness around 1 or 100.
    centres = {"strike": [spot], "moneyness": [1.0, 100.0]}
    if "percentage" in kinds:
        del centres["strike"]
    possible = [axis for axis in centres if any(bare[0] <= centre <= bare[-1] for centre in centres[axis])]
    could_be_deltas = bare[-1] < 100 and bare[0] < bare[-1] / 2 and spot > 1
    if possible and not could_be_deltas and (len(possible) == 1 or spot in centres["moneyness"]):
        return Axis(possible[0])
    raise ValueError(
        f"{file}: the grid's labels, {bare[0]:g} to {bare[-1]:g}, could be deltas, strikes or moneyness: "
        "give --grid call-delta, put-delta, strike or moneyness"
    )


def place_of(quote: Quote, axis: str, spot: float) -> float:
    """The strike of `quote`, or its delta as `DeltaQuotes` takes it."""
    number = quote.label.number
    if axis.endswith("delta"):
        return AT_THE_MONEY if number is None else _delta(quote, number, axis)
    if number is None:
        return spot
    if number <= 0:
        raise quote.row.error(f"the {axis} {number:g} is not positive")
    if axis == "strike":
        return number
    return spot * (number / 100 if number >= _LEAST_PERCENT_MONEYNESS else number)


def _delta(quote: Quote, number: float, axis: str) -> float:
    """As on a desk's screen, 50 is the at-the-money quote, and the 75-delta call is the 25-delta put."""
    size = abs(number) / 100 if abs(number) >= 1 else abs(number)
    if not 0 < size < 1:
        raise quote.row.error(f"{number:g} is not a delta, which lies between 0 and 100")
    option = axis.removesuffix("-delta") if _is_bare(quote) else quote.option or quote.label.kind
    of_call = round(1 - size if option == "put" or number < 0 else size, 12)
    return of_call if of_call <= AT_THE_MONEY else round(of_call - 1, 12)


def _is_bare(quote: Quote) -> bool:
    """Whether the quote has a number for its label, with nothing to say if it is a call or a put."""
    return quote.label.is_bare and not quote.option


def _are_mirrored_deltas(numbers: Array) -> bool:
    """Whether these rising numbers pair off as 10 and 90, or 0.25 and 0.75, and reach as far as deltas do."""
    shares = numbers / 100 if numbers[-1] > 1 else numbers
    return bool(np.allclose(shares + shares[::-1], 1) and 0 < shares[0] <= _LARGEST_OUTER_DELTA)
