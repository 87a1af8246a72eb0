"""Rectangles: one, a batch of them, or the union of many."""

import reprlib
import sys
from dataclasses import dataclass
from functools import cached_property
from typing import final

import numpy as np
import shapely
from numpy.typing import ArrayLike

from rcs._geometry.box_tree import BoxTree
from rcs._geometry.figure import Figure
from rcs._geometry.predicates import box_around, is_point, is_slanted
from rcs._sets.arguments import single, within_limit
from rcs._sets.base import ClosedSet, ScalarOrArray, extent_of
from rcs._support import checks
from rcs._support.checks import Array

Limits = tuple[ScalarOrArray, ScalarOrArray]  # (low, high)

_ROOM = 0.1  # that a window leaves around its sets, relative to their width, as a plot would
_LEAST_ROOM = 1e-9  # relative to their position, so that rounding cannot swallow it


@final
@dataclass(frozen=True, eq=False, repr=False)
class Rectangle(ClosedSet):
    """The closed rectangle `price` × `time`. It may be degenerate or unbounded.

    Parameters
    ----------
    price, time : (low, high)
        The limits on each axis, which by default are infinite. Limits that are arrays broadcast, and give
        a batch of rectangles. A batch is tested all at once, and iterates over its rectangles.

    Examples
    --------
    >>> Rectangle(price=(0, 1.15), time=(0, 0.08))
    Rectangle(price=(0, 1.15), time=(0, 0.08))
    >>> Rectangle(price=(0, [1.1, 1.2, 1.3])).shape
    (3,)
    """

    price: Limits = (-np.inf, np.inf)
    time: Limits = (-np.inf, np.inf)

    def __post_init__(self) -> None:
        object.__setattr__(self, "price", _limits("price", self.price))
        object.__setattr__(self, "time", _limits("time", self.time))
        _ = self.shape  # refuses limits that do not broadcast

    @cached_property
    def shape(self) -> tuple[int, ...]:
        """The shape of a batch of rectangles, and () for a single one."""
        if all(isinstance(limit, float) for limit in self.price + self.time):
            return ()
        return checks.common_shape(price=np.broadcast(*self.price), time=np.broadcast(*self.time))

    @cached_property
    def _box(self) -> Array:
        corners = self.price[0], self.time[0], self.price[1], self.time[1]
        return np.array(np.broadcast_arrays(*corners) if self.shape else corners)

    @cached_property
    def _figure(self) -> Figure:
        return Figure.of_boxes(self._bounded_boxes())

    def _geometry(self) -> shapely.Geometry:
        return box_geometries(self._bounded_boxes())[0]

    def _bounded_boxes(self) -> Array:
        if not np.isfinite(self._box).all():
            raise ValueError(f"the set must be bounded, got {self!r}: restrict it to a window first")
        return boxes_of(self)

    def __repr__(self) -> str:
        if self.shape:
            return f"<Rectangle batch of shape {self.shape}>"
        return "Rectangle(price=({:.12g}, {:.12g}), time=({:.12g}, {:.12g}))".format(*self.price, *self.time)


@final
@dataclass(frozen=True, eq=False, repr=False)
class Boxes(ClosedSet):
    """The union of bounded rectangles, which are the columns (low price, low time, high price, high time)."""

    corners: Array

    def __post_init__(self) -> None:
        self.corners.flags.writeable = False

    @property
    def parts(self) -> tuple[ClosedSet, ...]:
        return (self,) if self.corners.size else ()

    @cached_property
    def tree(self) -> BoxTree:
        """A search tree over the rectangles."""
        return BoxTree(self.corners)

    @cached_property
    def _box(self) -> Array:
        return box_around(self.corners)

    @cached_property
    def _figure(self) -> Figure:
        return Figure.of_boxes(self.corners)

    def _geometry(self) -> shapely.Geometry:
        return shapely.geometrycollections(box_geometries(self.corners))

    def __repr__(self) -> str:
        return f"<closed set of {self.corners.shape[1]:,} rectangles>"


def boxes_of(rectangles: Rectangle | Boxes) -> Array:
    """One column (low price, low time, high price, high time) for each rectangle of a batch or a union."""
    return rectangles.corners if isinstance(rectangles, Boxes) else extent_of(rectangles).reshape(4, -1)


def from_corners(corners: Array) -> Rectangle:
    """The rectangle, or the batch, with the rows (low price, low time, high price, high time)."""
    low, start, high, end = corners
    return Rectangle(price=(low, high), time=(start, end))


def singleton(point: ArrayLike) -> Rectangle:
    """The rectangle that holds just the one point (price, time)."""
    pair = checks.reals("a point", point)
    if pair.shape != (2,):
        raise ValueError(f"a point must be one pair (price, time), got shape {pair.shape}")
    return from_corners(np.tile(pair, 2))


def box_geometries(boxes: Array) -> np.ndarray:
    """Each bounded box as a Shapely polygon, line or point, since Shapely loses a polygon of no area."""
    geometries = shapely.box(*boxes)
    flat = ~is_slanted(boxes)
    geometries[flat] = shapely.linestrings(boxes[:, flat].T.reshape(-1, 2, 2))
    geometries[is_point(boxes)] = shapely.points(boxes[:2, is_point(boxes)].T)
    return geometries


def window_around(*sets: ClosedSet) -> Rectangle:
    """A bounded rectangle with some room around every finite coordinate of the sets."""
    parts = [part for each in sets for part in each.parts]
    boxes = [boxes_of(part) if isinstance(part, Boxes) else extent_of(part).reshape(4, -1) for part in parts]
    corners = np.hstack([np.empty((4, 0)), *boxes])
    sides = []
    for column in corners[0::2], corners[1::2]:
        finite = column[np.isfinite(column)].tolist() or [0.0]
        low = min(finite)
        high = max(finite)
        if low < high:
            room = max(_ROOM * high - _ROOM * low, _LEAST_ROOM * abs(low), sys.float_info.min)
        else:
            room = max(_ROOM * abs(low), 1)
        sides.append((max(low - room, -sys.float_info.max), min(high + room, sys.float_info.max)))
    return Rectangle(*sides)


def bounded_window(window: Rectangle) -> None:
    """Refuse a `window` that is not one bounded rectangle."""
    checks.instance("window", window, Rectangle, "a Rectangle")
    single("window", window)
    within_limit("window", extent_of(window))


def _limits(name: str, pair: Limits) -> Limits:
    """Return `pair` as the (low, high) of a closed interval that is not empty."""
    if not (isinstance(pair, tuple | list) or np.ndim(np.asarray(pair))) or len(pair) != 2:
        raise TypeError(f"{name} must be a pair (low, high), got {reprlib.repr(pair)}")
    low, high = pair
    if isinstance(low, float) and isinstance(high, float) and low <= high and low < np.inf and high > -np.inf:
        return float(low), float(high)  # the usual case, which unions of thousands cannot spend arrays on
    low = checks.reals(name, low, finite=False)
    high = checks.reals(name, high, finite=False)
    checks.common_shape(**{f"{name}[0]": low, f"{name}[1]": high})
    checks.require(name, low, low < np.inf, "have a low bound below inf")
    checks.require(name, high, high > -np.inf, "have a high bound above -inf")
    checks.require(name, low, low <= high, "have a low bound that is at most its high bound")
    return low if low.ndim else float(low), high if high.ndim else float(high)
