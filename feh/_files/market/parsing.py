"""From the text of a quote file to its columns."""

import contextlib
import functools

from feh._files.market import headings
from feh._files.market.columns import Columns
from feh._files.market.settings import Settings
from feh._files.market.stacked import unstacked
from feh._files.tables import parse_table

_WHAT_IS_NEEDED = (
    "it needs the columns atm, rr25 and bf25, or strike and volatility, or a grid with headings such as "
    "25P, ATM and 25C. Prices must be turned into implied volatilities first"
)


def find_columns(content: str, file: str, settings: Settings) -> Columns:
    """The columns of a quote file.

    Its header is sought among known words first. Only if those leave the quotes or their maturities
    unexplained is it taken for a grid, whose headings may be anything.
    """
    parse = functools.partial(
        parse_table,
        unstacked(content),
        file,
        headings.synonyms(content),
        text=headings.TEXT,
        paired=("volatility", "delta"),
        valuation_date=settings.valuation_date,
        date_order=settings.date_order,
    )

    def as_grid() -> Columns | None:
        with contextlib.suppress(ValueError):
            grid = Columns(parse(recognise=headings.recognise_anything))
            return grid if grid.has_quotes else None
        return None

    try:
        columns = Columns(parse(recognise=headings.recognise_words))
    except ValueError:
        if grid := as_grid():
            return grid
        raise
    if not columns.has_quotes:
        if grid := as_grid():
            return grid
        raise ValueError(f"{file} has no smiles: {_WHAT_IS_NEEDED}")
    if columns.across and not columns.maturities and settings.maturity is None:
        grid = as_grid()
        return grid if grid and grid.has_times_in_corner else columns
    return columns
