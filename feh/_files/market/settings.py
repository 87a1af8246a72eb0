"""What the caller says about a quote file, and the market and volatilities that a row then gives."""

import math
import re
import reprlib
from dataclasses import dataclass
from typing import NamedTuple

from feh._files.market.headings import names_of
from feh._files.tables import DateOrder, Day, Row, units, values
from feh._laws.limits import MAX_RATE
from rcs._support import checks

GRIDS = "call-delta", "put-delta", "strike", "moneyness"

# The columns that may give each part of the market, the most trusted first. A discount factor or a forward,
# being free of conventions, outranks a rate. A standard name outranks a vendor's.
SOURCES = {
    "maturity": [*names_of("maturity"), *names_of("tenor")],
    "spot": names_of("spot"),
    "r": ["df_domestic", "r", *names_of("df_domestic"), *names_of("r")],
    "q": ["df_foreign", "forward", "q", *names_of("df_foreign"), *names_of("forward"), *names_of("q")],
}
MARKET_COLUMNS = [column for columns in SOURCES.values() for column in columns]

# Where volatilities are in per cent with no sign, a rate such as 0.25 may well be too.
_BARE_RATE_BESIDE_PERCENTAGES = 0.2
# The Options Clearing Corporation's symbol, as in SPY270319C00500000: root, expiry, call or put, and strike.
_SYMBOL = re.compile(r"[\w. ]{1,6}(?P<expiry>\d{6})(?P<option>[CP])\d{8}")


class Market(NamedTuple):
    """The spot and the two rates, continuously compounded, at one maturity."""

    spot: float
    r: float
    q: float


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The arguments of `read_quotes` that bear on the meaning of a file."""

    spot: float | None = None
    r: float | None = None
    q: float | None = None
    maturity: float | Day | None = None
    percent: bool | None = None
    percent_rates: bool | None = None
    grid: str | None = None
    valuation_date: Day | None = None
    date_order: DateOrder | None = None

    def __post_init__(self) -> None:
        for name in self.given:
            value = getattr(self, name)
            if name in ("r", "q"):
                checks.real(name, value, -MAX_RATE, MAX_RATE)
            elif name == "spot" or not isinstance(value, Day):
                checks.positive(name, value)
        for name in "percent", "percent_rates":
            if getattr(self, name) is not None:
                checks.flag(name, getattr(self, name))
        if self.grid is not None:
            checks.choice("grid", self.grid, GRIDS)

    @property
    def given(self) -> list[str]:
        """The parts of the market that the caller gave, for rows that lack them."""
        return [name for name in SOURCES if getattr(self, name) is not None]

    def years(self, row: Row, columns: list[str]) -> float:
        """The maturity of `row`, from the first of `columns` that it fills. A past date is negative."""
        filled = [column for column in columns if column in row]
        if not filled:
            return self._years_without_column(row)
        has_today = self.valuation_date is not None or row.notation.valuation_dates
        usable = [column for column in filled if has_today or not row.is_date(column)]
        return row.parsed((usable or filled)[0], row.years_until)

    def market(self, row: Row, maturity: float) -> Market:
        """The spot and the rates of `row`."""
        if missing := [name for name in Market._fields if name not in self.given and not _source(name, row)]:
            raise _lack_of(missing, row)
        spot_column = _source("spot", row)
        spot = row.positive(spot_column) if spot_column else self._argument("spot")
        r = self._rate("r", row, maturity)
        foreign = _source("q", row)
        if foreign in names_of("forward"):
            return Market(spot, r, r - (math.log(row.positive(foreign)) - math.log(spot)) / maturity)
        return Market(spot, r, self._rate("q", row, maturity))

    def volatility(self, row: Row, column: str, bare: float = values.BARE_VOLATILITY) -> float:
        """A volatility or a spread of two. With no sign and no setting, it is refused from `bare` up."""
        return _fraction(row, column, bare, self.percent, "percent")

    def _rate(self, name: str, row: Row, maturity: float) -> float:
        column = _source(name, row)
        if not column:
            return self._argument(name)
        if column not in names_of(name):
            return -math.log(row.positive(column)) / maturity
        bare = _BARE_RATE_BESIDE_PERCENTAGES if self.percent else values.BARE_RATE
        return _fraction(row, column, bare, self.percent_rates, "percent-rates")

    def _years_without_column(self, row: Row) -> float:
        """The maturity in the row's symbol, or else the caller's."""
        symbol = listed_option(row)
        if symbol and self.maturity is None:
            maturity = f"20{symbol['expiry']}"
        elif isinstance(self.maturity, Day):
            maturity = str(self.maturity)
        elif self.maturity is None:
            raise _lack_of(["maturity"], row)
        else:
            return float(self.maturity)
        try:
            return row.years_until(maturity)
        except ValueError as error:
            raise row.error(f"the maturity {reprlib.repr(maturity)} {error}") from None

    def _argument(self, name: str) -> float:
        return float(getattr(self, name))


def listed_option(row: Row) -> re.Match[str] | None:
    """The `expiry` and the `option` in the symbol of an option that is listed in the United States."""
    symbols = (_SYMBOL.fullmatch(row.cells.get(column, "")) for column in names_of("contract"))
    return next(filter(None, symbols), None)


def _lack_of(names: list[str], row: Row) -> ValueError:
    """The error for a row that lacks these parts of the market. An unknown column may be meant for one."""
    flags = " and ".join(f"--{name}" for name in names)
    message = f"a value is needed in column {' and '.join(names)}, or from {flags}"
    if row.others:
        message += f". The unknown columns are {reprlib.repr(list(row.others))}"
    if "r" in names and any(map(units.currencies, row.others)):
        message += ": head the domestic rate r and the foreign rate q, or name the pair in a title"
    return row.error(row.fault or message)


def _source(name: str, row: Row) -> str:
    """The column from which `row` gives this part of the market, or ""."""
    return next((column for column in SOURCES[name] if column in row), "")


def _fraction(row: Row, column: str, bare: float, percent: bool | None, flag: str) -> float:
    remedy = f"write the % sign, or give --{flag} or --no-{flag}"
    limit = bare if percent is None else math.inf
    return row.fraction(column, bare=limit, percent=bool(percent), remedy=remedy)
