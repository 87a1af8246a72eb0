"""What every closed set offers.

The methods here check their arguments and document the result. The work is done in the modules that know
every kind of set. Those import this one, so they are reached through the package, when they are called.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import shapely
from numpy.typing import ArrayLike

from rcs import _sets
from rcs._geometry.figure import Figure
from rcs._geometry.svg import svg
from rcs._support import checks
from rcs._support.checks import Array

if TYPE_CHECKING:
    from rcs._sets.rectangles import Rectangle

# A plain number or truth value for a single set or time, and an array for a batch of them.
ScalarOrArray: TypeAlias = Any


@dataclass(frozen=True, eq=False, repr=False)
class ClosedSet(ABC):
    """An immutable closed subset of the (price, time) plane.

    `a | b` is the union, `a & b` is the intersection, and `(price, time) in a` tests membership.
    Two sets are `==` when they are built alike. `rcs.hausdorff` tells whether they hold the same points.

    Cutting a slanted segment makes a vertex that floats cannot hold. The result then remembers the sets
    that it was cut from, so hits, membership and inclusion stay exact. Only measurements use the rounded
    vertex: distances, plots and `to_shapely`.

    >>> import rcs
    >>> crossing = rcs.Graph([0, 1], [0, 3]) & rcs.Rectangle(time=(1, 1))
    >>> crossing.hits(rcs.Graph([1, -1], [0, 3])), (1 / 3, 1) in crossing
    (True, False)
    """

    _cut_from: tuple[ClosedSet, ...] = field(default=(), init=False)

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of a batch of sets, and () for a single set."""
        return ()

    @property
    def parts(self) -> tuple[ClosedSet, ...]:
        """The members of a union, none of them empty or a union itself. Any other set is its only part."""
        return (self,)

    @property
    def is_empty(self) -> bool:
        """Whether the set has no point."""
        return not self.parts

    @cached_property
    def bounds(self) -> Rectangle | None:
        """The smallest rectangle that holds the set, or None if the set is empty."""
        return None if self.is_empty else _sets.measuring.bounds(self)

    def hits(self, other: ClosedSet | OpenSet) -> ScalarOrArray:
        """Whether the sets share a point, decided exactly. Touching counts.

        Parameters
        ----------
        other : ClosedSet or Interior
            The test set. Batches of sets broadcast against each other.

        Returns
        -------
        bool, or an array of them for a batch

        Examples
        --------
        >>> import rcs
        >>> rcs.Rectangle((0, 1), (0, 1)).hits(rcs.Rectangle(price=([1, 2], 3), time=(1, 1)))
        array([ True, False])
        >>> rcs.EMPTY.hits(rcs.EMPTY)
        False
        """
        if isinstance(other, OpenSet):
            return other.hits(self)
        checks.instance("other", other, ClosedSet, "a closed set")
        hit = _sets.hitting.hits(self, other)
        return hit if hit.ndim else bool(hit)

    def misses(self, other: ClosedSet | OpenSet) -> ScalarOrArray:
        """Whether the sets share no point. This is the opposite of `hits`, and takes the same argument."""
        return self.hits(other) ^ True

    def distance(self, points: ArrayLike) -> ScalarOrArray:
        """The Euclidean distance from points to the set, which is infinite if the set is empty.

        Parameters
        ----------
        points : array_like of shape (..., 2)
            Pairs (price, time).

        Returns
        -------
        float, or an array of shape (...)

        Examples
        --------
        >>> import rcs
        >>> rcs.Rectangle(price=(0, np.inf), time=(0, 1)).distance([(-3, 5), (9, 0.5)])
        array([5., 0.])
        >>> rcs.EMPTY.distance((0, 0))
        inf
        """
        return _sets.measuring.distance(self, points)

    def restrict(self, window: Rectangle) -> ClosedSet:
        """The part of the set that lies in a rectangle, which is `self & window`.

        Parameters
        ----------
        window : Rectangle
            It may be degenerate or unbounded.

        Returns
        -------
        ClosedSet
            It is empty just when the set misses the window. A graph that is cut only in time stays a graph.

        Examples
        --------
        >>> import rcs
        >>> rcs.Rectangle(price=(0, 2)).restrict(rcs.Rectangle(time=(0, 1)))
        Rectangle(price=(0, 2), time=(0, 1))
        """
        checks.instance("window", window, _sets.Rectangle, "a Rectangle")
        _sets.arguments.single("window", window)
        return self & window

    def slice(self, time: float) -> Array:
        """The prices in the set at one time.

        Parameters
        ----------
        time : float

        Returns
        -------
        array of shape (intervals, 2)
            Rows (low, high) of disjoint intervals in increasing order. Both ends belong to the set,
            unless the interval holds no float at all and is given by the nearest.

        Examples
        --------
        >>> import rcs
        >>> rcs.union(rcs.Rectangle(price=([3, 0, 1], [3, 1, 2]))).slice(0.5)
        array([[0., 2.],
               [3., 3.]])
        >>> rcs.EMPTY.slice(0.5).shape
        (0, 2)
        """
        return _sets.measuring.prices_at(self, checks.real("time", time))

    def interval(self, start: float, end: float) -> tuple[float, float] | None:
        """The lowest and the highest price of the set over a period.

        Parameters
        ----------
        start, end : float
            The first and the last time of the period.

        Returns
        -------
        (low, high), or None if the set has no point in the period
        """
        return _sets.measuring.price_range(self, start, end)

    def dilate(self, price: float = 0.0, time: float = 0.0) -> ClosedSet:
        """The Minkowski sum of the set and the box [-price, price] × [-time, time].

        Parameters
        ----------
        price, time : float
            The half-widths of the box, which are finite and not negative.

        Returns
        -------
        ClosedSet
            The points within `price` and `time` of a point of the set. Its vertices are rounded.

        Examples
        --------
        >>> import rcs
        >>> rcs.Rectangle(price=(0, 1), time=(2, np.inf)).dilate(price=0.5)
        Rectangle(price=(-0.5, 1.5), time=(2, inf))
        >>> rcs.EMPTY.dilate(1, 1)
        EMPTY
        """
        return _sets.dilation.dilate(self, checks.real("price", price, 0), checks.real("time", time, 0))

    def map_price(self, function: Callable[[Array], ArrayLike], *, tol: float = 1e-6) -> ClosedSet:
        """The image of the set under (price, time) ↦ (function(price), time).

        Parameters
        ----------
        function : callable
            A continuous monotone function of the price, such as `numpy.log`. It may take the
            side of a rectangle to infinity, and must be finite on the rest of the set.
        tol : float
            A slanted segment becomes a curve, and is halved until each chord is within `tol` of that
            curve in the new price, at its quarter points. With `numpy.inf`, only the vertices are mapped.

        Returns
        -------
        ClosedSet
            Rectangles, points and graphs keep their kind.

        Examples
        --------
        >>> import rcs
        >>> rcs.Rectangle(price=(0, 1), time=(0, 2)).map_price(np.log)
        Rectangle(price=(-inf, 0), time=(0, 2))
        """
        return _sets.price_maps.map_price(self, function, tol)

    def to_shapely(self) -> shapely.Geometry:
        """The bounded set as a Shapely geometry, in which x is price and y is time.

        Returns
        -------
        shapely.Geometry
            A union gives a collection of its parts, which may overlap.

        Examples
        --------
        >>> import rcs
        >>> rcs.Rectangle((0, 0), (1, 2)).to_shapely(), rcs.EMPTY.to_shapely()
        (<LINESTRING (0 1, 0 2)>, <GEOMETRYCOLLECTION EMPTY>)
        """
        _sets.arguments.single("the set", self)
        members = [part._geometry() for part in self.parts]
        return members[0] if len(members) == 1 else shapely.GeometryCollection(members)

    def __or__(self, other: ClosedSet) -> ClosedSet:
        return _sets.union([self, other]) if isinstance(other, ClosedSet) else NotImplemented

    def __and__(self, other: ClosedSet) -> ClosedSet:
        return _sets.intersections.intersect(self, other) if isinstance(other, ClosedSet) else NotImplemented

    def __contains__(self, point: ArrayLike) -> bool:
        _sets.arguments.single("the set", self)
        return self.hits(_sets.rectangles.singleton(point))

    def __iter__(self) -> Iterator[ClosedSet]:
        """The single sets of a batch, in the order of its flattened shape."""
        if not self.shape:
            raise TypeError(f"only a batch of sets iterates, got the single set {self!r}")
        return _sets.unions.unbatch(self)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ClosedSet):
            return NotImplemented
        return self is other or (type(self) is type(other) and self._key() == other._key())

    def __hash__(self) -> int:
        return hash(self._key())

    def __reduce__(self) -> tuple[object, ...]:
        """Pickle the arguments that build the set, and none of what it has cached."""
        return type(self), self._arguments(), {"_cut_from": self._cut_from}

    def _repr_svg_(self) -> str | None:
        """How a notebook draws the set. A batch and the empty set are shown as text."""
        if self.shape or self.is_empty:
            return None
        window = _sets.rectangles.window_around(self)
        return svg(figure_of(self & window), extent_of(window))

    def _arguments(self) -> tuple[object, ...]:
        return tuple(getattr(self, each.name) for each in fields(self) if each.init)

    def _key(self) -> Hashable:
        return _hashable((self._arguments(), self._cut_from))

    # What a kind of set provides. Other modules read it through the functions below.

    @property
    @abstractmethod
    def _figure(self) -> Figure: ...

    @abstractmethod
    def _geometry(self) -> shapely.Geometry: ...

    @cached_property
    def _box(self) -> Array:
        ends = self._figure.segments.reshape(2, 2, -1)
        return np.concatenate([ends.min(axis=(0, 2)), ends.max(axis=(0, 2))])


class OpenSet(ABC):
    """An open test set: the interior of `closed`."""

    closed: ClosedSet

    @abstractmethod
    def hits(self, other: ClosedSet) -> ScalarOrArray:
        """Whether the closed set `other` has a point in this open one."""


def figure_of(closed: ClosedSet) -> Figure:
    """The segments and the areas of a single bounded set."""
    return closed._figure


def extent_of(closed: ClosedSet) -> Array:
    """The box around a set that is not empty, of shape (4, *closed.shape). Do not write to it."""
    return closed._box


def cut_from(part: ClosedSet) -> tuple[ClosedSet, ...]:
    """The sets whose intersection a rounded part stands for, and () if its own vertices are exact."""
    return part._cut_from


def as_cut(rounded: ClosedSet, factors: tuple[ClosedSet, ...]) -> ClosedSet:
    """A copy of `rounded` that stands for the exact intersection of `factors`."""
    cut = object.__new__(type(rounded))  # its fields were checked when `rounded` was built
    vars(cut).update({each.name: getattr(rounded, each.name) for each in fields(rounded)}, _cut_from=factors)
    return cut


def _hashable(value: object) -> Hashable:
    if isinstance(value, np.ndarray):
        return value.shape, (value + 0.0).tobytes()  # -0.0 becomes 0.0
    return tuple(map(_hashable, value)) if isinstance(value, tuple) else value
