"""Live quotes, and dead ones, which are named and left out."""

import math
import reprlib
import statistics
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from feh._files.market.layouts import Quote
from feh._files.market.settings import Settings
from feh._files.tables import values
from feh._laws.limits import MAX_SIGMA
from feh._market.matching import FARTHEST_STRIKE
from feh._market.quotes import MIN_STRIKES, MIN_VOLATILITY, along_smile

_STALE = 5  # no smile moves by this factor between neighbouring quotes
_NEIGHBOURS = 2  # on each side of a quote, so that their median outvotes one or two stale ones
_PLAINLY_A_FRACTION = 1  # no chain has most of its volatilities under 1%
_MOST_NAMED = 10  # dead quotes in one message


class Point(NamedTuple):
    """A live quote, with its strike or delta and its volatility."""

    place: float
    volatility: float
    quote: Quote


class Sieve:
    """Gives the values of a file's live quotes, and keeps the words for each thing that is `left_out`."""

    def __init__(self, settings: Settings) -> None:
        self.left_out: list[str] = []
        self._settings = settings

    @property
    def summary(self) -> str:
        """The first few things that were left out, and the number of the rest."""
        named = "; ".join(self.left_out[:_MOST_NAMED])
        rest = len(self.left_out) - _MOST_NAMED
        return f"{named}; and {rest:,} more" if rest > 0 else named

    def volatility(self, quote: Quote) -> float | None:
        """The quote's volatility, or None if it is dead."""
        if not is_filled(quote):
            self.leave_out(quote, "has no value")
            return None
        sides = [self._settings.volatility(quote.row, column) for column in quote.columns]
        if min(sides) < MIN_VOLATILITY or max(sides) > MAX_SIGMA:
            self.leave_out(quote, "is no volatility")
            return None
        return statistics.fmean(sides)

    def spread(self, quote: Quote, atm: float) -> float:
        """A risk reversal or a butterfly. A bare one as large as `atm` is most likely a percentage."""
        return statistics.fmean(self._settings.volatility(quote.row, name, atm) for name in quote.columns)

    def by_delta(self, placed: list[tuple[float, Quote]]) -> list[Point]:
        """The live ones among quotes with their deltas."""
        points = self._with_volatilities(placed)
        return self._without_stale(points, along_smile([point.place for point in points]))

    def by_strike(self, placed: list[tuple[float, Quote]], log_forward: float) -> list[Point]:
        """The live ones among quotes with their strikes."""
        points = []
        for point in self._with_volatilities(self._without_outsize(_out_of_the_money(placed, log_forward))):
            deviation = point.volatility * math.sqrt(point.quote.maturity)
            if abs(math.log(point.place) - log_forward) <= FARTHEST_STRIKE * deviation:
                points.append(point)
            else:
                self.leave_out(point.quote, f"is over {FARTHEST_STRIKE} deviations from the forward")
        return self._without_stale(points, np.argsort([point.place for point in points]))

    def leave_out(self, quote: Quote, cause: str) -> None:
        cells = " to ".join(reprlib.repr(quote.row.cells.get(column, "")) for column in quote.columns)
        strike = f" at the strike {quote.label.number:g}" if quote.label.kind == "strike" else ""
        place = f"row {quote.row.line}, column {quote.columns[0]}"
        self.left_out.append(f"{place}, where {cells}{strike} {cause}")

    def _without_outsize(self, placed: list[tuple[float, Quote]]) -> list[tuple[float, Quote]]:
        """In a chain whose volatilities are plainly fractions, leave out those too large to be sure of."""
        if self._settings.percent is not None:
            return placed
        sizes = [_bare_size(quote) for _, quote in placed]
        live = [size for size in sizes if size >= MIN_VOLATILITY]
        if sum(size < _PLAINLY_A_FRACTION for size in live) < max(len(live) / 2, MIN_STRIKES):
            return placed
        kept = []
        for (strike, quote), size in zip(placed, sizes, strict=True):
            if size < values.BARE_VOLATILITY:
                kept.append((strike, quote))
            else:
                self.leave_out(quote, "is too large for a fraction, unless you give --no-percent")
        return kept

    def _with_volatilities(self, placed: list[tuple[float, Quote]]) -> list[Point]:
        points = []
        for place, quote in placed:
            if volatility := self.volatility(quote):
                points.append(Point(place, volatility, quote))
        return points

    def _without_stale(self, points: list[Point], order: NDArray[np.intp]) -> list[Point]:
        """The points that are not far from the median of their neighbours. `order` sorts them by strike."""
        if len(points) < MIN_STRIKES:
            return points
        along = np.pad([points[index].volatility for index in order], _NEIGHBOURS, mode="reflect")
        medians = np.median(sliding_window_view(along, 2 * _NEIGHBOURS + 1), axis=1)
        kept = []
        for point, median in zip(points, medians[np.argsort(order)], strict=True):
            if median / _STALE < point.volatility < median * _STALE:
                kept.append(point)
            else:
                self.leave_out(point.quote, f"is stale, beside quotes near {median:.1%}")
        return kept


def is_filled(quote: Quote) -> bool:
    """Whether every cell of the quote holds a value, and not a spreadsheet's error such as #DIV/0!."""
    row = quote.row
    if row.fault:
        raise row.error(row.fault)
    return all(column in row and not row.cells[column].startswith("#") for column in quote.columns)


def _bare_size(quote: Quote) -> float:
    """The largest number in the quote's cells that has no % sign, or 0."""
    row = quote.row
    bare = [column for column in quote.columns if column in row and values.is_number(row.cells[column])]
    return max((row.number(column) for column in bare), default=0.0)


def _out_of_the_money(placed: list[tuple[float, Quote]], log_forward: float) -> list[tuple[float, Quote]]:
    """Where a strike has both a call and a put, keep the one out of the money, which trades more."""

    def is_out(strike: float, quote: Quote) -> bool:
        return quote.option == ("call" if math.log(strike) >= log_forward else "put")

    served = {strike for strike, quote in placed if is_out(strike, quote) and is_filled(quote)}
    return [(strike, quote) for strike, quote in placed if strike not in served or is_out(strike, quote)]
