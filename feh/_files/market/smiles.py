"""From the quotes of a table to a smile for each maturity. Dead quotes are named, and left out."""

import math
import reprlib
import statistics
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from feh._files.market import grids
from feh._files.market.headings import Label
from feh._files.market.layouts import Quote
from feh._files.market.settings import Market, Settings
from feh._laws.limits import MAX_SIGMA
from feh._market.matching import FARTHEST_STRIKE
from feh._market.quotes import MIN_STRIKES, MIN_VOLATILITY, DeltaQuotes, FxQuotes, SmileQuotes, StrikeQuotes

_STALE = 5  # no smile moves by this factor between neighbouring quotes
_SPOT_DRIFT = 1e-3  # the share by which the spot may move while a chain is being recorded


class _Point(NamedTuple):
    """A live quote, with its strike or delta and its volatility."""

    place: float
    volatility: float
    quote: Quote


class SmileBuilder:
    """Builds the smiles of one file, and notes in `left_out` what it does not use, with the cause."""

    def __init__(self, quotes: Sequence[Quote], settings: Settings) -> None:
        self.left_out: list[str] = []
        self._quotes = quotes
        self._settings = settings
        self._axis = ""

    def smiles(self) -> list[SmileQuotes]:
        """One smile for each maturity that has enough live quotes, the shortest first."""
        by_maturity: dict[float, list[Quote]] = {}
        for quote in self._quotes:
            by_maturity.setdefault(quote.maturity, []).append(quote)
        smiles = [self._smile(by_maturity[maturity]) for maturity in sorted(by_maturity)]
        return [smile for smile in smiles if smile]

    def _smile(self, quotes: list[Quote]) -> SmileQuotes | None:
        first = quotes[0]
        if first.maturity <= 0:
            self.left_out.append(f"the maturity of row {first.row.line}, which has expired")
            return None
        _refuse_repeats(quotes)
        market = self._market(quotes)
        is_fx = any(quote.label.kind in ("rr", "bf") for quote in quotes)
        smile = self._fx_smile(quotes, market) if is_fx else self._point_smile(quotes, market)
        if smile is None:
            maturity = first.tenor or format(first.maturity, "g")
            self.left_out.append(f"the maturity {maturity} of row {first.row.line}, which has too few quotes")
        return smile

    def _market(self, quotes: list[Quote]) -> Market:
        """The market on which the rows of one maturity agree."""
        rows = list({quote.row.line: quote.row for quote in quotes}.values())
        markets = [self._settings.market(row, quotes[0].maturity) for row in rows]
        for row, market in zip(rows, markets, strict=True):
            for name, value, first in zip(Market._fields, market, markets[0], strict=True):
                if not math.isclose(
                    value, first, rel_tol=_SPOT_DRIFT if name == "spot" else 1e-9, abs_tol=1e-12
                ):
                    other = f"{first:.10g} in row {rows[0].line}, which has the same maturity"
                    raise row.error(f"{name} is {value:.10g} here but {other}")
        return markets[0]._replace(spot=statistics.median(market.spot for market in markets))

    def _fx_smile(self, quotes: list[Quote], market: Market) -> SmileQuotes | None:
        by_label = {quote.label: quote for quote in quotes}
        atm = self._volatility(by_label[Label("atm")]) if Label("atm") in by_label else None
        if atm is None:
            return None
        spreads = {}
        for delta in 25, 10:
            pair = {f"{kind}{delta}": by_label.get(Label(kind, delta)) for kind in ("rr", "bf")}
            # A bare risk reversal or butterfly as large as the volatility itself is a percentage.
            live = {
                name: self._mid(quote, bare=atm)
                for name, quote in pair.items()
                if quote and _is_filled(quote)
            }
            if len(live) == len(pair):
                spreads |= live
            elif live or (delta == 25 and any(pair.values())):
                dead = " or ".join(name for name in pair if name not in live)
                self.left_out.append(
                    f"the {delta}-delta wings of row {quotes[0].row.line}, which has no {dead}"
                )
        return _built(FxQuotes, quotes[0], market, atm=atm, **spreads) if spreads else None

    def _point_smile(self, quotes: list[Quote], market: Market) -> SmileQuotes | None:
        """A smile by strike or by delta."""
        first = quotes[0]
        self._axis = self._axis or grids.axis_of(self._quotes, market.spot, self._settings.grid)
        placed = [(grids.place_of(quote, self._axis, market.spot), quote) for quote in quotes]
        by_delta = self._axis.endswith("delta")
        forward = market.spot * math.exp(min((market.r - market.q) * first.maturity, 400))
        points = []
        for place, quote in placed if by_delta else _out_of_the_money(placed, forward):
            volatility = self._volatility(quote)
            if volatility is None:
                continue
            reach = FARTHEST_STRIKE * volatility * math.sqrt(first.maturity)
            if by_delta or forward * math.exp(-reach) <= place <= forward * math.exp(reach):
                points.append(_Point(place, volatility, quote))
            else:
                self._leave_out(quote, f"puts the strike {place:g} over {FARTHEST_STRIKE} deviations away")
        points = self._without_stale(points, by_delta)
        places = [point.place for point in points]
        volatilities = [point.volatility for point in points]
        if len(set(places)) < MIN_STRIKES:
            return None
        if by_delta:
            return _built(DeltaQuotes, first, market, deltas=places, volatilities=volatilities)
        return _built(StrikeQuotes, first, market, strikes=places, volatilities=volatilities)

    def _without_stale(self, points: list[_Point], by_delta: bool) -> list[_Point]:
        """The points that are not far from the median of the five nearest, in their own order."""
        if len(points) < MIN_STRIKES:
            return points
        order = np.argsort([-point.place % 1 if by_delta else point.place for point in points])
        along = np.pad([points[index].volatility for index in order], 2, mode="reflect")
        medians = np.median(np.lib.stride_tricks.sliding_window_view(along, 5), axis=1)
        kept = []
        for point, median in zip(points, medians[np.argsort(order)], strict=True):
            if median / _STALE < point.volatility < median * _STALE:
                kept.append(point)
            else:
                self._leave_out(point.quote, f"is stale, beside quotes near {median:.1%}")
        return kept

    def _volatility(self, quote: Quote) -> float | None:
        """The quote's volatility, or None if it is dead."""
        if not _is_filled(quote):
            self._leave_out(quote, "is empty")
            return None
        sides = [self._settings.volatility(quote.row, column) for column in quote.columns]
        if min(sides) < MIN_VOLATILITY or max(sides) > MAX_SIGMA:
            self._leave_out(quote, "is no volatility")
            return None
        return statistics.fmean(sides)

    def _mid(self, quote: Quote, bare: float) -> float:
        return statistics.fmean(
            self._settings.volatility(quote.row, column, bare) for column in quote.columns
        )

    def _leave_out(self, quote: Quote, cause: str) -> None:
        cells = " to ".join(reprlib.repr(quote.row.cells.get(column, "")) for column in quote.columns)
        strike = f" at the strike {quote.label.number:g}" if quote.label.kind == "strike" else ""
        self.left_out.append(
            f"row {quote.row.line}, column {quote.columns[0]}, where {cells}{strike} {cause}"
        )


def _is_filled(quote: Quote) -> bool:
    """Whether every cell of the quote holds a value, and not a spreadsheet's error such as #DIV/0!."""
    if quote.row.fault:
        raise quote.row.error(quote.row.fault)
    return all(
        column in quote.row and not quote.row.cells[column].startswith("#") for column in quote.columns
    )


def _out_of_the_money(placed: list[tuple[float, Quote]], forward: float) -> list[tuple[float, Quote]]:
    """Where a strike has both a call and a put, keep the one out of the money, which trades more."""
    wanted = {(strike, "call" if strike >= forward else "put") for strike, _ in placed}
    served = {strike for strike, quote in placed if (strike, quote.option) in wanted and _is_filled(quote)}
    return [
        (strike, quote)
        for strike, quote in placed
        if strike not in served or (strike, quote.option) in wanted
    ]


def _refuse_repeats(quotes: list[Quote]) -> None:
    """Refuse two rows that each give the whole smile of one maturity. A chain may repeat a strike."""
    first = quotes[0]
    seen = set()
    for quote in quotes:
        is_mixed = (quote.label.kind == "strike") != (
            first.label.kind == "strike"
        ) and "atm" in quote.columns + first.columns
        if is_mixed or (quote.label.kind != "strike" and (quote.label, quote.option) in seen):
            raise quote.row.error(f"maturity {quote.maturity:g} is already quoted in row {first.row.line}")
        seen.add((quote.label, quote.option))


def _built(kind: type[SmileQuotes], first: Quote, market: Market, **quotes: object) -> SmileQuotes:
    try:
        return kind(maturity=first.maturity, tenor=first.tenor, **market._asdict(), **quotes)
    except ValueError as error:
        raise first.row.error(f"at maturity {first.maturity:g}, {error}") from None
