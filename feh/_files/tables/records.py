"""From lines of text to records of cells. A record is one line, unless a quoted cell holds line breaks."""

import csv
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

MAX_LINES = 100_000
MAX_LINE_LENGTH = 200_000  # a stored fit lists up to 6,000 numbers on a line

_MOST_LINES_IN_RECORD = 20
_COMMENT = re.compile(r'"?#\s|```')  # a table copied from Markdown brings its fence along


@dataclass(frozen=True)
class Record:
    """The `cells` on the lines numbered `line` to `last_line`, counting from 1."""

    line: int
    last_line: int
    cells: list[str]


def split_lines(text: str, file: str) -> list[str]:
    """The lines of `text`, each with its line break."""
    count = text.count("\n") + (not text.endswith("\n"))
    if count > MAX_LINES:
        raise ValueError(f"{file} has {count:,} lines, more than the limit of {MAX_LINES:,}")
    lines = [line + "\n" for line in text.removesuffix("\n").split("\n")]
    for number, line in enumerate(lines, 1):
        if len(line) > MAX_LINE_LENGTH:
            raise ValueError(f"{file}, row {number}: longer than the limit of {MAX_LINE_LENGTH:,} characters")
    return lines


def record_at(lines: Sequence[str], line: int, separator: str) -> Record:
    """The record that begins on `line`."""
    ahead = lines[line - 1 : line - 1 + _MOST_LINES_IN_RECORD]
    reader = csv.reader(ahead, delimiter=separator, skipinitialspace=True, strict=True)
    try:
        cells = next(reader)
        last_line = line + reader.line_num - 1
    except csv.Error:  # a stray quotation mark must not swallow the rows below it
        cells = _split_leniently(ahead[0], separator)
        last_line = line
    return Record(line, last_line, [_tidy(cell) for cell in cells])


def records_from(lines: Sequence[str], line: int, separator: str) -> Iterator[Record]:
    """Each record from `line` on, but for comments and empty ones."""
    while line <= len(lines):
        if _COMMENT.match(lines[line - 1]):
            line += 1
            continue
        record = record_at(lines, line, separator)
        if any(record.cells):
            yield record
        line = record.last_line + 1


def overflow(cells: Sequence[str], width: int, separator: str) -> str:
    """What is wrong with a record wider than its header, or "". Empty cells at its end do no harm."""
    if len(cells) <= width:
        return ""
    fault = f"{len(cells)} cells under a header of {width}"
    if separator == ",":
        for left, right in pairwise(cells):
            if left.lstrip("+-").isdigit() and right[:1].isdigit():
                return f"{fault}: if {left},{right} is one number, write it without the comma"
    return fault if any(cells[width:]) else ""


def _split_leniently(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:  # a cell is longer than the csv module allows
        return line.split(separator)


def _tidy(cell: str) -> str:
    return unicodedata.normalize("NFC", cell).replace("\N{NO-BREAK SPACE}", " ").strip()
