import json
import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings

import rcs
from rcs import strategies
from rcs._storage import archive, header
from rcs._support import records
from tests.rcs.storage.things import GRAPH, THINGS, UNIT, bits

VERSION_1 = Path(__file__).parents[2] / "data/format_1"
SETS = strategies.closed_sets(max_size=5, allow_empty=True, allow_unbounded=True)


@dataclass
class Note:
    content: object


def through(file, thing):
    rcs.save(file, thing)
    return rcs.load(file)


@pytest.mark.parametrize("name", THINGS)
def test_every_kind_comes_back_bit_for_bit(tmp_path, name):
    assert bits(through(str(tmp_path / name), THINGS[name])) == bits(THINGS[name])
    assert os.listdir(tmp_path) == [name]


@pytest.mark.parametrize("name", THINGS)
def test_files_of_version_1_still_open(name):
    """These files are never written again: they stand for those that users keep."""
    kept = rcs.load(VERSION_1 / f"{name}.npz")
    # What GEOS and SciPy computed may differ in the last bit from one of their versions to another.
    if name in ("cut", "crossing", "overlap"):
        assert rcs.hausdorff(kept, THINGS[name]) < 1e-9
    elif name == "coverage":
        assert kept.window == THINGS[name].window
        assert np.array_equal(kept.probability, THINGS[name].probability)
    else:
        assert bits(kept) == bits(THINGS[name])


@settings(max_examples=30)
@given(SETS, SETS, strategies.rectangles())
def test_any_set_and_any_cut_of_it_comes_back(tmp_path_factory, closed, other, window):
    cut = closed & other
    made = [closed.restrict(window), cut, cut.restrict(window) | other, closed.dilate(price=0.1)]
    sample = rcs.Sample([closed, *made, cut.map_price(np.negative)])
    loaded = through(tmp_path_factory.getbasetemp() / "sets.npz", sample)
    assert loaded == sample
    assert bits(loaded) == bits(sample)


def test_a_graph_that_is_cut_into_many_parts_is_stored_once(tmp_path):
    graph = rcs.Graph(np.random.default_rng(0).normal(size=5000), np.arange(5000))
    starts = np.arange(40) * 100 + 0.1
    cuts = graph & rcs.union(rcs.Rectangle(time=(starts, starts + 1)))
    assert bits(through(tmp_path / "cuts", cuts)) == bits(cuts)
    assert (tmp_path / "cuts").stat().st_size < 2 * (graph.price.nbytes + graph.time.nbytes)


def test_a_loaded_coverage_map_is_equal_to_the_saved_one(tmp_path):
    loaded = through(tmp_path / "map", THINGS["coverage"])
    assert loaded in {THINGS["coverage"]}
    assert loaded != rcs.Sample([UNIT]).coverage_map(loaded.window, (3, 2))


def test_numpy_alone_opens_it(tmp_path):
    rcs.save(tmp_path / "graph.npz", GRAPH)
    with np.load(tmp_path / "graph.npz", allow_pickle=False) as members:
        assert members.files == ["rcs_format", "header", "bool", "int64", "float64"]
        assert members["rcs_format"] == 1
        assert json.loads(members["header"].item()) == {
            "kind": "graph",
            "price": {"dtype": "float64", "start": 0, "shape": [4]},
            "time": {"dtype": "float64", "start": 4, "shape": [4]},
        }
        assert members["float64"].tolist() == [*GRAPH.price, *GRAPH.time]
        np.savez_compressed(tmp_path / "smaller.npz", **members)
    assert rcs.load(tmp_path / "smaller.npz") == GRAPH


def test_another_package_stores_its_own_kind(tmp_path, monkeypatch):
    monkeypatch.setitem(records.KINDS, "notes.Note", None)
    records.register("notes.Note", Note, fields=("content",))
    note = Note((None, True, 3, "é", 0.1, np.array([True]), np.array([[2**62 + 1]]), (GRAPH,)))
    assert bits(through(tmp_path / "note", note)) == bits(note)
    with pytest.raises(TypeError, match="a stored array must fit one of bool, int64, float64, got object"):
        rcs.save(tmp_path / "note", Note(np.array([None])))
    del records.KINDS["notes.Note"]
    with pytest.raises(ValueError, match="cannot load .* it holds a 'notes.Note': import 'notes' before"):
        rcs.load(tmp_path / "note")


def test_a_refused_save_leaves_the_old_file(tmp_path, monkeypatch):
    rcs.save(file := tmp_path / "file", UNIT)
    for thing in [UNIT], np.ones(2), 1.0, None, rcs.RandomSingleton():
        with pytest.raises(TypeError, match="thing must be a set, a path, a Sample"):
            rcs.save(file, thing)
    with pytest.raises(TypeError, match="path must be the name of a file, got Rectangle"):
        rcs.save(UNIT, file)
    with pytest.raises(ValueError, match="the size of a batch"):
        rcs.save(file, rcs.Rectangle((0, np.ones((20_000, 1))), (0, np.ones(20_000))))
    for module, limit in (archive, "MAX_BYTES"), (archive, "MAX_HEADER_BYTES"), (header, "MAX_BYTES"):
        with monkeypatch.context() as patch, pytest.raises(ValueError, match="too large: .* the limit is 60"):
            patch.setattr(module, limit, 60)
            rcs.save(file, GRAPH)
    assert (rcs.load(file), os.listdir(tmp_path)) == (UNIT, ["file"])
