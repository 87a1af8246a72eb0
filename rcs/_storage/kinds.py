"""What a stored thing is made of. Sets and paths take themselves apart, and the rest are registered here."""

import math
import reprlib
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from rcs._random import CoverageMap, Sample
from rcs._random.grids import Grid
from rcs._sets import Cadlag, ClosedSet, Family, Interior, Rectangle, Representation
from rcs._sets.arguments import listed
from rcs._sets.arrays import Contents, put_together, take_apart
from rcs._support import checks
from rcs._support.estimate import Estimate
from rcs._support.records import KINDS, register


class Record(NamedTuple):
    """The name of a thing's kind, and its fields."""

    kind: str
    fields: Mapping[str, object]


def record_of(thing: object) -> Record:
    """Take `thing` apart, one level deep."""
    if isinstance(thing, ClosedSet | Cadlag | Representation):
        contents = take_apart(thing)
        _limit_batch(contents)
        if contents.kind == "cut":
            return Record("cut", {"rounded": contents.members[0], "factors": contents.members[1:]})
        members = {"members": contents.members} if contents.members else {}
        return Record(contents.kind, {**contents.arrays, **members})
    for kind in KINDS.values():
        if type(thing) is kind.cls:
            return Record(kind.name, {name: getattr(thing, name) for name in kind.fields})
    raise TypeError(
        f"thing must be a set, a path, a Sample, an Estimate or a CoverageMap, got {reprlib.repr(thing)}"
    )


def thing_of(record: Record) -> object:
    """Undo `record_of`. Fields that make nothing raise `TypeError` or `ValueError`."""
    if record.kind == "cut":
        return _cut(record)
    if record.kind not in KINDS:
        return _set_or_path(record)
    kind = KINDS[record.kind]
    _require_fields(record, kind.fields)
    return kind.build(**record.fields)


def _require_fields(record: Record, names: tuple[str, ...]) -> None:
    if set(record.fields) != set(names):
        given = reprlib.repr(list(record.fields))
        raise ValueError(f"{record.kind} must have the fields {names}, got {given}")


def _cut(record: Record) -> object:
    """The set that has the vertices of `rounded`, and stands for the exact intersection of `factors`."""
    _require_fields(record, ("rounded", "factors"))
    rounded = listed("rounded", [record.fields["rounded"]], ClosedSet, "a closed set")
    factors = listed("factors", record.fields["factors"], ClosedSet, "a closed set")
    return put_together(Contents("cut", members=rounded + factors))


def _set_or_path(record: Record) -> object:
    fields = dict(record.fields)
    members = listed("members", fields.pop("members", ()), ClosedSet, "a closed set")
    arrays = {name: checks.reals(name, field, finite=False) for name, field in fields.items()}
    contents = Contents(record.kind, arrays, members)
    _limit_batch(contents)
    return put_together(contents)


def _limit_batch(contents: Contents) -> None:
    """Refuse rectangles whose few short sides broadcast to a batch that would fill the memory."""
    if contents.kind == "rectangle":
        size = math.prod(checks.common_shape(**contents.arrays))
        checks.count("the size of a batch", size, 0, checks.MAX_VERTICES)


def _estimate(value: checks.Array, error: checks.Array, method: str) -> Estimate:
    if np.shape(value) != np.shape(error):
        raise ValueError(f"value and error must have one shape, got {np.shape(value)} and {np.shape(error)}")
    return Estimate(value, error, method)


def _coverage_map(window: Rectangle, probability: Estimate) -> CoverageMap:
    checks.instance("probability", probability, Estimate, "an Estimate")
    checks.reals("probability", probability.value, 0, 1)
    return CoverageMap(Grid(window, probability.shape), probability)


register("estimate", Estimate, fields=("value", "error", "method"), build=_estimate)
register("sample", Sample, fields=("sets", "horizon", "coarse"))
register("coverage_map", CoverageMap, fields=("window", "probability"), build=_coverage_map)
register("interior", Interior, fields=("closed",))
register("family", Family, fields=("hits", "misses"))
