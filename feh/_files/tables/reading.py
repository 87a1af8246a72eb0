"""From a file to rows: its encoding, separator, header and decimal mark are all detected here."""

import codecs
import csv
import io
import os
import re
import reprlib
import unicodedata
import warnings
from collections.abc import Collection, Iterator, Mapping
from itertools import pairwise

from feh._files.tables import values
from feh._files.tables.rows import Row
from rcs._support import checks

MAX_BYTES = 10_000_000
MAX_LINES = 100_000
MAX_LINE_LENGTH = 10_000

_SEPARATORS = ",;\t|"
_LINES_BEFORE_HEADER = 100
_LINES_IN_ROW = 20  # a quoted cell may hold line breaks
_MARKS = {  # UTF-32 comes first, since its mark begins with that of UTF-16
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_WORKBOOKS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_UNIT = re.compile(r"[(\[] *(in )?(years?|yrs?|y|percent|pct|%) *[)\]]$|[ _](years|pct)$", re.IGNORECASE)
_COMMENT = re.compile(r'"?#\s|```')  # a table copied from Markdown brings its fence along
_PERCENT = re.compile(r"%|percent|pct", re.IGNORECASE)

File = str | os.PathLike[str]


def read_table(
    path: File, columns: Mapping[str, Collection[str]], *, text: Collection[str], encoding: str | None
) -> list[Row]:
    """Read the `columns`, given as standard names with their synonyms. Those in `text` hold no numbers."""
    checks.instance("path", path, str | os.PathLike, "the name of a file")
    file = os.fsdecode(path)
    lines = _lines(file, encoding)
    names = {values.keyword(alias): name for name, aliases in columns.items() for alias in (name, *aliases)}
    top, separator = _find_header(file, lines, names)
    header = _split(lines[top], separator)
    known = [_standard_name(heading, names) for heading in header]
    for name in columns:
        if known.count(name) > 1:
            twins = " and ".join(repr(heading) for heading, n in zip(header, known, strict=True) if n == name)
            raise ValueError(f"{file}, row {top + 1}: {twins} both name the column {name}")

    records = []
    for line, cells in _records(lines, top + 1, separator):
        if any(cells) and cells != header:
            filled = {
                name: cell + "%" if _PERCENT.search(heading) and "%" not in cell else cell
                for name, heading, cell in zip(known, header, cells, strict=False)
                if name and cell
            }
            records.append((line, filled, _overflow(cells, len(header), separator)))
    if not records:
        raise ValueError(f"{file} has no rows under its header in row {top + 1}")

    numbers = {cell for _, filled, _ in records for name, cell in filled.items() if name not in text}
    decimal = _decimal_mark(numbers, separator)
    if unknown := [heading for heading, name in zip(header, known, strict=True) if heading and not name]:
        # It may be a misspelt term, whose loss would change the result.
        warnings.warn(f"{file}: ignoring the unknown columns {reprlib.repr(unknown)}", stacklevel=3)
    return [Row(file, line, filled, decimal, fault) for line, filled, fault in records]


def _lines(file: str, encoding: str | None) -> list[str]:
    """The lines of the file. A byte that does not decode is an error only in a cell that is read."""
    with open(file, "rb") as stream:
        data = stream.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise ValueError(f"{file} is larger than the limit of {MAX_BYTES // 10**6} MB")
    if data.startswith(_WORKBOOKS):
        raise ValueError(f"{file} is a workbook or an archive: save the sheet as CSV")
    try:
        content = data.decode(_encoding(data, encoding), errors="replace")
    except (LookupError, TypeError, ValueError):
        raise ValueError(f"encoding must name a text encoding, got {reprlib.repr(encoding)}") from None
    lines = io.StringIO(re.sub("[\0\ufeff\u200b\x1a]", "", content), newline=None).readlines()
    if len(lines) > MAX_LINES:
        raise ValueError(f"{file} has {len(lines):,} lines, more than the limit of {MAX_LINES:,}")
    for number, line in enumerate(lines, 1):
        if len(line) > MAX_LINE_LENGTH:
            raise ValueError(f"{file}, row {number}: longer than the limit of {MAX_LINE_LENGTH:,} characters")
    return lines


def _encoding(data: bytes, stated: str | None) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    if stated is not None:
        return stated
    # In UTF-16 with no mark, every second byte of a Latin text is zero.
    even, odd = data[::2].count(0), data[1::2].count(0)
    if abs(even - odd) > len(data) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def _standard_name(heading: str, names: Mapping[str, str]) -> str | None:
    return names.get(values.keyword(_UNIT.sub("", heading)))


def _find_header(file: str, lines: list[str], names: Mapping[str, str]) -> tuple[int, str]:
    """The line and the separator that give the most known columns. Titles above it are passed over."""
    found = {
        (index, separator): len({_standard_name(cell, names) for cell in _split(line, separator)} - {None})
        for index, line in enumerate(lines[:_LINES_BEFORE_HEADER])
        for separator in _SEPARATORS
    }
    if not any(line.strip() for line in lines):
        raise ValueError(f"{file} is empty")
    best = max(found, key=found.__getitem__)
    if found[best] < 2:
        raise ValueError(
            f"{file} has no header: a row must name the columns, with commas, semicolons or tabs between. "
            f"The known columns are {', '.join(dict.fromkeys(names.values()))}"
        )
    return best


def _split(line: str, separator: str) -> list[str]:
    return _tidy(next(csv.reader([line], delimiter=separator, skipinitialspace=True)))


def _tidy(cells: list[str]) -> list[str]:
    return [unicodedata.normalize("NFC", cell).replace("\N{NO-BREAK SPACE}", " ").strip() for cell in cells]


def _records(lines: list[str], index: int, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Yield the line number and the cells of each record from `index` on, leaving out comments."""
    while index < len(lines):
        if _COMMENT.match(lines[index]):
            index += 1
            continue
        ahead = lines[index : index + _LINES_IN_ROW]
        reader = csv.reader(ahead, delimiter=separator, skipinitialspace=True, strict=True)
        try:
            cells, used = _tidy(next(reader)), reader.line_num
        except csv.Error:  # a stray quotation mark must not swallow the rows below it
            cells, used = _split(lines[index], separator), 1
        yield index + 1, cells
        index += used


def _overflow(cells: list[str], width: int, separator: str) -> str:
    """What is wrong with a row that is wider than the header. Empty cells at its end are harmless."""
    if len(cells) <= width:
        return ""
    fault = f"{len(cells)} cells under a header of {width}"
    if separator == ",":
        for left, right in pairwise(cells):
            if left.lstrip("+-").isdigit() and right[:1].isdigit():
                return f"{fault}: if {left},{right} is one number, write it without the comma"
    return fault if any(cells[width:]) else ""


def _decimal_mark(cells: Collection[str], separator: str) -> str:
    """The mark on which all the cells that show one agree, or "" if it cannot be told."""
    shown = {values.decimal_marks(cell) for cell in cells} & {".", ","}
    if len(shown) == 1:
        return shown.pop()
    return "." if separator == "," and not shown else ""
