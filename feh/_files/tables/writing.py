"""Records as an aligned table, CSV or JSON."""

import csv
import io
import json
import math
import unicodedata
from collections.abc import Mapping, Sequence
from typing import NamedTuple

Record = Mapping[str, object]

_STEERING = "Cc", "Cs", "Zl", "Zp"  # Unicode's categories of controls, surrogates and line breaks


class Field(NamedTuple):
    """A column of a table: the `key` of its values, its `heading`, and the format `spec`, "s" for text."""

    key: str
    heading: str
    spec: str


def printable(text: str) -> str:
    """`text` on one line, with the characters that would steer a terminal written as escapes."""
    return "".join(ascii(char)[1:-1] if unicodedata.category(char) in _STEERING else char for char in text)


def as_table(records: Sequence[Record], columns: Sequence[Field]) -> str:
    """The `columns` of `records`, aligned for a terminal.

    >>> records = [{"n": "a", "v": 0.5}, {"n": "bc"}]
    >>> print(as_table(records, [Field("n", "name", "s"), Field("v", "value", ".2f")]), end="")
    name  value
    a      0.50
    bc
    """
    lines = zip(*(_aligned(records, column) for column in columns), strict=True)
    return "".join("  ".join(line).rstrip() + "\n" for line in lines)


def as_csv(records: Sequence[Record]) -> str:
    """CSV with every digit, in which no text can be taken for a spreadsheet formula."""
    stream = io.StringIO()
    keys = dict.fromkeys(key for record in records for key in record)
    writer = csv.DictWriter(stream, list(keys), lineterminator="\n")
    writer.writeheader()
    writer.writerows({key: _inert(value) for key, value in record.items()} for record in records)
    return stream.getvalue()


def csv_bytes(text: str) -> bytes:
    """CSV `text` as UTF-8. Beyond ASCII it needs a byte-order mark, or Excel assumes a legacy code page."""
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def as_json(document: object) -> str:
    """Strict JSON, in ASCII and with every digit. It has no infinity, for which null stands."""
    return json.dumps(_finite(document), indent=2, allow_nan=False) + "\n"


def _finite(value: object) -> object:
    if isinstance(value, Mapping):
        return {key: _finite(entry) for key, entry in value.items()}
    if isinstance(value, list):
        return [_finite(entry) for entry in value]
    return None if isinstance(value, float) and math.isinf(value) else value


def _aligned(records: Sequence[Record], column: Field) -> list[str]:
    """The heading and cells of `column`, all of one width. Text is set left, and numbers right."""
    entries = (record.get(column.key) for record in records)
    cells = [column.heading]
    cells += ["" if entry is None else printable(format(entry, column.spec)) for entry in entries]
    widest = max(map(_width, cells))
    if column.spec == "s":
        return [cell + " " * (widest - _width(cell)) for cell in cells]
    return [" " * (widest - _width(cell)) + cell for cell in cells]


def _width(text: str) -> int:
    """The terminal columns that `text` fills."""
    spacing = (char for char in text if not unicodedata.combining(char))
    return sum(2 if unicodedata.east_asian_width(char) in "WF" else 1 for char in spacing)


def _inert(value: object) -> object:
    """`value` as a cell. An apostrophe keeps text that starts like a formula from being run."""
    if isinstance(value, list):
        return " ".join(str(_inert(entry)) for entry in value)
    if not isinstance(value, str):
        return value
    starts_formula = unicodedata.normalize("NFKC", value).lstrip().startswith(("=", "+", "-", "@"))
    return "'" + printable(value) if starts_formula else printable(value)
