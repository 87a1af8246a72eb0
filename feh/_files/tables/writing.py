"""Records as an aligned table, CSV or JSON."""

import csv
import io
import json
import unicodedata
from collections.abc import Mapping, Sequence

Record = Mapping[str, object]


def printable(text: str) -> str:
    """`text` on one line, with the characters that would steer a terminal written as escapes."""
    unsafe = "Cc", "Cs", "Zl", "Zp"
    return "".join(ascii(c)[1:-1] if unicodedata.category(c) in unsafe else c for c in text)


def as_table(records: Sequence[Record], columns: Sequence[tuple[str, str, str]]) -> str:
    """Align `columns`, each a (key, heading, format), for a terminal. The format "s" is text, set left.

    >>> records = [{"n": "a", "v": 0.5}, {"n": "bc"}]
    >>> print(as_table(records, [("n", "name", "s"), ("v", "value", ".2f")]), end="")
    name  value
    a      0.50
    bc
    """
    aligned = []
    for key, heading, spec in columns:
        cells = [heading]
        cells += ["" if r.get(key) is None else printable(format(r[key], spec)) for r in records]
        width = max(map(_width, cells))
        spaces = [" " * (width - _width(cell)) for cell in cells]
        aligned.append([c + s if spec == "s" else s + c for c, s in zip(cells, spaces, strict=True)])
    return "".join("  ".join(line).rstrip() + "\n" for line in zip(*aligned, strict=True))


def as_csv(records: Sequence[Record]) -> str:
    """CSV with every digit, in which no text can be taken for a spreadsheet formula."""
    stream = io.StringIO()
    writer = csv.DictWriter(stream, list(dict.fromkeys(k for r in records for k in r)), lineterminator="\n")
    writer.writeheader()
    writer.writerows({key: _inert(value) for key, value in record.items()} for record in records)
    return stream.getvalue()


def csv_bytes(text: str) -> bytes:
    """CSV `text` as UTF-8. Beyond ASCII it needs a byte-order mark, or Excel assumes a legacy code page."""
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def as_json(document: object) -> str:
    return json.dumps(document, indent=2, allow_nan=False) + "\n"


def _width(text: str) -> int:
    """The terminal columns that `text` fills."""
    return sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in text if not unicodedata.combining(c))


def _inert(value: object) -> object:
    if isinstance(value, list):
        return " ".join(str(_inert(entry)) for entry in value)
    if not isinstance(value, str):
        return value
    starts_formula = unicodedata.normalize("NFKC", value).lstrip().startswith(("=", "+", "-", "@"))
    return "'" * starts_formula + printable(value)
