"""From the quotes of a table to a smile for each maturity."""

import functools
import math
import statistics
from collections.abc import Callable, Sequence

from feh._files.market import grids
from feh._files.market.conventions import stated_conventions
from feh._files.market.headings import FX_DELTAS, Label, doubt_about_sides
from feh._files.market.layouts import Quote
from feh._files.market.settings import MARKET_COLUMNS, Market, Settings
from feh._files.market.sieve import Sieve, is_filled
from feh._files.tables import Row, values
from feh._market.fits import named
from feh._market.quotes import MIN_STRIKES, DeltaQuotes, FxQuotes, SmileQuotes, StrikeQuotes

# The share by which each may differ between the rows of a maturity. The spot moves while a chain is recorded.
_DRIFT = Market(spot=1e-3, r=1e-9, q=1e-9)
# Few markets that are quoted by delta have a volatility of 60%, and a pegged currency has one of 0.6%.
_BARE_BESIDE_DELTAS = 0.6


class SmileBuilder:
    """Builds the smiles of one file. Its `sieve` tells what is left out, and `doubts` what is assumed."""

    def __init__(self, quotes: Sequence[Quote], settings: Settings) -> None:
        self.sieve = Sieve(settings)
        self._high: tuple[Row, str] | None = None  # the first cell that may be in per cent with no sign
        self._axis: grids.Axis | None = None
        self._quotes = quotes
        self._settings = settings

    def smiles(self) -> list[SmileQuotes]:
        """One smile for each maturity that has enough live quotes, the shortest first."""
        by_maturity: dict[float, list[Quote]] = {}
        for quote in self._quotes:
            by_maturity.setdefault(quote.maturity, []).append(quote)
        smiles = [self._smile(by_maturity[maturity]) for maturity in sorted(by_maturity)]
        return [smile for smile in smiles if smile]

    @property
    def doubts(self) -> list[str]:
        """Words for each reading of the file that its author may not have meant."""
        doubts = [self._axis.doubt] if self._axis and self._axis.doubt else []
        if self._high:
            row, column = self._high
            volatility = self._settings.volatility(row, column)
            reading = f"{row.cells[column]!r} in row {row.line} is read as a volatility of {volatility:.0%}"
            doubts.append(f"{reading}: give --percent or --no-percent to settle it")
        return doubts

    def _note_if_high(self, quote: Quote, volatility: float) -> None:
        """Keep the first smile by delta whose lowest `volatility` may be in per cent with no sign."""
        column = quote.columns[0]
        is_bare = self._settings.percent is None and values.is_number(quote.row.cells[column])
        if is_bare and volatility >= _BARE_BESIDE_DELTAS:
            self._high = self._high or (quote.row, column)

    def _smile(self, quotes: list[Quote]) -> SmileQuotes | None:
        first = quotes[0]
        maturity = f"the {named(first.maturity, first.tenor)} of row {first.row.line}"
        if first.maturity <= 0:
            self.sieve.left_out.append(f"{maturity}, which has expired")
            return None
        _refuse_repeats(quotes)
        market = self._market(quotes)
        is_fx = any(quote.label.is_spread for quote in quotes)
        build = self._fx_smile(quotes) if is_fx else self._point_smile(quotes, market)
        if build is None:
            self.sieve.left_out.append(f"{maturity}, which has fewer than {MIN_STRIKES} different quotes")
            return None
        try:
            return build(maturity=first.maturity, tenor=first.tenor, **market._asdict())
        except ValueError as error:
            raise first.row.error(f"at maturity {first.maturity:g}, {error}") from None

    def _market(self, quotes: list[Quote]) -> Market:
        """The market on which the rows of one maturity agree."""
        by_cells: dict[tuple[str | None, ...], Row] = {}  # a chain repeats them in every row
        for quote in quotes:
            by_cells.setdefault(tuple(map(quote.row.cells.get, MARKET_COLUMNS)), quote.row)
        rows = list(by_cells.values())
        markets = [self._settings.market(row, quotes[0].maturity) for row in rows]
        for row, market in zip(rows, markets, strict=True):
            for name, value, first, drift in zip(Market._fields, market, markets[0], _DRIFT, strict=True):
                if not math.isclose(value, first, rel_tol=drift, abs_tol=1e-12):
                    other = f"{first:.10g} in row {rows[0].line}, which has the same maturity"
                    raise row.error(f"{name} is {value:.10g} here but {other}")
        return markets[0]._replace(spot=statistics.median(market.spot for market in markets))

    def _fx_smile(self, quotes: list[Quote]) -> Callable[..., SmileQuotes] | None:
        """`FxQuotes`, given all but its market."""
        for quote in quotes:
            if not quote.label.is_fx_quote:
                self.sieve.leave_out(quote, "is not at the money, or a spread at 25 or 10 delta")
        by_label = {quote.label: quote for quote in quotes}
        atm = self.sieve.volatility(by_label[Label("atm")]) if Label("atm") in by_label else None
        if atm is None:
            return None
        self._note_if_high(by_label[Label("atm")], atm)
        spreads: dict[str, float] = {}
        for delta in FX_DELTAS:
            pair = {f"{kind}{delta}": by_label.get(Label(kind, delta)) for kind in ("rr", "bf")}
            live = {name: quote for name, quote in pair.items() if quote and is_filled(quote)}
            if len(live) == len(pair):
                spreads |= {name: self.sieve.spread(quote, atm) for name, quote in live.items()}
            elif live or (delta == 25 and any(pair.values())):  # a row need not have the 10-delta wings
                wings = f"the {delta}-delta wings of row {quotes[0].row.line}"
                dead = " or ".join(name for name in pair if name not in live)
                self.sieve.left_out.append(f"{wings}, which has no {dead}")
        build: Callable[..., SmileQuotes] = FxQuotes
        conventions = _conventions(quotes, "delta", "atm", "butterfly")
        return functools.partial(build, atm=atm, **spreads, **conventions) if spreads else None

    def _point_smile(self, quotes: list[Quote], market: Market) -> Callable[..., SmileQuotes] | None:
        """`DeltaQuotes` or `StrikeQuotes`, given all but its market."""
        self._axis = self._axis or grids.axis_of(self._quotes, market.spot, self._settings.grid)
        placed = [(grids.place_of(quote, self._axis.name, market.spot), quote) for quote in quotes]
        if self._axis.is_delta:
            points = self.sieve.by_delta(placed)
        else:
            log_forward = math.log(market.spot) + (market.r - market.q) * quotes[0].maturity
            points = self.sieve.by_strike(placed, log_forward)
        places = [point.place for point in points]
        volatilities = [point.volatility for point in points]
        if len(set(places)) < MIN_STRIKES:
            return None
        if self._axis.is_delta:
            lowest = min(points, key=lambda point: point.volatility)
            self._note_if_high(lowest.quote, lowest.volatility)
            conventions = _conventions(quotes, "delta", "atm")
            build: Callable[..., SmileQuotes] = DeltaQuotes
            return functools.partial(build, deltas=places, volatilities=volatilities, **conventions)
        return functools.partial(StrikeQuotes, strikes=places, volatilities=volatilities)


def _conventions(quotes: list[Quote], *names: str) -> dict[str, str]:
    """The fields of a smile for those of the conventions `names` that its quotes state."""
    stated = stated_conventions(quotes)
    return {f"{name}_convention": stated[name] for name in names if name in stated}


def _refuse_repeats(quotes: list[Quote]) -> None:
    """Refuse two rows that each give the whole smile of one maturity. A chain may repeat a strike."""
    first = quotes[0]
    has_chain = any(quote.label.kind == "strike" for quote in quotes)
    seen = set()
    for quote in quotes:
        is_repeated = quote.label.kind != "strike" and (quote.label, quote.option) in seen
        if is_repeated or (has_chain and quote.label.is_spread):
            repeat = f"maturity {quote.maturity:g} is already quoted in row {first.row.line}"
            raise quote.row.error(
                doubt_about_sides(each.label for each in quotes if not each.option) or repeat
            )
        seen.add((quote.label, quote.option))
