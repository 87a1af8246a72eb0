"""Files of quotes."""

import functools
import os
import warnings
from collections.abc import Callable, Collection

from feh._files.market.columns import Columns
from feh._files.market.fits import holds_fits, parse_fits
from feh._files.market.headings import names_of
from feh._files.market.layouts import quotes_in
from feh._files.market.parsing import find_columns
from feh._files.market.settings import SOURCES, Settings, listed_option
from feh._files.market.smiles import SmileBuilder
from feh._files.tables import DateOrder, Day, Row, read_text, values
from feh._market import SurfaceFit
from feh._market.fits import quotes_of
from feh._market.quotes import SmileQuotes
from rcs._support.files import FileName


def read_quotes(
    path: FileName,
    *,
    encoding: str | None = None,
    spot: float | None = None,
    r: float | None = None,
    q: float | None = None,
    maturity: float | Day | None = None,
    percent: bool | None = None,
    percent_rates: bool | None = None,
    grid: str | None = None,
    valuation_date: Day | None = None,
    date_order: DateOrder | None = None,
) -> list[SmileQuotes]:
    """Read a file of implied volatilities: FX quotes, an option chain, or a grid.

    Parameters
    ----------
    path : str or path-like
        A CSV file in one of the layouts of docs/quote-files.md. A file of fits gives the quotes that they
        were fitted to, and `read_fits` gives its models.
    encoding : str, optional
        The code page of a file that is in neither Unicode nor Windows-1252.
    spot, r, q : float, optional
        The spot and the continuously compounded rates, for rows that lack them.
    maturity : float, str or date, optional
        The maturity of rows that lack one: years, a tenor such as "3M", or a date.
    percent, percent_rates : bool, optional
        Whether volatilities, and whether rates, are in per cent where they have no sign. By default they are
        fractions, and one that is too large for a fraction is refused.
    grid : {"call-delta", "put-delta", "strike", "moneyness"}, optional
        What the bare numbers along a grid are.
    valuation_date : date or str, optional
        The day from which dates are counted, Actual/365, unless a column gives it.
    date_order : {"dmy", "mdy"}, optional
        How to read 03/04/2027, unless another date in the file settles it.

    Returns
    -------
    list of FxQuotes, DeltaQuotes or StrikeQuotes
        One for each maturity, the shortest first.

    Raises
    ------
    ValueError
        If a cell is wrong or ambiguous. The message names its row and column, and any flag that settles it:
        the flag --percent-rates is the argument `percent_rates`, and so on.

    Warns
    -----
    UserWarning
        If a column or an argument is not used, a dead quote is left out, or a number may be meant otherwise.

    Examples
    --------
    >>> import pathlib, tempfile, feh
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "grid.csv")
    ...     _ = path.write_text("tenor,25P,ATM,25C\\n3M,7.4,7,7.1")
    ...     (smile,) = feh.read_quotes(path, spot=1.16, r=0.04, q=0.02, percent=True)
    >>> smile.maturity, smile.deltas, smile.volatilities
    (0.25, (-0.25, 0.5, 0.25), (0.074, 0.07, 0.071))
    """
    settings = Settings(
        spot=spot,
        r=r,
        q=q,
        maturity=maturity,
        percent=percent,
        percent_rates=percent_rates,
        grid=grid,
        valuation_date=valuation_date,
        date_order=date_order,
    )
    content = read_text(path, encoding)
    return parse_quotes(content, os.fsdecode(path), settings)


def parse_quotes(
    content: str, file: str, settings: Settings, *, spare: Collection[str] = ()
) -> list[SmileQuotes]:
    """The smiles in the text of a file. The `spare` settings have another use, and may go unused here."""
    given = [name for name in settings.given if name not in spare]
    if holds_fits(content):
        _warn_of_unused(file, given)
        fits = parse_fits(content, file)
        try:
            return [quotes_of(fit) for fit in (fits.smiles if isinstance(fits, SurfaceFit) else fits)]
        except ValueError as error:
            raise ValueError(f"{file} holds fits without their quotes, so call read_fits: {error}") from None

    columns = find_columns(content, file, settings)
    _refuse_several_markets(columns, settings)
    builder = SmileBuilder(list(quotes_in(columns, settings)), settings)
    builder.sieve.left_out += [f"row {row.line}, which holds only words" for row in columns.notes]
    smiles = builder.smiles()
    if not smiles:
        raise ValueError(
            f"{file} has no smile of three live quotes, after leaving out {builder.sieve.summary}"
        )
    if builder.sieve.left_out:
        warnings.warn(f"{file}: leaving out {builder.sieve.summary}", stacklevel=3)
    for doubt in builder.doubts:
        warnings.warn(f"{file}: {doubt}", stacklevel=3)
    columns.table.warn_of_ignored(columns.unread)
    _warn_of_unused(file, [name for name in given if _every_row_gives(name, columns)])
    return smiles


def _every_row_gives(name: str, columns: Columns) -> bool:
    if name == "maturity" and columns.down:
        return True
    sources = columns.maturities if name == "maturity" else SOURCES[name]
    return all(any(column in row for column in sources) for row in columns.rows)


def _warn_of_unused(file: str, names: list[str]) -> None:
    if names:
        warnings.warn(f"{file} gives {' and '.join(names)} itself, which outranks the argument", stacklevel=4)


def _refuse_several_markets(columns: Columns, settings: Settings) -> None:
    """Refuse a file of several underlyings or days, and one maturity that is given for several expiries."""
    table = columns.table
    for column in names_of("underlying"):
        _refuse_several(columns.rows, column, values.keyword)
    # Beside tenors, a column that is headed just "date" may hold their expiries.
    counts_from_it = any(row.is_date(column) for row in table for column in columns.maturities)
    if counts_from_it or table.headings.get("valuation_date", "").lower() != "date":
        dated = [row for row in columns.rows if row.is_date("valuation_date")]
        _refuse_several(dated, "valuation_date", functools.partial(_day, table.rows[0]))
    if settings.maturity is not None and not columns.maturities:
        expiries = {symbol["expiry"] for symbol in map(listed_option, table) if symbol}
        if len(expiries) > 1:
            raise ValueError(
                f"{table.file} has options of several expiries: give --valuation-date, not --maturity"
            )


def _refuse_several(rows: list[Row], column: str, meaning: Callable[[str], object]) -> None:
    """Refuse cells of `column` that differ in `meaning`."""
    by_cell = {row.cells[column]: row for row in reversed(rows) if column in row}
    distinct = {meaning(cell): row for cell, row in by_cell.items()}
    if len(distinct) > 1:
        first, second = sorted(distinct.values(), key=lambda row: row.line)[:2]
        differ = f"{second.cells[column]!r} differs from {first.cells[column]!r} in row {first.line}"
        raise second.error(f"{differ}: keep the quotes of one underlying on one day", column)


def _day(row: Row, text: str) -> object:
    """The day that `text` spells in the calendar of `row`, whatever its time. If unclear, the text itself."""
    try:
        return row.notation.calendar.date(text)
    except ValueError:
        return text.split()[0]
