"""Standard output and standard error, whatever their encoding and even if they are closed."""

import contextlib
import errno
import io
import os
import sys
from typing import TextIO

from feh._files.tables.writing import printable
from rcs._support.progress import above_progress


def show(text: str, *, is_data: bool = False) -> None:
    """Write a result to standard output. Data on its way to a file or a pipe is UTF-8, to lose nothing."""
    if is_data and isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8")
    _write(sys.stdout, text)


def tell(kind: str, message: object) -> None:
    """Write a "warning" or an "error" to standard error, on one line."""
    with contextlib.suppress(OSError), above_progress():
        _write(sys.stderr, f"feh: {kind}: {printable(str(message))}\n")


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:
        raise OSError(errno.EBADF, "the output is closed")
    encoding = stream.encoding or "utf-8"
    try:
        stream.write(text.encode(encoding, "backslashreplace").decode(encoding))
        stream.flush()
    except OSError:
        # Python flushes the stream again as it exits, and would complain aloud.
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        raise
