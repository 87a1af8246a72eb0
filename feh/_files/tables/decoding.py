"""The text of a file, in whichever encoding it was saved."""

import codecs
import os
import re
import reprlib
import warnings

from rcs._support import checks
from rcs._support.files import FileName

MAX_BYTES = 10_000_000

_BYTE_ORDER_MARKS = {  # UTF-32 comes first, since its mark begins with that of UTF-16
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_WORKBOOK_SIGNATURES = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"  # .xlsx and .xls
_INVISIBLE = re.compile("[\0\ufeff\u200b\x1a]")

# Western languages put one or two accented letters side by side. Cyrillic, Greek or Japanese text that is
# taken for Windows-1252 has whole words of them.
_FOREIGN_WORD = re.compile(rb"[\x80-\x9f\xa1-\xff]{4}")


def read_text(path: FileName, encoding: str | None = None) -> str:
    """The text of the file at `path`, with "\\n" at the end of each line.

    A byte-order mark outranks `encoding`. With neither, the file is taken for UTF-16, UTF-8 or Windows-1252,
    as its bytes suggest. A byte that does not decode becomes U+FFFD, which is an error only in a cell that is
    read.
    """
    checks.instance("path", path, str | os.PathLike, "the name of a file")
    file = os.fsdecode(path)
    with open(file, "rb") as stream:
        data = stream.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise ValueError(f"{file} is larger than the limit of {MAX_BYTES // 10**6} MB")
    if data.startswith(_WORKBOOK_SIGNATURES):
        raise ValueError(f"{file} is a workbook or an archive: save the sheet as CSV")

    chosen = _encoding(data, encoding)
    try:
        text = data.decode(chosen, errors="replace")
    except (LookupError, TypeError, ValueError):
        raise ValueError(f"encoding must name a text encoding, got {reprlib.repr(encoding)}") from None
    if encoding is None and chosen == "cp1252":
        remedy = "if its accents come out wrong, give its encoding (--encoding)"
        warnings.warn(f"{file} is not UTF-8, and is read as Windows-1252: {remedy}", stacklevel=4)
    return re.sub(r"\r\n?", "\n", _INVISIBLE.sub("", text))


def _encoding(data: bytes, stated: str | None) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    if stated is not None:
        return stated
    # In UTF-16 with no mark, every second byte of a Latin text is zero.
    even_zeros = data[::2].count(0)
    odd_zeros = data[1::2].count(0)
    if abs(even_zeros - odd_zeros) > len(data) / 4:
        return "utf-16-be" if even_zeros > odd_zeros else "utf-16-le"
    return "cp1252" if _is_western_code_page(data) else "utf-8"


def _is_western_code_page(data: bytes) -> bool:
    """Whether `data` has bytes beyond ASCII, none of which are UTF-8, placed as accents would be."""
    has_utf8 = not data.decode("utf-8", errors="ignore").isascii()
    return not data.isascii() and not has_utf8 and not _FOREIGN_WORD.search(data)
