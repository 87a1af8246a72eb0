"""The image of a closed set under a monotone change of the price axis."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import ArrayLike

from rcs._geometry.figure import chain
from rcs._geometry.predicates import EPSILON, Mask, along, is_slanted
from rcs._sets.arguments import evaluate
from rcs._sets.base import ClosedSet, extent_of
from rcs._sets.graphs import Points, Polyline
from rcs._sets.rectangles import Boxes, Rectangle, from_corners
from rcs._sets.segments import Segments
from rcs._sets.shapes import Shape, from_shapely
from rcs._sets.unions import union
from rcs._support import checks
from rcs._support.checks import Array

MAX_NEW_VERTICES = 10**7  # that following the curves may add to one part

_QUARTERS = np.array([[0.25], [0.5], [0.75]])  # where a chord is compared with its curve
_TRIAL_PRICES = 65  # at which a function is checked to be monotone, besides those of the set
_NOISE = 8 * EPSILON  # relative to a function's values: a smaller difference may be its own rounding


def map_price(closed: ClosedSet, function: Callable[[Array], ArrayLike], tol: float) -> ClosedSet:
    """The image of `closed` under (price, time) ↦ (function(price), time), to within `tol` in price."""
    checks.function("function", function, "the price")
    change = _Change(function, checks.real("tol", tol, checks.MIN_TOLERANCE, finite=False))
    sides = [extent_of(part)[0::2].ravel() for part in closed.parts]
    if sides:
        change.of_prices(_with_prices_between(np.concatenate(sides)))  # refuses a function that turns back
    return union(change.of_part(part) for part in closed.parts)


def _with_prices_between(prices: Array) -> Array:
    """The prices, and others spread over their range: a rectangle's own two would never show a turn."""
    if not prices.size:
        return prices
    finite = np.append(prices[np.isfinite(prices)], np.clip(0, prices.min(), prices.max()))
    between = along(np.array([[finite.min()], [finite.max()]]), np.linspace(0, 1, _TRIAL_PRICES))
    return np.append(prices, between)


@dataclass(frozen=True)
class _Change:
    """A monotone `function` of price, whose curves are to be followed to within `tol`."""

    function: Callable[[Array], ArrayLike]
    tol: float

    def of_part(self, part: ClosedSet) -> ClosedSet:
        match part:
            case Rectangle():
                return from_corners(self._of_boxes(extent_of(part)))
            case Boxes():
                boxes = self._of_boxes(part.corners)
                return Boxes(boxes) if np.isfinite(boxes).all() else union(from_corners(boxes))
            case Points():
                return Points(self._of_vertices(part.price), part.time)
            case Polyline():
                price, time = self._of_line(np.array([part.price, part.time]))
                return type(part)(price, time)
            case Segments():
                return Segments(self._of_segments(part.ends))
            case Shape():
                return from_shapely(shapely.geometrycollections([self._of_member(m) for m in part.members]))
        raise TypeError(f"only the sets of rcs can be mapped, got {part!r}")

    def of_prices(self, prices: Array) -> Array:
        """The function's values, which may be infinite. They must be numbers, and be monotone."""
        with np.errstate(all="ignore"):
            values = np.asarray(evaluate(self.function, prices.ravel()))
        if values.shape != (prices.size,):
            raise ValueError(f"function must return one value a price, got shape {values.shape}")
        if values.dtype.kind == "f" and np.isnan(values).any():
            price = prices.flat[np.isnan(values).argmax()]
            raise ValueError(f"function must be defined on the whole set, got nan at the price {price}")
        values = checks.reals("the function's values", values, finite=False)
        _check_monotone(prices.ravel(), values)
        return values.reshape(prices.shape)

    def _of_vertices(self, prices: Array) -> Array:
        values = self.of_prices(prices)
        if not np.isfinite(values).all():
            price = prices.flat[np.isinf(values).argmax()]
            raise ValueError(f"function must be finite except on rectangles, and is not at the price {price}")
        return values

    def _of_boxes(self, boxes: Array) -> Array:
        values = self.of_prices(boxes[0::2])
        low = values.min(axis=0)
        high = values.max(axis=0)
        is_real = (low < np.inf) & (high > -np.inf)
        checks.require("a rectangle's price", boxes[0], is_real, "have a finite image somewhere")
        return np.array([low, boxes[1], high, boxes[3]])

    def _of_member(self, member: shapely.Geometry) -> shapely.Geometry:
        strings = shapely.get_rings(member).tolist() or [member]
        first, *holes = (self._of_line(shapely.get_coordinates(string).T).T for string in strings)
        return shapely.Polygon(first, holes) if isinstance(member, shapely.Polygon) else type(member)(first)

    def _of_line(self, vertices: Array) -> Array:
        segments = self._of_segments(chain(vertices))
        return np.hstack([segments[:2, :1], segments[2:]]) if vertices.shape[1] > 1 else segments[:2]

    def _of_segments(self, segments: Array) -> Array:
        """Chords of the images of the segments, in order. Each is halved until it is near enough."""
        limit = segments.shape[1] + MAX_NEW_VERTICES
        pending = np.flatnonzero(is_slanted(segments))
        while (bent := pending[self._is_bent(segments[:, pending])]).size:
            if segments.shape[1] + len(bent) > limit:
                raise ValueError(f"tol must need at most {MAX_NEW_VERTICES:,} new vertices, got {self.tol}")
            middles = along(segments[:, bent], np.array(0.5))
            second_halves = np.vstack([middles, segments[2:, bent]])
            segments = np.insert(segments, bent + 1, second_halves, axis=1)
            first_halves = bent + np.arange(len(bent))
            segments[2:, first_halves] = middles
            pending = np.column_stack([first_halves, first_halves + 1]).ravel()
        first, last = self._of_vertices(segments[0::2])
        return np.array([first, segments[1], last, segments[3]])

    def _is_bent(self, segments: Array) -> Mask:
        """Whether each segment's image strays from its chord, and floats are fine enough to halve it."""
        inner = along(segments[0::2, None], _QUARTERS)[0]
        values = self._of_vertices(np.vstack([segments[0::2], inner]))
        ends = values[:2]
        curve = values[2:]
        strays = np.abs(curve - along(ends[:, None], _QUARTERS)[0]).max(axis=0)
        middles = along(segments, np.array(0.5))
        can_halve = ((middles != segments[:2]) & (middles != segments[2:])).all(axis=0)
        return can_halve & (strays > np.maximum(self.tol, _NOISE * np.abs(ends).max(axis=0)))


def _check_monotone(prices: Array, values: Array) -> None:
    """Refuse values that both rise and fall with the price, by more than rounding."""
    order = prices.argsort()
    before = values[order[:-1]]
    after = values[order[1:]]
    noise = _NOISE * np.minimum(np.abs(before), np.abs(after))
    with np.errstate(invalid="ignore", over="ignore"):  # two infinite values in a row are no change
        rises = after - before > noise
        falls = before - after > noise
    if rises.any() and falls.any():
        up, down = prices[order[[rises.argmax(), falls.argmax()]]]
        raise ValueError(
            f"function must be monotone, but it rises after the price {up} and falls after {down}"
        )
