"""Saving a thing to a file, and loading it again."""

import os
import stat
from typing import Any

from rcs._storage.archive import DamagedError, pack, unpack
from rcs._storage.header import decode, encode
from rcs._support import checks
from rcs._support.files import FileName, check_writable, write_whole


def save(path: FileName, thing: object) -> None:
    """Keep a set, a path or a statistic in a file, bit for bit.

    The file is a NumPy .npz archive with no pickle in it. If the write fails, an older file stays as it was.

    Parameters
    ----------
    path : str or os.PathLike
        The name of the file, to which nothing is added.
    thing : ClosedSet, Cadlag, Representation, Sample, Estimate, CoverageMap, Interior or Family
        What to keep. A closed set may be a batch of rectangles. A `feh.Path` or `feh.Bars` will do too.

    Raises
    ------
    TypeError
        If `thing` is of another kind.
    ValueError
        If it takes more than 4 GiB.
    OSError
        If the file cannot be written.
    """
    check_writable(_checked_name(path))
    write_whole(path, pack(encode(thing)))


def load(path: FileName) -> Any:
    """Read what `save` wrote. No code in the file is run, and no module is imported on its word.

    Parameters
    ----------
    path : str or os.PathLike
        The name of the file.

    Returns
    -------
    object
        What was saved. For a `feh.Path` or `feh.Bars`, `feh` must have been imported.

    Raises
    ------
    ValueError
        If the file is damaged, too large, or of a newer format.
    OSError
        If it cannot be opened.
    """
    name = _checked_name(path)
    mode = os.stat(name).st_mode
    if not stat.S_ISREG(mode) and not stat.S_ISDIR(mode):  # a pipe or a device may never end
        raise ValueError(f"cannot load {name}: it is not a regular file")
    with open(name, "rb") as file:
        try:
            return decode(unpack(file))
        except DamagedError as error:
            raise ValueError(f"{name} is damaged, or was not written by rcs.save: {error}") from None
        except ValueError as error:
            raise ValueError(f"cannot load {name}: {error}") from None


def _checked_name(path: FileName) -> str:
    checks.instance("path", path, str | os.PathLike, "the name of a file")
    name = os.fsdecode(path)
    if not name or "\0" in name:
        raise ValueError(f"path must be the name of a file, got {name!r}")
    return name
