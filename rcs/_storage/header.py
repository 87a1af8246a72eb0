"""A thing as a tree of JSON values, whose leaves point into the archive's vectors.

A node is null, true, false, an integer or text, which stand for themselves; a list, for a tuple; an object
{"dtype", "start", "shape"}, for an array or a float; or an object with a "kind", for a thing and its fields.

A long graph that is cut into many parts is among the "factors" of each. Its numbers are stored once, and its
node is repeated. No other nodes may point to the same numbers.
"""

import json
import math
import reprlib

import numpy as np
from shapely.errors import ShapelyError

from rcs._storage.archive import DTYPES, MAX_BYTES, Archive, DamagedError, require_size
from rcs._storage.kinds import Record, record_of, thing_of
from rcs._support import checks
from rcs._support.records import KINDS

MAX_DEPTH = 32  # of nodes within nodes. The things of rcs need fewer than ten

_SHARED_FIELD = "cut", "factors"  # the kind, and its field
_DTYPE_OF_KIND = {"b": "bool", "i": "int64", "f": "float64"}
_REFUSALS = TypeError, ValueError, OverflowError, RecursionError, ShapelyError


def encode(thing: object) -> Archive:
    """The archive that holds `thing`."""
    encoder = _Encoder()
    header = encoder.of_thing(thing)
    vectors = {
        name: np.concatenate([np.empty(0, dtype), *encoder.arrays[name]], dtype=dtype)
        for name, dtype in DTYPES.items()
    }
    return Archive(header, vectors)


def decode(archive: Archive) -> object:
    """The thing that `archive` holds."""
    if not isinstance(archive.header, dict) or "kind" not in archive.header:
        raise DamagedError("its header names no kind of thing")
    try:
        return _Decoder(archive).value_of(archive.header, depth=0)
    except _UnregisteredError:
        raise
    except _REFUSALS as error:
        raise DamagedError(str(error)) from None


class _UnregisteredError(ValueError):
    """The file is sound, but holds a kind of thing from a package that is not imported."""


class _Encoder:
    """Makes nodes, and collects their arrays by data type."""

    def __init__(self) -> None:
        self.arrays: dict[str, list[np.ndarray]] = {name: [] for name in DTYPES}
        self._lengths = dict.fromkeys(DTYPES, 0)
        self._bytes = 0
        self._factor_nodes: dict[int, object] = {}  # by the factor's id

    def of_thing(self, thing: object) -> dict[str, object]:
        record = record_of(thing)
        node: dict[str, object] = {"kind": record.kind}
        for name, field in record.fields.items():
            if (record.kind, name) == _SHARED_FIELD and isinstance(field, tuple):
                node[name] = [self._of_factor(factor) for factor in field]
            else:
                node[name] = self._of_field(field)
        return node

    def _of_factor(self, factor: object) -> object:
        if id(factor) not in self._factor_nodes:
            self._factor_nodes[id(factor)] = self._of_field(factor)
        return self._factor_nodes[id(factor)]

    def _of_field(self, field: object) -> object:
        if field is None or isinstance(field, int | str):
            return field
        if isinstance(field, tuple):
            return [self._of_field(item) for item in field]
        if isinstance(field, float | np.ndarray | np.generic):
            return self._of_array(np.asarray(field))
        return self.of_thing(field)

    def _of_array(self, array: np.ndarray) -> dict[str, object]:
        name = _DTYPE_OF_KIND.get(array.dtype.kind)
        if name is None or array.itemsize > DTYPES[name].itemsize:
            raise TypeError(f"a stored array must fit one of {', '.join(DTYPES)}, got {array.dtype}")
        self._bytes += array.size * DTYPES[name].itemsize
        require_size(self._bytes, MAX_BYTES, "the archive")
        start = self._lengths[name]
        self._lengths[name] += array.size
        self.arrays[name].append(array.ravel())
        return {"dtype": name, "start": start, "shape": array.shape}


class _Decoder:
    """Reads nodes. It hands out no more entries than the vectors have, however the nodes overlap."""

    def __init__(self, archive: Archive) -> None:
        self._vectors = archive.vectors
        self._entries_left = {name: len(vector) for name, vector in archive.vectors.items()}
        self._factors: dict[str, object] = {}  # by the text of the factor's node

    def value_of(self, node: object, depth: int) -> object:
        checks.count("the depth of the header", depth, 0, MAX_DEPTH)
        if isinstance(node, list):
            return tuple(self.value_of(item, depth + 1) for item in node)
        if not isinstance(node, dict):
            return node
        return self._thing(node, depth) if "kind" in node else self._array(node)

    def _thing(self, node: dict[str, object], depth: int) -> object:
        kind = str(node["kind"])
        if "." in kind and kind not in KINDS:
            package = kind.partition(".")[0]
            raise _UnregisteredError(
                f"it holds a {reprlib.repr(kind)}: import {reprlib.repr(package)} before loading it"
            )
        fields: dict[str, object] = {}
        for name, field in node.items():
            if (kind, name) == _SHARED_FIELD and isinstance(field, list):
                fields[name] = tuple(self._factor(item, depth + 2) for item in field)
            elif name != "kind":
                fields[name] = self.value_of(field, depth + 1)
        return thing_of(Record(kind, fields))

    def _factor(self, node: object, depth: int) -> object:
        text = json.dumps(node)
        if text not in self._factors:
            self._factors[text] = self.value_of(node, depth)
        return self._factors[text]

    def _array(self, node: dict[str, object]) -> object:
        name = checks.choice("an array's dtype", node.get("dtype"), DTYPES)
        vector = self._vectors[name]
        lengths = node.get("shape")
        if not isinstance(lengths, list) or len(lengths) > checks.MAX_AXES:
            raise ValueError(f"an array's shape must be a short list, got {reprlib.repr(lengths)}")
        shape = [checks.count("an array's length", length, 0, MAX_BYTES) for length in lengths]
        size = checks.count("an array's size", math.prod(shape), 0, self._entries_left[name])
        start = checks.count("an array's start", node.get("start"), 0, len(vector) - size)
        self._entries_left[name] -= size
        array = vector[start : start + size].reshape(shape)
        return array.copy() if shape else array.item()
