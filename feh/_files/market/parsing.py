"""From the text of a quote file to its columns."""

import contextlib
import functools

from feh._files.market import headings
from feh._files.market.columns import Columns
from feh._files.market.settings import Settings
from feh._files.market.stacked import unstacked
from feh._files.tables import parse_table
from feh._files.tables.header import LONGEST_HEADING, MAX_COLUMNS, SEPARATORS, Synonyms, first_lines
from feh._files.tables.records import record_at

_WHAT_IS_NEEDED = (
    "it needs the columns atm, rr25 and bf25, or strike and volatility, or a grid with headings such as "
    "25P, ATM and 25C. Prices must be turned into implied volatilities first"
)


def find_columns(content: str, file: str, settings: Settings) -> Columns:
    """The columns of a quote file."""
    table = unstacked(content)
    try:
        return _find_columns(table, headings.synonyms(content), file, settings)
    except ValueError:
        _refuse_unmarked_sides(table, file)
        raise


def _find_columns(content: str, synonyms: Synonyms, file: str, settings: Settings) -> Columns:
    """Seek the header among known words first.

    Only if those leave the quotes or their maturities unexplained is the file taken for a grid, whose
    headings may be anything.
    """
    parse = functools.partial(
        parse_table,
        content,
        file,
        synonyms,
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


def _refuse_unmarked_sides(content: str, file: str) -> None:
    """Refuse a header such as 10,25,ATM,25,10. Its repeated headings keep it from being found as one."""
    head = first_lines(content)
    for line in range(1, len(head) + 1):
        for separator in SEPARATORS:
            cells = record_at(head, line, separator).cells[:MAX_COLUMNS]
            labels = (headings.label(cell) for cell in cells if len(cell) <= LONGEST_HEADING)
            if doubt := headings.doubt_about_sides(labels):
                raise ValueError(f"{file}, row {line}: {doubt}") from None
