"""From a file to rows, whatever its separator, decimal mark, order of columns and spelling of dates."""

import re
import reprlib
import warnings
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass

from feh._files.tables import dates, units, values
from feh._files.tables.dates import DateOrder, Day
from feh._files.tables.header import Column, Header, Recogniser, Synonyms, Vocabulary, find_header, with_units
from feh._files.tables.records import Record, overflow, records_from, split_lines
from feh._files.tables.rows import VALUATION_DATE, Notation, Row

_VALUATION_DATE_SYNONYMS = "valuation", "val date", "as of", "as of date", "pricing date", "today", "cob date"
_TOTAL = re.compile(r"(sub-?)?totals?\b.*|.*\s(sub-?)?totals?:?|(sum|summe|gesamt|average):?", re.IGNORECASE)


@dataclass(frozen=True)
class Table:
    """The `rows` of a `file`, and its `columns` from left to right."""

    file: str
    columns: list[Column]
    rows: list[Row]

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    @property
    def headings(self) -> dict[str, str]:
        """The heading of each known column as it is written, by the column's standard name."""
        return {column.name: column.heading for column in self.columns if column.name}

    @property
    def unknown(self) -> list[str]:
        """The headings that name no known column."""
        return [column.heading for column in self.columns if column.heading and not column.name]

    def warn_of_ignored(self, headings: Sequence[str]) -> None:
        """Say that these columns are not read. One of them may be a misspelt term."""
        if headings:
            listed = ", ".join(reprlib.repr(heading) for heading in headings)
            warnings.warn(f"{self.file}: ignoring the unknown columns [{listed}]", stacklevel=4)


def parse_table(
    content: str,
    file: str,
    columns: Synonyms,
    *,
    text: Collection[str] = (),
    recognise: Recogniser | None = None,
    paired: Collection[str] = (),
    ignore: Collection[str] | None = None,
    valuation_date: Day | None = None,
    date_order: DateOrder | None = None,
) -> Table:
    """Read a table from delimited text.

    Parameters
    ----------
    content, file
        The text, and the name that messages give it.
    columns
        The standard name of each column, with its synonyms. Any table may also have a valuation date.
    text
        The columns that hold words, and so have no say in the decimal mark.
    recognise
        Gives the standard name of a heading that is not among `columns`, or None.
    paired
        Columns that may come twice, as on the two sides of an option chain. The second is "second <name>".
    ignore
        Headings whose columns are passed over in silence, or None if the user has no way to name any.
    valuation_date, date_order
        The day from which dates are counted, and whether 03/04/2027 is "dmy" or "mdy".
    """
    calendar = dates.stated_calendar(valuation_date, date_order)
    synonyms = {**columns, VALUATION_DATE: (*_VALUATION_DATE_SYNONYMS, *columns.get(VALUATION_DATE, ()))}
    lines = split_lines(content, file)
    header = find_header(lines, file, Vocabulary(synonyms, text, recognise, paired, ignore))
    header, records = _body(lines, header, file, text)
    if not records:
        raise ValueError(f"{file} has no rows under its header in row {header.record.line}")

    numeric = {column.name for column in header.columns if column.name and column.name not in text}
    notation = Notation(
        decimal=_decimal_mark(_cells_under(numeric, header, records), header.separator),
        calendar=calendar.settled_by(cell for record in (header.record, *records) for cell in record.cells),
        valuation_dates=frozenset(_cells_under({VALUATION_DATE}, header, records)),
        units=_units_of_filled_columns(header, records),
    )
    rows = [_row(record, header, file, notation) for record in records]
    return Table(file, header.columns, rows)


def _body(lines: list[str], header: Header, file: str, text: Collection[str]) -> tuple[Header, list[Record]]:
    """The records of data, and the header with the units that a row beneath it may give."""
    records = list(records_from(lines, header.record.last_line + 1, header.separator))
    not_data = [header.record.cells]  # each page of a report may repeat these
    if records and (fuller := with_units(header, records[0], file, text)):
        header = fuller
        not_data.append(records[0].cells)
    filled = [record for record in records if not all(map(values.is_blank, record.cells))]
    data = [record for record in filled if record.cells not in not_data]
    return header, [record for record in data if not _is_total(record, header, text)]


def _is_total(record: Record, header: Header, text: Collection[str]) -> bool:
    """Whether `record` sums up others: it begins with a word such as Total, and has no other words.

    A trade named Total has a type as well, and a quote on that company fills every known column.
    """
    label = next(cell for cell in record.cells if cell)
    if not _TOTAL.fullmatch(label):
        return False
    cells = dict(zip((column.name for column in header.columns), record.cells, strict=False))
    known = {column.name: cells.get(column.name, "") for column in header.columns if column.name}
    filled = {name for name, cell in known.items() if cell != label and not values.is_blank(cell)}
    return filled.isdisjoint(text) and len(filled) < len(known)


def _cells_under(names: Collection[str], header: Header, records: Iterable[Record]) -> set[str]:
    return {
        cell
        for record in records
        for column, cell in zip(header.columns, record.cells, strict=False)
        if column.name in names and not values.is_blank(cell)
    }


def _units_of_filled_columns(header: Header, records: Sequence[Record]) -> dict[str, str]:
    filled = {index for record in records for index, cell in enumerate(record.cells) if cell}
    return {column.name: column.unit for index, column in enumerate(header.columns) if index in filled}


def _decimal_mark(cells: Collection[str], separator: str) -> str:
    """The mark on which all the cells that show one agree, or "" if it cannot be told."""
    shown = {values.decimal_marks(units.split_money(cell)[0]) for cell in cells} & {".", ","}
    if len(shown) == 1:
        return shown.pop()
    return "." if separator == "," and not shown else ""


def _row(record: Record, header: Header, file: str, notation: Notation) -> Row:
    cells = {}
    others = {}
    for column, cell in zip(header.columns, record.cells, strict=False):
        if cell and column.name:
            cells[column.name] = cell + column.suffix if column.suffix and values.is_number(cell) else cell
        elif column.heading and not values.is_blank(cell):
            others[column.heading] = cell
    fault = overflow(record.cells, len(header.record.cells), header.separator)
    return Row(file, record.line, cells, others, notation, fault)
