"""Where the quotes of a table are: one on each row, across the rows of a grid, or down its columns."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from feh._files.market import headings
from feh._files.market.columns import Columns, Sides
from feh._files.market.headings import Label, names_of
from feh._files.market.settings import Settings, listed_option
from feh._files.tables import Row, values

_OPTIONS = {"c": "call", "call": "call", "calls": "call", "p": "put", "put": "put", "puts": "put"}


class Quote(NamedTuple):
    """One quoted number, which is in these `columns` of `row`. `option` is "call", "put" or ""."""

    row: Row
    columns: Sides
    maturity: float
    tenor: str
    label: Label
    option: str = ""


def quotes_in(columns: Columns, settings: Settings) -> Iterator[Quote]:
    """Every quote of a table, including those whose cells are empty."""
    for row, dated in zip(columns.rows, _dated_rows(columns), strict=True):
        if columns.down:
            yield from _quotes_down(row, columns)
            continue
        maturity = settings.years(dated, columns.maturities)
        tenor = _tenor(dated, columns)
        if columns.listed and not (columns.across and "atm" in row):
            label = _place(row, columns)
            for option, sides in columns.listed.items():
                yield Quote(row, sides, maturity, tenor, label, option or _option(row))
        else:
            for label, sides in columns.across.items():
                yield Quote(row, sides, maturity, tenor, label)


def _dated_rows(columns: Columns) -> list[Row]:
    """For each row, the one that gives its maturity.

    That is the row itself, unless a list writes each maturity only once, as merged cells are saved.
    """
    cells = [_first_text(row, columns.maturities) for row in columns.rows]
    written = [cell for cell in cells if cell]
    is_merged = columns.listed and cells and cells[0] and len(set(written)) == len(written)
    dated: list[Row] = []
    for row, cell in zip(columns.rows, cells, strict=True):
        dated.append(dated[-1] if is_merged and not cell else row)
    return dated


def _quotes_down(row: Row, columns: Columns) -> Iterator[Quote]:
    label = _place(row, columns)
    for name in columns.down:
        heading = columns.table.headings[name]
        try:
            maturity = row.years_until(heading)
        except ValueError as error:
            raise ValueError(f"{row.file}: the heading {heading!r} {error}") from None
        yield Quote(row, (name,), maturity, "" if values.is_number(heading) else heading, label)


def _place(row: Row, columns: Columns) -> Label:
    """What the row quotes, and where on the smile."""
    instrument = headings.label(_first_text(row, names_of("option")))
    if instrument and instrument.kind == "atm" and not any(name in row for name in names_of("strike")):
        return instrument
    if instrument and instrument.is_spread and "delta" in row:  # as RR in one cell and 25 in the next
        return instrument._replace(number=_position(row, "delta").number)
    return _position(row, row.first(*columns.places or ["strike"]))


def _position(row: Row, column: str) -> Label:
    """What a cell that holds a strike, a moneyness or a delta says."""
    if column in names_of("strike") and values.is_number(row.text(column)):
        # 3,800 is read by the file's decimal mark. If that is wrong, it is left out as far from the spot.
        return Label("strike", row.number(column, thousands=True))
    label = headings.label(row.text(column), row.notation.decimal)
    if label is None or not label.has_place:
        raise row.error(f"{row.text(column)!r} is not a number, or a delta such as 25P", column)
    if label.kind in ("number", "percentage") and column in (*names_of("moneyness"), "delta"):
        return label._replace(kind="delta" if column == "delta" else "moneyness")
    return label


def _tenor(row: Row, columns: Columns) -> str:
    """The label of the row's maturity: its tenor, or the words that begin it in a grid."""
    is_label = columns.maturities == columns.corner and not values.is_number(_first_text(row, columns.corner))
    return _first_text(row, columns.corner if is_label and columns.corner else names_of("tenor"))


def _option(row: Row) -> str:
    """Whether the row quotes a "call" or a "put", or "" if it does not say."""
    symbol = listed_option(row)
    stated = _first_text(row, names_of("option")) or (symbol["option"] if symbol else "")
    return _OPTIONS.get(values.keyword(stated), "")


def _first_text(row: Row, columns: Iterable[str]) -> str:
    return next((row.text(column) for column in columns if column in row), "")
