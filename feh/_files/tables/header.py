"""The header of a table: where it is, what separates its cells, and which column each heading names."""

import dataclasses
import functools
import reprlib
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass

from feh._files.tables import units, values
from feh._files.tables.records import MAX_LINE_LENGTH, Record, record_at

Synonyms = Mapping[str, Collection[str]]
Recogniser = Callable[[str], str | None]

MAX_COLUMNS = 1_000

SEPARATORS = ",;\t|"
MOST_LINES_ABOVE = 100
LONGEST_HEADING = 200
_FEWEST_KNOWN_COLUMNS = 2


@dataclass(frozen=True)
class Column:
    """A column's `heading` and `unit` as written, and its standard `name`, which is "" if it is unknown."""

    heading: str
    name: str = ""
    unit: str = ""

    @property
    def is_loose(self) -> bool:
        """Whether the heading is a name and one more word, as in "Spot price", which may change its sense."""
        return units.is_noun(self.unit) and self.heading.endswith(self.unit)

    @functools.cached_property
    def suffix(self) -> str:
        """What the unit puts after each bare number in the column."""
        implied = "" if units.is_quantity(self.heading) else units.implied_suffix(self.heading)
        return units.suffix(self.unit) or implied


@dataclass(frozen=True)
class Header:
    """The `record` that names the `columns`, and the `separator` between cells."""

    record: Record
    separator: str
    columns: list[Column]

    @property
    def merit(self) -> int:
        """The number of known columns, less that of other numbers, which suggest a row of data."""
        known = {column.name for column in self.columns if column.name}
        numbers = [column for column in self.columns if not column.name and values.is_number(column.heading)]
        return len(known) - len(numbers)


class Vocabulary:
    """The columns that a kind of file may have. The arguments are those of `parse_table`."""

    def __init__(
        self,
        synonyms: Synonyms,
        text: Collection[str],
        recognise: Recogniser | None,
        paired: Collection[str],
        ignore: Collection[str] | None,
    ) -> None:
        self.paired = paired
        self._text = text
        self._ignored = {values.keyword(heading) for heading in ignore or ()}
        self.remedy_for_twins = "remove one" if ignore is None else "pass one over with --ignore"
        self.standard_names = list(synonyms)
        self._names = {values.keyword(alias): name for name in synonyms for alias in (name, *synonyms[name])}
        self._recognise = recognise or (lambda _: None)

    def column(self, heading: str, *, is_first: bool) -> Column:
        """The column under `heading`. Only the first heading, the corner of a grid, may be empty."""
        if len(heading) > LONGEST_HEADING or not (heading or is_first):
            return Column(heading)
        if values.keyword(heading) in self._ignored:
            return Column("")
        if name := self._listed(heading):
            return Column(heading, name)
        if units.is_quantity(heading):  # as at the head of a grid
            return Column(heading, self._recognise(heading) or "")
        stem, tail = units.split_heading(heading)
        name = self._listed(stem)
        if name and name == self._listed(tail):  # a name with its symbol, as in "Strike (K)"
            return Column(heading, name)
        if tail and units.suffix(tail) is not None and (name := name or self._recognised(stem)):
            column = Column(heading, name, tail)
            is_another = name in self._text or values.keyword(tail) in ("currency", "ccy")
            if not (column.is_loose and is_another):  # as "Trade date" and "Strike currency" are
                return column
        return Column(heading, self._recognised(heading))

    def _listed(self, heading: str) -> str:
        return self._names.get(values.keyword(heading), "")

    def _recognised(self, heading: str) -> str:
        return self._recognise(heading.replace("%", "").strip()) or ""


def first_lines(content: str) -> list[str]:
    """The lines of a file among which its header must be."""
    return [line[:MAX_LINE_LENGTH] for line in content.split("\n", MOST_LINES_ABOVE)[:MOST_LINES_ABOVE]]


def find_header(lines: Sequence[str], file: str, vocabulary: Vocabulary) -> Header:
    """The first record that names the most columns, under any separator. Titles above it are passed over."""
    if not any(line.strip() for line in lines):
        raise ValueError(f"{file} is empty")
    column = functools.cache(vocabulary.column)
    candidates = []
    for line in range(1, min(len(lines), MOST_LINES_ABOVE) + 1):
        for separator in SEPARATORS:
            record = record_at(lines, line, separator)
            cells = record.cells[:MAX_COLUMNS]
            columns = [column(cell, is_first=index == 0) for index, cell in enumerate(cells)]
            candidates.append(Header(record, separator, columns))

    header = max(candidates, key=lambda candidate: candidate.merit)
    if header.merit < _FEWEST_KNOWN_COLUMNS:
        raise ValueError(
            f"{file} has no header: a row must name the columns, with commas, semicolons or tabs between. "
            f"The known columns are {', '.join(vocabulary.standard_names)}"
        )
    if any(header.record.cells[MAX_COLUMNS:]):
        raise ValueError(f"{file} has more than the limit of {MAX_COLUMNS:,} columns")
    return _without_twins(header, file, vocabulary)


def with_units(header: Header, record: Record, file: str, text: Collection[str]) -> Header | None:
    """The header with the units in `record`, or None if that is not a row of units.

    The columns named in `text` hold words, and so tell nothing.
    """
    stated = {
        column.name: cell
        for column, cell in zip(header.columns, record.cells, strict=False)
        if column.name and not values.is_blank(cell)
    }
    numeric = [cell for name, cell in stated.items() if name not in text]
    unknown = [cell for cell in numeric if units.suffix(cell) is None or values.is_number(cell)]
    if len(unknown) == len(numeric) or any(character.isdigit() for character in "".join(unknown)):
        return None
    if unknown:
        raise ValueError(f"{file}, row {record.line}: {reprlib.repr(unknown[0])} is not a known unit")
    columns = [
        dataclasses.replace(column, unit=f"{column.unit} {stated.get(column.name, '')}".strip())
        for column in header.columns
    ]
    return dataclasses.replace(header, columns=columns)


def _without_twins(header: Header, file: str, vocabulary: Vocabulary) -> Header:
    """Refuse two columns of one name, but rename the second if the name is paired.

    Beside "Strike", a loose heading such as "Strike date" names something else.
    """
    exact = {column.name for column in header.columns if not column.is_loose}
    headings: dict[str, str] = {}
    columns = []
    for column in header.columns:
        if column.is_loose and column.name in exact:
            columns.append(Column(column.heading))
            continue
        is_second = column.name in headings and column.name in vocabulary.paired
        name = f"second {column.name}" if is_second else column.name
        if name in headings:
            twins = f"{headings[name]!r} and {column.heading!r} both name the column {column.name}"
            raise ValueError(f"{file}, row {header.record.line}: {twins}: {vocabulary.remedy_for_twins}")
        if name:
            headings[name] = column.heading
        columns.append(dataclasses.replace(column, name=name))
    return dataclasses.replace(header, columns=columns)
