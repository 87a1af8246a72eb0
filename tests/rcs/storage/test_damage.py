import contextlib
import io
import json
import os
import zipfile

import numpy as np
import pytest

import rcs
from rcs._storage import archive
from rcs._storage.header import decode, encode
from tests.rcs.storage.things import GRAPH, THINGS, bits


class Trap:
    """Unpickling this makes a folder."""

    def __init__(self, folder):
        self.folder = str(folder)

    def __reduce__(self):
        return os.mkdir, (self.folder,)


@pytest.fixture
def file(tmp_path):
    rcs.save(tmp_path / "file.npz", GRAPH)
    return tmp_path / "file.npz"


def rewrite(file, save=np.savez, **changes):
    with np.load(file) as members:
        arrays = dict(members) | changes
    save(file, **{name: array for name, array in arrays.items() if array is not None})


def floats(*shape, start=0):
    return {"dtype": "float64", "start": start, "shape": shape}


HALF = {"kind": "graph", "price": floats(25_000), "time": floats(25_000)}  # of 100,000 numbers


def test_no_cut_or_changed_byte_gives_another_set(file):
    content = file.read_bytes()
    for place, byte in enumerate(content):
        with pytest.raises(ValueError):
            archive.unpack(io.BytesIO(content[:place]))
        changed = content[:place] + bytes([byte ^ (1 << place % 8)]) + content[place + 1 :]
        with contextlib.suppress(ValueError):
            assert bits(decode(archive.unpack(io.BytesIO(changed)))) == bits(GRAPH)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"rcs_format": 2, "header": None}, "cannot load .*file.npz: its format version 2 is newer than 1"),
        ({"rcs_format": 0}, "file.npz is damaged, or was not written by rcs.save: its format version is 0"),
        ({"rcs_format": None}, "it has no array 'rcs_format'"),
        ({"float64": np.zeros(8, "f4")}, "its array 'float64' has the wrong size or type"),
        ({"float64": np.zeros((4, 2))}, "its array 'float64' has the wrong size or type"),
        ({"float64": np.zeros(7)}, "an array's size must be between 0 and 3, got 4"),
        ({"float64": np.full(8, np.nan)}, "damaged.*price must be a number"),
        ({"float64": -np.arange(8.0)}, "damaged.*time must be non-decreasing"),
        ({"header": b"[" * 10**5}, "its header is not JSON"),
        ({"header": b"3"}, "its header names no kind"),
        ({"header": b'{"kind": "circle"}'}, "damaged.*got 'circle'"),
        ({"header": b'{"kind": "estimate"}'}, "estimate must have the fields"),
        ({"header": b'{"kind": "union", "members": %b%b}' % (b"[" * 40, b"]" * 40)}, "depth of the header"),
    ],
)
def test_the_fault_is_named(file, changes, message):
    rewrite(file, **changes)
    with pytest.raises(ValueError, match=message):
        rcs.load(file)


@pytest.mark.parametrize("name", ["process", "coverage", "family", "batch", "boxes", "cut"])
def test_any_node_in_any_place_gives_a_thing_or_a_refusal(name):
    def variants(node):
        yield from (None, -1, 1e400, "text", [], [[1], 2], {}, {"kind": "union"}, floats(), floats(2, 0))
        for key in node if isinstance(node, dict) else range(len(node)) if isinstance(node, list) else ():
            for variant in variants(node[key]):
                changed = node.copy()
                changed[key] = variant
                yield changed

    header, vectors = encode(THINGS[name])
    refusals = 0
    for variant in variants(json.loads(json.dumps(header))):
        try:
            assert "nan" not in repr(decode(archive.Archive(json.loads(json.dumps(variant)), vectors)))
        except archive.DamagedError:
            refusals += 1
    assert refusals > 100


def test_loading_runs_no_code(file):
    rewrite(file, float64=np.array([Trap(file.with_name("sprung"))]))
    with pytest.raises(ValueError, match="wrong size or type"):
        rcs.load(file)
    assert not file.with_name("sprung").exists()


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ({"kind": "points", "price": floats(10**5), "time": floats(10**5)}, "size must be between 0 and 0"),
        ({"kind": "points", "price": floats(10**9, 10**9), "time": 0}, "size must be between"),
        (
            {"kind": "estimate", "value": floats(50_000, 1), "error": floats(50_000), "method": ""},
            "one shape",
        ),
        (
            {"kind": "cut", "rounded": HALF, "factors": [HALF, HALF | {"x": 0}]},
            "size must be between 0 and 0",
        ),
        ({"kind": "rectangle", "low": floats(50_000, 1), "high": floats(50_000)}, "the size of a batch"),
    ],
)
def test_a_small_header_cannot_ask_for_much_memory(file, header, message):
    rewrite(file, header=json.dumps(header).encode(), float64=np.zeros(10**5))
    with pytest.raises(ValueError, match=message):
        rcs.load(file)


def test_an_array_that_claims_a_petabyte_is_not_believed(file):
    rewrite(file, float64=None)
    with zipfile.ZipFile(file, "a") as zipped, zipped.open("float64.npy", "w") as member:
        claim = {"descr": "<f8", "fortran_order": False, "shape": (10**15,)}
        np.lib.format.write_array_header_1_0(member, claim)
    with pytest.raises(ValueError, match="wrong size or type"):
        rcs.load(file)


def test_an_oversized_file_is_refused_unread(file, monkeypatch):
    monkeypatch.setattr(archive, "MAX_HEADER_BYTES", 100)
    with pytest.raises(ValueError, match="the header is too large"):
        rcs.load(file)
    rewrite(file, np.savez_compressed, float64=np.zeros(2**21))
    with pytest.raises(ValueError, match="the unpacked file is too large"):
        rcs.load(file)
    monkeypatch.setattr(archive, "MAX_BYTES", 1000)
    with pytest.raises(ValueError, match="the file is too large: it takes .* bytes, and the limit is 1,000"):
        rcs.load(file)


def test_what_is_no_archive(file):
    file.write_text("price,time\n")
    with pytest.raises(ValueError, match="not written by rcs.save: it is not a whole ZIP archive"):
        rcs.load(file)
    with pytest.raises(ValueError, match="not a regular file"):
        rcs.load(os.devnull)
    with pytest.raises(FileNotFoundError):
        rcs.load(file.with_name("absent"))
