"""The three places where d(·, far) - d(·, near) can peak: near's segments, its areas, and the balls' arcs.

docs/distances.md derives the bounds.
"""

import numpy as np

from rcs._distances.bracket import Bracket, Search
from rcs._geometry.figure import Figure
from rcs._geometry.predicates import Index, along, gaps
from rcs._geometry.trapezoids import trapezoids
from rcs._geometry.tree import Tree
from rcs._support.checks import Array

_ORIGIN = np.zeros((2, 1))
_PAIRS = np.triu_indices(4)


class SegmentSearch(Search):
    """The greatest distance to `far` along `near`'s segments. A place is (segment, from, to)."""

    def __init__(self, near: Figure, far: Figure, bracket: Bracket) -> None:
        self.segments, self.far, self.bracket = near.segments, far, bracket
        self._retired: list[Array] = []
        count = self.segments.shape[1]
        bounds, balls = np.full(count, np.inf), self._balls(self.segments)
        # Most segments are settled by a guess at their partner in `far`, which costs less than a query.
        rest = np.arange(count)
        for stride in (256, 16) if count > 64 else ():
            if rest.size:
                bounds[rest] = np.minimum(bounds[rest], self._guess(rest, stride))
                rest = rest[bracket.overshoot(bounds[rest], balls[rest]) > 0]
        self.pieces = np.array([bounds, balls, np.arange(count), np.zeros(count), np.ones(count)])

    def _guess(self, indices: Index, stride: int) -> Array:
        """Upper bounds on the given segments, from one query for every `stride` of them."""
        segments, partners = self.segments.take(indices, axis=1), self.far.segments.shape[1]
        distances, nearest = self.far.nearest(segments[:2, ::stride])
        self.bracket.attain(distances, segments[:2, ::stride])
        in_proportion = indices * partners // self.segments.shape[1]
        bounds = np.full(len(indices), np.inf)
        for guess in in_proportion, nearest.repeat(stride)[: len(indices)]:
            partner = self.far.segments.take(guess, axis=1)
            np.minimum(
                bounds, np.maximum(gaps(segments[:2], partner), gaps(segments[2:], partner)), out=bounds
            )
        return bounds

    def _balls(self, segments: Array) -> Index:
        if self.bracket.radii[0] == np.inf:
            return np.zeros(segments.shape[1], np.intp)
        return self.bracket.ball(gaps(_ORIGIN, segments))

    def split(self, places: Array, count: int) -> Array:
        owners, shares = places[0], _subdivide(places[1], places[2], count)
        segments = self.segments.take(owners.astype(np.intp), axis=1)
        points = along(segments[:, None], shares)
        distances, nearest = self.far.nearest(points)
        self.bracket.attain(distances, points)
        chords = _neighbours(points)
        bounds = _ceiling(self.far, chords, _neighbours(distances), _neighbours(nearest), np.zeros((2, 1)))
        return np.vstack([bounds, self._balls(chords), np.tile(owners, count), _neighbours(shares)])

    def retire(self, pieces: Array) -> None:
        super().retire(pieces)
        if self.bracket.radii[0] < np.inf:
            self._retired.append(pieces)

    def outliers(self) -> Array:
        """After the search, the pieces that could still matter on an arc, because `far` is not close."""
        pieces = np.hstack(self._retired)
        pieces = pieces[:, ~self.bracket.settle(pieces[0], np.zeros(pieces.shape[1], np.intp))]
        owners, starts, ends = pieces[2:, np.lexsort(pieces[[3, 2]])]
        segments = self.segments.take(owners.astype(np.intp), axis=1)
        return np.vstack([along(segments, starts), along(segments, ends)])


class ArcSearch(Search):
    """The greatest d(·, far) - d(·, near) on the arcs above time `floor`. A place is (ball, angles)."""

    def __init__(self, near: Array, far: Figure, bracket: Bracket, floor: float) -> None:
        self.near, self.far, self.bracket = Tree(near), far, bracket
        balls = np.arange(len(bracket.radii) if near.size else 0)
        widest = np.arccos(np.maximum(floor / bracket.radii[balls], -1))  # measured from the time axis
        self.pieces = np.array([np.full(len(balls), np.inf), balls, balls, -widest, widest])

    def split(self, places: Array, count: int) -> Array:
        balls, angles = places[0].astype(np.intp), _subdivide(places[1], places[2], count)
        points = self.bracket.radii[balls] * np.array([np.sin(angles), np.cos(angles)])
        distances, nearest = self.far.nearest(points)
        clearances, _ = self.near.nearest(points)
        self.bracket.attain(distances - clearances, points, np.tile(balls, count + 1))

        balls, chords = np.tile(balls, count), _neighbours(points)
        angles, clearances = _neighbours(angles), _neighbours(clearances)
        bounds = _ceiling(self.far, chords, _neighbours(distances), _neighbours(nearest), clearances)
        # As d(p, near)² - |p|² is concave, d(·, near) sags at most this far below its linear interpolant.
        width, least = np.hypot(*(chords[2:] - chords[:2])), clearances.min(axis=0)
        dip = np.maximum(width**2 - (clearances[1] - clearances[0]) ** 2, 0) / 4
        sag = dip / np.maximum(least + np.sqrt(np.maximum(least**2 - dip, 0)), np.sqrt(dip) + 1e-300)
        bulge = 2 * self.bracket.radii[balls] * np.sin((angles[1] - angles[0]) / 4) ** 2  # of arc over chord
        return np.vstack([bounds + sag + 2 * bulge, balls, balls, angles])


class AreaSearch(Search):
    """The greatest distance to `far` within `near`'s areas.

    A place is a trapezoid, and the range (from, to) of each of its two bilinear coordinates.
    """

    def __init__(self, near: Figure, far: Figure, bracket: Bracket) -> None:
        self.far, self.bracket = far, bracket
        self.sides = trapezoids(near.edges, far.edges)
        self.pieces = np.tile([[np.inf], [0], [0], [0], [1], [0], [1]], self.sides.shape[2])
        self.pieces[2] = np.arange(self.sides.shape[2])

    def _corners(self, places: Array) -> Array:
        """An array (coordinate, low or high, left or right, place)."""
        left, right = self.sides.take(places[0].astype(np.intp), axis=2)[:, :, None]
        rungs = np.concatenate([along(left, places[1:3]), along(right, places[1:3])])
        return along(rungs[:, :, None], places[3:5])

    def split(self, places: Array, count: int) -> Array:
        corners = self._corners(places)
        height, width = (np.hypot(*np.diff(corners, axis=axis)).max(axis=(0, 1)) for axis in (1, 2))
        cuts = [_neighbours(_subdivide(low, high, count)) for low, high in (places[1:3], places[3:5])]
        places, tall = np.tile(places, count), np.tile(height > width, count)
        places[1:3], places[3:5] = np.where(tall, cuts[0], places[1:3]), np.where(tall, places[3:5], cuts[1])

        corners = self._corners(places).reshape(2, 4, -1)
        distances, nearest = self.far.nearest(corners)
        self.bracket.attain(distances, corners)
        # The mean of the distances to any two segments is convex, so it peaks at a corner. Unlike the
        # distance to one segment, it is level across the ridge between two parallel ones.
        table = gaps(corners[:, :, None], self.far.segments.take(nearest, axis=1)[:, None])
        bounds = (table[:, _PAIRS[0]] + table[:, _PAIRS[1]]).max(axis=0).min(axis=0) / 2

        centres = corners.mean(axis=1, keepdims=True)
        outward = (corners * (centres / (np.hypot(*centres) + 1e-300))).sum(axis=0)
        balls = self.bracket.ball(outward.min(axis=0))
        if (radii := self.bracket.radii)[0] < np.inf:
            # Within the ball radius - outward ≥ 0. Adding it levels a distance that grows across the arc.
            inner = (table - outward[:, None]).max(axis=0).min(axis=0) + radii.take(balls, mode="clip")
            balls += self.bracket.settle(inner, balls) & (balls < len(radii))
        return np.vstack([bounds, balls, places])


def _ceiling(far: Figure, chords: Array, distances: Array, nearest: Index, floors: Array) -> Array:
    """An upper bound along each chord of d(·, far) less the linear function with the values `floors`.

    The distance to one segment is convex, so between two points it peaks at either. The chord is divided
    where its ends' nearest segments are about equally far, and each part is measured to its own.
    """
    first, second = far.segments.take(nearest, axis=1).swapaxes(0, 1)
    start, end = gaps(chords[:2], first), gaps(chords[2:], second)
    lead, lag = np.abs(gaps(chords[:2], second) - start), np.abs(gaps(chords[2:], first) - end)
    share = lead / (lead + lag + 1e-300)
    point = along(chords, share)
    middle = np.maximum(gaps(point, first), gaps(point, second)) - along(floors, share)[0]
    bounds = np.maximum(np.maximum(start - floors[0], end - floors[1]), middle)
    if far.edges.size:  # a chord that starts in an area and meets no edge stays in it
        inside = np.flatnonzero((distances[0] == 0) & (start > 0) & (distances[1] == 0))
        inside = inside[~far.edge_tree.crossed_by(chords[:, inside])]
        bounds[inside] = -np.broadcast_to(floors.min(axis=0), bounds.shape)[inside]
    return bounds


def _subdivide(starts: Array, ends: Array, count: int) -> Array:
    """Rows of `count` + 1 evenly spaced values."""
    return along(np.array([starts, ends])[:, None], np.arange(count + 1)[:, None] / count)[0]


def _neighbours(rows: np.ndarray) -> np.ndarray:
    """From values on a subdivision, those at the start of each part stacked on those at its end."""
    size = (rows.shape[-2] - 1) * rows.shape[-1]
    return np.vstack([rows[..., :-1, :].reshape(-1, size), rows[..., 1:, :].reshape(-1, size)])
