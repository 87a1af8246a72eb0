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
    for row in columns.table:
        if columns.down:
            yield from _quotes_down(row, columns)
            continue
        maturity = settings.years(row, columns.maturities)
        tenor = _tenor(row, columns)
        if columns.listed and not (columns.across and "atm" in row):
            label = _place(row, columns)
            for option, sides in columns.listed.items():
                yield Quote(row, sides, maturity, tenor, label, option or _option(row))
        else:
            for label, sides in columns.across.items():
                yield Quote(row, sides, maturity, tenor, label)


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
    """What the row's strike, moneyness or delta says."""
    column = row.first(*columns.places or ["strike"])
    if column in names_of("strike") and values.is_number(row.text(column)):
        return Label("strike", row.positive(column))
    label = headings.label(row.text(column), row.notation.decimal)
    if label is None or not label.has_place:
        raise row.error(f"{row.text(column)!r} is not a number, or a delta such as 25P", column)
    if label.kind in ("number", "percentage") and column in ("moneyness", "delta"):
        return label._replace(kind=column)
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
