"""Closed sets in the plane: what they have in common, rectangles, and unions."""

import reprlib
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, fields
from functools import cached_property, reduce
from typing import Any, final

import numpy as np
import shapely
from numpy.typing import ArrayLike

from rcs._geometry.figure import Figure
from rcs._geometry.predicates import Mask, envelopes, overlap
from rcs._geometry.svg import svg
from rcs._support import checks
from rcs._support.checks import Array

MAX_COORDINATE = 1e100  # for distances and areas, whose squares must not overflow


@dataclass(frozen=True, eq=False, repr=False)
class ClosedSet(ABC):
    """An immutable closed subset of the (price, time) plane. `a | b` is the union.

    Two sets are `==` when they are built alike. `rcs.hausdorff` tells whether they hold the same points.
    """

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of a batch of sets, and () for a single set."""
        return ()

    @property
    def parts(self) -> tuple["ClosedSet", ...]:
        """The members of a union, none of them empty or a union itself."""
        return (self,)

    @property
    def is_empty(self) -> bool:
        return not self.parts

    @cached_property
    def bounds(self) -> "Rectangle | None":
        """The smallest rectangle that holds the set, or None if the set is empty."""
        if self.is_empty:
            return None
        left, bottom, right, top = self._extent()
        return Rectangle(price=(left, right), time=(bottom, top))

    def hits(self, other: "ClosedSet | OpenSet") -> Any:
        """Whether the sets share a point, decided exactly. Touching counts. A batch gives an array.

        >>> Rectangle((0, 1), (0, 1)).hits(Rectangle(price=([1, 2], 3), time=(1, 1)))
        array([ True, False])
        >>> EMPTY.hits(EMPTY)
        False
        """
        if isinstance(other, OpenSet):
            return other.hits(self)
        checks.instance("other", other, ClosedSet, "a closed set")
        hit = np.zeros(batch_shape(self, other), bool)
        for mine in self.parts:
            for theirs in other.parts:
                hit |= _parts_hit(mine, theirs)
                if hit.all():
                    return hit if hit.ndim else True
        return hit if hit.ndim else False

    def misses(self, other: "ClosedSet | OpenSet") -> Any:
        """Whether the sets share no point."""
        return self.hits(other) ^ True

    def distance(self, points: ArrayLike) -> Any:
        """The Euclidean distance to the set from each (price, time) in `points`, of shape (..., 2).

        >>> Rectangle(price=(0, np.inf), time=(0, 1)).distance([(-3, 5), (9, 0.5)])
        array([5., 0.])
        >>> EMPTY.distance((0, 0))
        inf
        """
        single("the set", self)
        given = point_array(points)
        flat = given.reshape(-1, 2).T
        distances = np.full(flat.shape[1], np.inf)
        for part in self.parts:
            distances = np.minimum(distances, part._distance(flat))
        return distances.reshape(given.shape[:-1]) if given.ndim > 1 else float(distances[0])

    def restrict(self, window: "Rectangle") -> "ClosedSet":
        """The part of the set that lies in `window`.

        >>> Rectangle(price=(0, 2)).restrict(Rectangle(time=(0, 1)))
        Rectangle(price=(0, 2), time=(0, 1))
        """
        checks.instance("window", window, Rectangle, "a Rectangle")
        single("window", window)
        single("the set", self)
        return union(*(part if _inside(part, window) else part._restrict(window) for part in self.parts))

    def slice(self, time: float) -> Array:
        """The prices in the set at `time`, as rows (low, high) of disjoint intervals in increasing order.

        >>> (Rectangle(price=(3, 3)) | Rectangle(price=(0, 1)) | Rectangle(price=(1, 2))).slice(0.5)
        array([[0., 2.],
               [3., 3.]])
        >>> EMPTY.slice(0.5).shape
        (0, 2)
        """
        time = checks.real("time", time)
        parts = self.restrict(Rectangle(time=(time, time))).parts
        boxes = [p._boxes if isinstance(p, Rectangle) else envelopes(p._figure.segments) for p in parts]
        low, _, high, _ = np.hstack([np.empty((4, 0)), *boxes])
        low, high = np.sort(low), np.sort(high)
        apart = np.flatnonzero(low[1:] > high[:-1])
        return np.column_stack([np.append(low[:1], low[apart + 1]), np.append(high[apart], high[-1:])])

    def interval(self, start: float, end: float) -> tuple[float, float] | None:
        """The lowest and the highest price over the times [start, end], or None if the set has none."""
        bounds = self.restrict(Rectangle(time=(start, end))).bounds
        return None if bounds is None else bounds.price

    def to_shapely(self) -> shapely.Geometry:
        """The set as a Shapely geometry, in which x is price and y is time.

        >>> Rectangle((0, 0), (1, 2)).to_shapely(), EMPTY.to_shapely()
        (<LINESTRING (0 1, 0 2)>, <GEOMETRYCOLLECTION EMPTY>)
        """
        single("the set", self)
        members = [part._geometry() for part in self.parts]
        return members[0] if len(members) == 1 else shapely.GeometryCollection(members)

    def __iter__(self) -> Iterator["ClosedSet"]:
        if not self.shape:
            raise TypeError(f"only a batch of sets iterates, got the single set {self!r}")
        return unbatch(self)

    def __or__(self, other: "ClosedSet") -> "ClosedSet":
        return union(self, other) if isinstance(other, ClosedSet) else NotImplemented

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, ClosedSet) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), tuple(getattr(self, field.name) for field in fields(self))

    def _repr_svg_(self) -> str | None:
        """How a notebook draws the set. A batch and the empty set are shown as text."""
        if self.shape or self.is_empty:
            return None
        window = window_around(self)
        return svg(self.restrict(window)._figure, window._boxes[:, 0])

    def _key(self) -> Any:
        return _hashable(self.__reduce__())

    # What a kind of set provides. The first three are enough for a bounded one.

    @property
    @abstractmethod
    def _figure(self) -> Figure: ...

    @abstractmethod
    def _geometry(self) -> shapely.Geometry: ...

    @abstractmethod
    def _restrict(self, window: "Rectangle") -> "ClosedSet": ...

    def _extent(self) -> tuple[Any, ...]:
        """The lowest price and time, then the highest."""
        ends = self._figure.segments.reshape(2, 2, -1)
        return (*ends.min(axis=(0, 2)), *ends.max(axis=(0, 2)))

    def _hits_boxes(self, boxes: Array) -> Mask:
        return self._figure.hits_boxes(boxes)

    def _distance(self, points: Array) -> Array:
        within_limit("the set", self._figure.segments)
        return self._figure.nearest(points)[0]


class OpenSet(ABC):
    """An open test set: the interior of `closed`."""

    closed: ClosedSet

    @abstractmethod
    def hits(self, other: ClosedSet) -> Any: ...


@final
@dataclass(frozen=True, eq=False, repr=False)
class Rectangle(ClosedSet):
    """The closed rectangle `price` × `time`, each a pair (low, high). It may be degenerate or unbounded.

    Bounds that are arrays broadcast, and give a batch of rectangles to test against at once.

    >>> Rectangle(price=(0, 1.15), time=(0, 0.08))
    Rectangle(price=(0, 1.15), time=(0, 0.08))
    >>> Rectangle(price=(0, [1.1, 1.2, 1.3])).shape
    (3,)
    """

    price: tuple[Any, Any] = (-np.inf, np.inf)
    time: tuple[Any, Any] = (-np.inf, np.inf)

    def __post_init__(self) -> None:
        for name in "price", "time":
            object.__setattr__(self, name, _limits(name, getattr(self, name)))
        _ = self.shape

    @cached_property
    def shape(self) -> tuple[int, ...]:
        return checks.common_shape(price=np.broadcast(*self.price), time=np.broadcast(*self.time))

    def _extent(self) -> tuple[Any, ...]:
        return self.price[0], self.time[0], self.price[1], self.time[1]

    @cached_property
    def _boxes(self) -> Array:
        return np.array(np.broadcast_arrays(*self._extent())).reshape(4, -1)

    @cached_property
    def _figure(self) -> Figure:
        if not np.isfinite(self._boxes).all():
            raise ValueError(f"the set must be bounded, got {self!r}: restrict it to a window first")
        return Figure.of_boxes(self._boxes)

    def _geometry(self) -> shapely.Geometry:
        if self._figure.edges.size:
            return shapely.box(*self._extent())
        low, high = self._boxes.reshape(2, 2)
        return shapely.Point(low) if (low == high).all() else shapely.LineString([low, high])

    def _restrict(self, window: "Rectangle") -> ClosedSet:
        if self.misses(window):
            return EMPTY
        return Rectangle(np.clip(self.price, *window.price), np.clip(self.time, *window.time))

    def _distance(self, points: Array) -> Array:
        low, high = self._boxes[:2], self._boxes[2:]
        within_limit("the set", nearest := np.clip(points, low, high))
        return np.hypot(*(points - nearest))

    def __repr__(self) -> str:
        if self.shape:
            return f"<Rectangle batch of shape {self.shape}>"
        return "Rectangle(price=({:.12g}, {:.12g}), time=({:.12g}, {:.12g}))".format(*self.price, *self.time)


@final
@dataclass(frozen=True, eq=False, repr=False)
class Union(ClosedSet):
    """Any number of sets but one, taken together."""

    members: tuple[ClosedSet, ...]

    @property
    def parts(self) -> tuple[ClosedSet, ...]:
        return self.members

    @cached_property
    def shape(self) -> tuple[int, ...]:
        return batch_shape(*self.members)

    @cached_property
    def _figure(self) -> Figure:
        return Figure.union(part._figure for part in self.members)

    def _geometry(self) -> shapely.Geometry:
        return self.to_shapely()

    def _restrict(self, window: Rectangle) -> ClosedSet:
        return self.restrict(window)

    def _extent(self) -> tuple[Any, ...]:
        sides = list(zip(*(part._extent() for part in self.members), strict=True))
        lows, highs = sides[:2], sides[2:]
        return (*(reduce(np.minimum, low) for low in lows), *(reduce(np.maximum, high) for high in highs))

    def __repr__(self) -> str:
        if len(self.members) > 3:
            return f"<union of {len(self.members)} sets>"
        return " | ".join(map(repr, self.members)) or "EMPTY"


EMPTY: ClosedSet = Union(())


def union(*sets: ClosedSet) -> ClosedSet:
    """The union of `sets`, as `|` gives it."""
    batch_shape(*sets)
    parts = tuple(part for each in sets for part in each.parts)
    return parts[0] if len(parts) == 1 else Union(parts) if parts else EMPTY


def window_around(*sets: ClosedSet) -> Rectangle:
    """A bounded rectangle with some room around every finite coordinate of the sets."""
    corners = np.array([part._extent() for each in sets for part in each.parts]).reshape(-1, 2)
    sides, largest = [], np.finfo(float).max
    for column in corners.T:
        finite = column[np.isfinite(column)].tolist() or [0.0]
        low, high = min(finite), max(finite)
        room = max(high / 10 - low / 10, abs(low) * 1e-9) if high > low else max(abs(low) / 10, 1)
        sides.append((max(low - room, -largest), min(high + room, largest)))
    return Rectangle(*sides)


def batch_shape(*sets: Any) -> tuple[int, ...]:
    """The shape to which batches of sets broadcast."""
    shapes = {each.shape for each in sets} - {()}
    try:
        return np.broadcast_shapes(*shapes) if shapes else ()
    except ValueError:
        raise ValueError(f"batches of sets must broadcast, got shapes {sorted(shapes)}") from None


def unbatch(batch: ClosedSet) -> Iterator[ClosedSet]:
    """The single sets of a batch, in the order of its flattened shape."""
    for index in np.ndindex(batch.shape):
        members = []
        for part in batch.parts:
            if part.shape:
                left, bottom, right, top = (np.broadcast_to(at, batch.shape)[index] for at in part._extent())
                part = Rectangle((left, right), (bottom, top))
            members.append(part)
        yield union(*members)


def point_array(points: ArrayLike) -> Array:
    """Return `points` as an array whose last axis is (price, time)."""
    given = checks.reals("points", points, -MAX_COORDINATE, MAX_COORDINATE)
    if given.shape[-1:] != (2,):
        raise ValueError(f"points must have shape (..., 2), got shape {given.shape}")
    return given


def single(name: str, value: Any) -> None:
    """Refuse a `value` that is not one closed set."""
    checks.instance(name, value, ClosedSet, "a closed set")
    if value.shape:
        raise ValueError(f"{name} must be a single set, got a batch of shape {value.shape}")


def bounded_window(window: Any) -> None:
    """Refuse a `window` that is not one bounded rectangle."""
    checks.instance("window", window, Rectangle, "a Rectangle")
    single("window", window)
    within_limit("window", window._boxes)


def within_limit(name: str, coordinates: ArrayLike) -> None:
    """Refuse coordinates so large that their squares could overflow."""
    largest = np.abs(coordinates).max(initial=0)
    checks.require(name, largest, largest <= MAX_COORDINATE, f"have coordinates within ±{MAX_COORDINATE:g}")


def _limits(name: str, pair: Any) -> tuple[Any, Any]:
    """Return `pair` as the (low, high) of a closed interval that is not empty."""
    if not (isinstance(pair, tuple | list) or np.ndim(pair)) or len(pair) != 2:
        raise TypeError(f"{name} must be a pair (low, high), got {reprlib.repr(pair)}")
    low, high = (checks.reals(name, limit, finite=False) for limit in pair)
    checks.common_shape(**{f"{name}[0]": low, f"{name}[1]": high})
    checks.require(name, low, low < np.inf, "have a low bound below inf")
    checks.require(name, high, high > -np.inf, "have a high bound above -inf")
    checks.require(name, low, low <= high, "have a low bound that is at most its high bound")
    return low if low.ndim else float(low), high if high.ndim else float(high)


def _inside(part: ClosedSet, window: Rectangle) -> bool:
    left, bottom, right, top = part._extent()
    (lowest, highest), (earliest, latest) = window.price, window.time
    return lowest <= left and right <= highest and earliest <= bottom and top <= latest


def _parts_hit(a: ClosedSet, b: ClosedSet) -> Any:
    if isinstance(a, Rectangle) and isinstance(b, Rectangle):
        return overlap(a._extent(), b._extent())  # type: ignore[arg-type]
    if isinstance(a, Rectangle):
        a, b = b, a
    if isinstance(b, Rectangle):
        return a._hits_boxes(b._boxes).reshape(b.shape)
    return a._figure.hits(b._figure)


def _hashable(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return value.shape, (value + 0.0).tobytes()  # -0.0 becomes 0.0
    return tuple(map(_hashable, value)) if isinstance(value, tuple) else value
