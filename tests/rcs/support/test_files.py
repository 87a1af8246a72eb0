import errno
import os
import stat
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from rcs._support.files import check_writable, write_whole

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs links, modes, pipes and /proc")

NOBODY = 65534


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "file"
    path.write_text("old")
    return path


@pytest.mark.parametrize("content", [b"n", b"much longer"])
@pytest.mark.parametrize("is_linked", [False, True])
@pytest.mark.parametrize("failure", [OSError(errno.ENOSPC, "No space left"), KeyboardInterrupt()])
def test_a_failed_write_leaves_the_old_file_and_nothing_else(file, monkeypatch, failure, is_linked, content):
    def fail_once(descriptor):
        monkeypatch.undo()
        raise failure

    if is_linked:
        file.with_name("twin").hardlink_to(file)
    monkeypatch.setattr(os, "fsync", fail_once)
    with pytest.raises(type(failure)):
        write_whole(file, content)
    assert [each.read_text() for each in file.parent.iterdir()] == ["old"] * (1 + is_linked)


def test_links_modes_and_owners_survive(file):
    link, twin = file.with_name("link"), file.with_name("twin")
    link.symlink_to("file")
    file.chmod(0o640)
    os.utime(file, (0, 0))
    if os.getuid() == 0:
        os.chown(file, NOBODY, NOBODY)
    owner = file.stat().st_uid
    write_whole(link, b"new")
    assert (link.is_symlink(), file.read_text(), stat.S_IMODE(file.stat().st_mode)) == (True, "new", 0o640)
    assert file.stat().st_uid == owner
    assert file.stat().st_mtime > 0
    twin.hardlink_to(file)
    write_whole(str(file), b"n")
    assert twin.read_text() == "n"


def test_a_pipe_is_fed(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_whole(pipe, b"new")
        assert reader.read() == b"new"


@pytest.mark.parametrize("folder", ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"])
@pytest.mark.parametrize("mode", ["ab", "r+b"])
def test_a_log_that_is_named_by_its_descriptor_is_continued(file, folder, mode):
    with file.open(mode, buffering=0) as log:
        log.seek(0, os.SEEK_END)
        link = file.with_name("link")
        link.symlink_to(f"{folder}/{log.fileno()}")
        write_whole(link.readlink(), b" 1")
        write_whole(link, b" 2")
        log.write(b" 3")
    assert file.read_text() == "old 1 2 3"


def test_standard_output_is_continued_under_any_name(file):
    script = """
import sys
from rcs._support.files import write_whole
for name in sys.argv[1:]:
    print(" printed", end="")
    write_whole(name, b" written")
"""
    with file.open("ab") as log:
        names = "/dev/stdout", file, f"/proc/{os.getpid()}/fd/{log.fileno()}"
        subprocess.run([sys.executable, "-c", script, *names], stdout=log, check=True)
    assert file.read_text().startswith("old printed written printed written")
    assert file.read_text().count("written") == 3


def test_the_permission_of_the_file_decides_and_not_that_of_its_folder():
    script = f"""
import os, sys
from rcs._support.files import write_whole
if os.getuid() == 0:
    os.setuid({NOBODY})
for name in sys.argv[1:]:
    try:
        write_whole(name, b"new")
    except PermissionError as error:
        print(error.filename)
"""
    modes = {"locked/writable": 0o666, "locked/blind": 0o222, "open/writable": 0o666, "open/fixed": 0o444}
    with tempfile.TemporaryDirectory() as name:
        root = Path(name)
        for path, mode in modes.items():
            (root / path).parent.mkdir(exist_ok=True)
            (root / path).write_text("older")
            (root / path).chmod(mode)
        for folder, mode in (".", 0o755), ("locked", 0o555), ("open", 0o777):
            (root / folder).chmod(mode)
        names = [root / path for path in [*modes, "locked/absent"]]
        refused = subprocess.check_output([sys.executable, "-c", script, *names], text=True)
        assert refused.splitlines() == [str(names[3]), str(names[4])]
        assert [path.stat().st_size for path in names[:4]] == [3, 3, 3, 5]
        assert names[2].stat().st_uid == os.getuid()


def test_a_hopeless_name_is_refused_in_advance(file):
    (loop := file.with_name("loop")).symlink_to("loop")
    for path, code in [
        (file.parent, errno.EISDIR),
        (f"{file.parent}/new/", errno.EISDIR),
        (file.parent / "absent" / "file", errno.ENOENT),
        ("/dev/fd/999999", errno.ENOENT),
        (loop, errno.ELOOP),
    ]:
        with pytest.raises(OSError) as caught:
            check_writable(path)
        assert (caught.value.errno, caught.value.filename) == (code, str(path))
