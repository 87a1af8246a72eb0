"""Writing a file whole or not at all, without harm to whatever else goes by its name."""

import contextlib
import errno
import os
import re
import secrets
import shutil
import sys
from pathlib import Path

FileName = str | os.PathLike[str]

# The folders in which Linux and the BSDs show a process's open files, by descriptor.
_DESCRIPTOR = re.compile(r"(?:/dev|/proc/(?P<process>\d+)(?:/task/\d+)?)/fd/(?P<number>\d+)")
_MAX_LINKS = 40  # in a chain of symbolic links, as in Linux
_OUTPUT_DESCRIPTORS = 1, 2  # standard output and standard error

# How a folder refuses a new file or a rename: it is read-only or sticky, or the file is a mount point.
_REFUSALS = errno.EACCES, errno.EPERM, errno.EROFS, errno.EBUSY


def check_writable(path: FileName) -> None:
    """Raise the `OSError` that writing to `path` is bound to meet, before any work is spent on it."""
    target = Path(os.path.realpath(path))
    if os.path.isdir(target) or os.fspath(path).endswith(os.sep):
        code = errno.EISDIR
    elif os.path.exists(path):
        is_open = _own_descriptor(Path(path)) is not None
        code = 0 if is_open or os.access(path, os.W_OK) else errno.EACCES
    elif target.is_symlink():
        code = errno.ELOOP
    elif target.parent.is_dir() and not _descriptor_name(Path(path)):
        code = 0 if os.access(target.parent, os.W_OK) else errno.EACCES
    else:
        code = errno.ENOENT
    if code:
        raise OSError(code, os.strerror(code), os.fspath(path))


def write_whole(path: FileName, content: bytes) -> None:
    """Make `content` the content of the file `path`. After a failure the old file is as it was.

    The file keeps its links, its owner and its permissions. A pipe, a device, or a file that is named as an
    open stream, such as /dev/stdout, is not replaced: `content` follows what it has been sent already.
    """
    check_writable(path)
    file = Path(path)
    try:
        if (descriptor := _own_descriptor(file)) is not None:
            _send(descriptor, content)
        elif _descriptor_name(file) or (file.exists() and not file.is_file()):
            with file.open("ab") as stream:
                stream.write(content)
        else:
            _store(file.resolve(), content)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None


def _descriptor_name(file: Path) -> re.Match[str] | None:
    """The name such as /dev/fd/3 that `file` is, or to which its symbolic links lead."""
    for _ in range(_MAX_LINKS):
        file = Path(os.path.realpath(file.parent), file.name)
        name = _DESCRIPTOR.fullmatch(str(file))
        if name or not file.is_symlink():
            return name
        file = file.parent / file.readlink()
    return None


def _own_descriptor(file: Path) -> int | None:
    """The descriptor of this process that `file` names, or by which standard output or error goes to it."""
    name = _descriptor_name(file)
    if name and name["process"] in (None, str(os.getpid())):
        return int(name["number"])
    for descriptor in _OUTPUT_DESCRIPTORS:
        with contextlib.suppress(OSError):  # the file is new, or the stream is closed
            if file.is_file() and os.path.samestat(file.stat(), os.fstat(descriptor)):
                return descriptor
    return None


def _send(descriptor: int, content: bytes) -> None:
    """Write to an open descriptor, after whatever Python has printed and still holds back."""
    for printed in sys.stdout, sys.stderr:
        with contextlib.suppress(AttributeError, ValueError, OSError):  # it is None, closed or broken
            printed.flush()
    with open(descriptor, "wb", closefd=False) as stream:
        stream.write(content)


def _store(file: Path, content: bytes) -> None:
    """Replace a regular file where that is possible and parts it from no hard link, or else overwrite it."""
    if file.exists() and file.stat().st_nlink > 1:
        _overwrite(file, content)
        return
    try:
        _replace(file, content)
    except OSError as error:
        if error.errno not in _REFUSALS or not file.exists():
            raise
        _overwrite(file, content)


def _replace(file: Path, content: bytes) -> None:
    """Write a draft beside the file and rename it. Even a crash leaves either the old file or the new."""
    draft = file.with_name(f".{secrets.token_hex(8)}.part")
    stream = draft.open("xb")
    try:
        with stream:
            if file.exists():
                _copy_permissions(file, draft)
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(file)
    finally:
        draft.unlink(missing_ok=True)


def _copy_permissions(file: Path, draft: Path) -> None:
    old, new = file.stat(), draft.stat()
    if (old.st_uid, old.st_gid) != (new.st_uid, new.st_gid):
        os.chown(draft, old.st_uid, old.st_gid)
    shutil.copystat(file, draft)  # the mode and the access lists, but also the old times
    os.utime(draft)


def _overwrite(file: Path, content: bytes) -> None:
    """Write over the file where it lies, and put the old bytes back if that fails or is interrupted."""
    old_size = file.stat().st_size
    covered = b""
    with contextlib.suppress(PermissionError), file.open("rb") as stream:  # it may be for writing only
        covered = stream.read(len(content))
    try:
        _write_from_start(file, content, size=len(content))
    except BaseException:
        _write_from_start(file, covered, size=old_size)
        raise


def _write_from_start(file: Path, content: bytes, size: int) -> None:
    """Write over the start of the file, and only once that is on the disk cut it to `size`."""
    with open(os.open(file, os.O_WRONLY | getattr(os, "O_BINARY", 0)), "wb") as stream:
        stream.write(content)
        stream.flush()
        os.fsync(stream.fileno())
        stream.truncate(size)
