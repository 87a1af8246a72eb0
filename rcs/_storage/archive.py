"""The container: a NumPy .npz archive of a version, a JSON header, and one long vector of each data type.

A sample holds very many small arrays, and a ZIP file is slow with as many members. So the arrays lie end
to end, and the header says where each begins.
"""

import io
import json
import math
import os
import tokenize
import zipfile
import zlib
from collections.abc import Mapping
from typing import BinaryIO, NamedTuple

import numpy as np

VERSION = 1
DTYPES = {"bool": np.dtype("?"), "int64": np.dtype("<i8"), "float64": np.dtype("<f8")}

MAX_BYTES = 2**32  # unpacked, which holds a path of checks.MAX_VERTICES vertices
MAX_HEADER_BYTES = 2**28  # about a million sets. Parsed, JSON takes ten times its size

# `save` does not compress, but others may. A small file that swells beyond both of these is a trap.
_MAX_EXPANSION = 100
_HARMLESS_BYTES = 2**24
_PACKAGING_BYTES = 2**12  # more than the ZIP and .npy headers of all the members take

_VERSION_MEMBER = "rcs_format"
_DAMAGE = zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError
_BAD_ARRAY_HEADER = ValueError, TypeError, SyntaxError, RecursionError, tokenize.TokenError


class Archive(NamedTuple):
    """A header as JSON values, and the vector of each of `DTYPES`."""

    header: object
    vectors: Mapping[str, np.ndarray]


class DamagedError(ValueError):
    """The content is not what `save` writes."""


def require_size(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise ValueError(f"{what} is too large: it takes {size:,} bytes, and the limit is {limit:,}")


def pack(archive: Archive) -> bytes:
    """The content of the file. One archive always gives the same bytes."""
    header = json.dumps(archive.header, separators=(",", ":")).encode("ascii")
    require_size(len(header) + _PACKAGING_BYTES, MAX_HEADER_BYTES, "the header")
    size = len(header) + sum(vector.nbytes for vector in archive.vectors.values())
    require_size(size + _PACKAGING_BYTES, MAX_BYTES, "the archive")
    members = {_VERSION_MEMBER: np.array(VERSION, DTYPES["int64"]), "header": np.array(header)}
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as zipped:
        for name, array in {**members, **archive.vectors}.items():
            with zipped.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.save(member, array, allow_pickle=False)
    return content.getvalue()


def unpack(file: BinaryIO) -> Archive:
    """Undo `pack`. Nothing is allocated on the file's word until its sizes have been checked."""
    file_size = file.seek(0, os.SEEK_END)
    require_size(file_size, MAX_BYTES, "the file")
    try:
        zipped = zipfile.ZipFile(file)
    except _DAMAGE:
        raise DamagedError("it is not a whole ZIP archive") from None
    with zipped:
        limit = min(max(_MAX_EXPANSION * file_size, _HARMLESS_BYTES), MAX_BYTES)
        require_size(sum(member.file_size for member in zipped.infolist()), limit, "the unpacked file")
        _require_known_version(zipped)
        header = _header(zipped)
        vectors = {name: _array(zipped, name, ndim=1, kind=dtype.str) for name, dtype in DTYPES.items()}
    return Archive(header, vectors)


def _require_known_version(zipped: zipfile.ZipFile) -> None:
    version = int(_array(zipped, _VERSION_MEMBER, ndim=0, kind="<i8"))
    if version < 1:
        raise DamagedError(f"its format version is {version}")
    if version > VERSION:
        raise ValueError(f"its format version {version} is newer than {VERSION}: upgrade rcs-feh to read it")


def _header(zipped: zipfile.ZipFile) -> object:
    require_size(_member(zipped, "header").file_size, MAX_HEADER_BYTES, "the header")
    text = _array(zipped, "header", ndim=0, kind="|S").item()
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        raise DamagedError("its header is not JSON") from None


def _member(zipped: zipfile.ZipFile, name: str) -> zipfile.ZipInfo:
    try:
        member = zipped.getinfo(f"{name}.npy")
    except KeyError:
        raise DamagedError(f"it has no array {name!r}") from None
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise DamagedError(f"its array {name!r} is compressed in a way that NumPy does not use")
    return member


def _array(zipped: zipfile.ZipFile, name: str, *, ndim: int, kind: str) -> np.ndarray:
    """The member `name`, whose data type must begin with `kind`.

    `numpy.load` would reserve whatever memory the member's own header asked for.
    """
    member = _member(zipped, name)
    try:
        with zipped.open(member) as stream:
            content = stream.read(member.file_size)  # which verifies the checksum
    except _DAMAGE:
        raise DamagedError(f"its array {name!r} is cut short or fails its checksum") from None
    reader = io.BytesIO(content)
    try:
        np.lib.format.read_magic(reader)
        shape, _, dtype = np.lib.format.read_array_header_1_0(reader)
    except _BAD_ARRAY_HEADER:
        raise DamagedError(f"its array {name!r} is not in NumPy's format") from None
    is_whole = math.prod(shape) * dtype.itemsize == len(content) - reader.tell()
    if not (is_whole and len(shape) == ndim and dtype.str.startswith(kind) and dtype.itemsize):
        raise DamagedError(f"its array {name!r} has the wrong size or type")
    return np.frombuffer(content, dtype, offset=reader.tell()).reshape(shape)
