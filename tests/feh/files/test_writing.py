import csv
import io
import os
import stat

import pytest

from feh._files.tables import writing


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "\t=1", "＝1+1"])
def test_a_name_cannot_become_a_formula(name):
    (row,) = csv.DictReader(io.StringIO(writing.as_csv([{"name": name, "price": -0.1 / 3}])))
    assert row["name"].startswith("'")
    assert row["name"].endswith(name.strip())
    assert float(row["price"]) == -0.1 / 3


def test_a_table_stays_aligned_and_cannot_steer_the_terminal():
    records = [{"name": "日本", "n": 1}, {"name": "a\n\x1b[2J", "n": 20}]
    table = writing.as_table(records, [("name", "name", "s"), ("n", "n", "d")])
    assert table.splitlines() == ["name         n", "日本         1", r"a\n\x1b[2J  20"]


@pytest.mark.parametrize("failure", [OSError(28, "No space left on device"), KeyboardInterrupt()])
def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch, failure):
    def fail(descriptor):
        raise failure

    path = tmp_path / "out.csv"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(type(failure)):
        writing.write_whole(path, b"new")
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir()] == [("out.csv", "old")]


@pytest.mark.skipif(os.name != "posix", reason="needs links, modes and named pipes")
def test_links_modes_and_pipes_survive(tmp_path):
    target, link, pipe = tmp_path / "target", tmp_path / "link", tmp_path / "pipe"
    target.touch(mode=0o600)
    link.symlink_to(target)
    writing.write_whole(link, b"new")
    assert (link.is_symlink(), target.read_text(), stat.S_IMODE(target.stat().st_mode)) == (
        True,
        "new",
        0o600,
    )

    os.mkfifo(pipe)
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        writing.write_whole(pipe, b"new")
        assert reader.read() == b"new"
