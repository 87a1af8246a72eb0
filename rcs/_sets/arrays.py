"""Sets and paths as plain arrays, from which they are rebuilt bit for bit."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import shapely

from rcs._sets.arguments import columns, listed, within_limit
from rcs._sets.base import ClosedSet, as_cut, cut_from
from rcs._sets.factors import Factors
from rcs._sets.graphs import Closure, Graph, Points
from rcs._sets.paths import Cadlag
from rcs._sets.rectangles import Boxes, Rectangle
from rcs._sets.representations import Representation
from rcs._sets.segments import Segments
from rcs._sets.shapes import Shape
from rcs._sets.unions import union
from rcs._support import checks
from rcs._support.checks import Array

SetOrPath = ClosedSet | Cadlag | Representation

# Kinds that are built from their fields of these names.
_VERTEX_KINDS: dict[str, tuple[type[SetOrPath], tuple[str, ...]]] = {
    "points": (Points, ("price", "time")),
    "graph": (Graph, ("price", "time")),
    "closure": (Closure, ("price", "time")),
    "cadlag": (Cadlag, ("value", "time")),
    "representation": (Representation, ("price", "time", "x")),
}
_SIDES = "low", "start", "high", "end"
_ENDS = "first_price", "first_time", "last_price", "last_time"
_RINGS = "price", "time", "vertices", "rings"


@dataclass(frozen=True)
class Contents:
    """What a set or path is made of: its kind, named arrays of floats, and any sets within it."""

    kind: str
    arrays: Mapping[str, Array] = field(default_factory=dict)
    members: tuple[ClosedSet, ...] = ()


def take_apart(thing: SetOrPath) -> Contents:
    """The contents of a set or a path."""
    if isinstance(thing, ClosedSet) and cut_from(thing):
        return Contents("cut", members=(as_cut(thing, ()), *cut_from(thing)))
    for kind, (cls, names) in _VERTEX_KINDS.items():
        if type(thing) is cls:
            return Contents(kind, {name: getattr(thing, name) for name in names})
    match thing:
        case Rectangle(price=(low, high), time=(start, end)):
            return Contents("rectangle", _named(_SIDES, low, start, high, end))
        case Boxes():
            return Contents("boxes", _named(_SIDES, *thing.corners))
        case Segments():
            return Contents("segments", _named(_ENDS, *thing.ends))
        case Shape():
            return Contents("shape", _rings_of(thing))
        case ClosedSet() if thing.parts != (thing,):
            return Contents("union", members=thing.parts)
    raise TypeError(f"only the sets and paths of rcs can be taken apart, got {thing!r}")


def put_together(contents: Contents) -> SetOrPath:
    """The set or path with these contents. Contents that make none raise ValueError or TypeError."""
    if contents.kind in _VERTEX_KINDS:
        cls, names = _VERTEX_KINDS[contents.kind]
        return cls(**_arrays(contents, names))
    match contents.kind:
        case "rectangle":
            low, start, high, end = _arrays(contents, _SIDES).values()
            return Rectangle(price=(low, high), time=(start, end))
        case "boxes":
            corners = np.array(columns(**_arrays(contents, _SIDES)))
            checks.require("a box's low corner", corners[:2], corners[:2] <= corners[2:], "be the lower one")
            return Boxes(corners)
        case "segments":
            return Segments(np.array(columns(**_arrays(contents, _ENDS))))
        case "shape":
            return _shape_from(**_arrays(contents, _RINGS))
        case "cut":
            return _cut_from(listed("members", contents.members, ClosedSet, "a closed set"))
        case "union":
            return union(listed("members", contents.members, ClosedSet, "a closed set"))
    raise ValueError(f"kind must be that of a set or a path, got {contents.kind!r}")


def _named(names: tuple[str, ...], *values: object) -> dict[str, Array]:
    return {name: np.asarray(value, float) for name, value in zip(names, values, strict=True)}


def _arrays(contents: Contents, names: tuple[str, ...]) -> dict[str, Array]:
    """The arrays of `contents` in the order of `names`, which must be just their names."""
    if set(contents.arrays) != set(names):
        raise ValueError(f"a {contents.kind} must have the arrays {names}, got {tuple(contents.arrays)}")
    return {name: contents.arrays[name] for name in names}


def _cut_from(members: tuple[ClosedSet, ...]) -> ClosedSet:
    """The first member, as the rounded form of the intersection of the others."""
    are_plain = all(each.parts == (each,) and not each.shape and not cut_from(each) for each in members)
    kinds = [isinstance(each, Graph | Closure | Segments | Shape) for each in members]
    if not (are_plain and kinds and kinds[0] and any(kinds[1:])) or Factors.of(*members[1:]).are_apart:
        raise ValueError(f"a cut must hold a rounded set and then the sets that meet in it, got {members!r}")
    return as_cut(members[0], members[1:])


def _rings_of(shape: Shape) -> dict[str, Array]:
    """The vertices of a shape, their number in each point, line or ring, and each member's rings.

    A point or a line has no rings. A polygon's first ring is its shell, and the others are its holes.
    """
    strings: list[shapely.Geometry] = []
    ring_counts = []
    for member in shape.members:
        rings = shapely.get_rings(member).tolist()
        strings += rings or [member]
        ring_counts.append(len(rings))
    price, time = shapely.get_coordinates(strings).T
    return _named(_RINGS, price, time, shapely.get_num_coordinates(strings), ring_counts)


def _shape_from(price: Array, time: Array, vertices: Array, rings: Array) -> Shape:
    """Undo `_rings_of`."""
    points = np.column_stack(columns(price=price, time=time))
    within_limit("a shape", points)
    sizes = [
        checks.count("vertices", size, 1, len(points)) for size in columns(vertices=vertices)[0].tolist()
    ]
    counts = [checks.count("rings", count, 0, len(sizes)) for count in columns(rings=rings)[0].tolist()]
    if not counts or sum(sizes) != len(points) or sum(max(count, 1) for count in counts) != len(sizes):
        raise ValueError(
            f"a shape's counts of vertices and rings must account for its {len(points)} vertices"
        )
    strings = iter(np.split(points, np.cumsum(sizes)[:-1]))
    members = []
    for count in counts:
        first = next(strings)
        if count:
            members.append(shapely.Polygon(first, holes=[next(strings) for _ in range(count - 1)]))
        else:
            members.append(shapely.LineString(first) if len(first) > 1 else shapely.Point(first[0]))
    return Shape(tuple(members))
