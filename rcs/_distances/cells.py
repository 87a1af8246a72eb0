"""Convex cells of the plane that are cut by lines, all at once, and the pieces of edges that cross them."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rcs._distances.rounding import cross, dot, drift, major_first, perpendicular, points_at, runs_in_time
from rcs._geometry.predicates import EPSILON, Index, Mask
from rcs._support.checks import Array


class Lines(NamedTuple):
    """The lines through the points `anchors` with the unit vectors `normals`."""

    anchors: Array
    normals: Array

    def take(self, indices: Index) -> "Lines":
        return Lines(self.anchors.take(indices, axis=1), self.normals.take(indices, axis=1))

    def heights(self, points: Array, blur: float) -> Array:
        """The signed distance of each point from its line, and 0 if that is within `blur`."""
        heights = dot(points - self.anchors, self.normals)
        return np.where(np.abs(heights) > blur, heights, 0)

    def crossings(self, segments: Array) -> Array:
        """Where each line meets its segment, whose ends lie on either side of it."""
        steps = segments[2:] - segments[:2]
        # Going out from the anchor keeps the crossing exact on a line that is parallel to an axis.
        travel = cross(segments[:2] - self.anchors, steps) / -dot(self.normals, steps)
        in_time = runs_in_time(segments)
        levels = major_first(self.anchors + travel * perpendicular(self.normals), in_time)[0]
        first, _, last, _ = major_first(segments, in_time)
        return points_at(segments, levels.clip(np.minimum(first, last), np.maximum(first, last)))


class Edges(NamedTuple):
    """Segments, each within the cell whose index is in `owners`. The owners are in order."""

    segments: Array
    owners: Index

    def cut(self, lines: Lines, blur: float) -> "Edges":
        """What lies behind each cell's line, then what lies ahead. Segments on the line are left out."""
        own = lines.take(self.owners)
        at_start = own.heights(self.segments[:2], blur)
        at_end = own.heights(self.segments[2:], blur)
        crossed = np.flatnonzero(np.sign(at_start) * np.sign(at_end) < 0)
        crossings = np.zeros((2, len(self.owners)))
        crossings[:, crossed] = own.take(crossed).crossings(self.segments[:, crossed])

        halves = []
        for sign in -1, 1:
            starts = np.where(sign * at_start < 0, crossings, self.segments[:2])
            ends = np.where(sign * at_end < 0, crossings, self.segments[2:])
            halves.append(np.vstack([starts, ends]))
        segments = np.hstack(halves)
        owners = np.concatenate([self.owners, self.owners + lines.anchors.shape[1]])
        is_kept = np.concatenate([np.minimum(at_start, at_end) < 0, np.maximum(at_start, at_end) > 0])
        is_kept &= (segments[:2] != segments[2:]).any(axis=0)
        return Edges(segments.compress(is_kept, axis=1), owners[is_kept])


@dataclass(frozen=True)
class Cells:
    """Convex polygons, each with the pieces of `edges` that pass through it.

    The `corners` go round each cell in turn, and `owners` gives the cell of each. `balls` is a ball of the
    bracket that is no larger than the smallest one that the cell meets. Rounding has moved a cell's sides
    by at most `drifts`, so it answers for the points that are within that distance of it.
    """

    corners: Array
    owners: Index
    edges: Edges
    balls: Index
    drifts: Array

    @staticmethod
    def of_box(box: Array, edges: Array) -> "Cells":
        """One cell: the box (low price, low time, high price, high time), with the `edges` that lie in it."""
        corners = box[np.array([[0, 2, 2, 0], [1, 1, 3, 3]])]
        inside = Edges(edges, np.zeros(edges.shape[1], np.intp))
        return Cells(corners, np.zeros(4, np.intp), inside, np.zeros(1, np.intp), np.zeros(1))

    def __len__(self) -> int:
        return len(self.balls)

    @cached_property
    def firsts(self) -> Index:
        """The index of each cell's first corner."""
        return self.owners.searchsorted(np.arange(len(self)))

    @cached_property
    def centres(self) -> Array:
        """The mean of each cell's corners."""
        return np.add.reduceat(self.corners, self.firsts, axis=1) / np.bincount(self.owners)

    @cached_property
    def edge_counts(self) -> Index:
        return np.bincount(self.edges.owners, minlength=len(self))

    def highest(self, values: Array) -> Index:
        """Given a value at every corner, the index of the corner of each cell at which it is greatest."""
        peaks = np.flatnonzero(values == np.maximum.reduceat(values, self.firsts)[self.owners])
        return peaks[self.owners[peaks].searchsorted(np.arange(len(self)))]

    def select(self, is_chosen: Mask) -> "Cells":
        numbers = np.cumsum(is_chosen) - 1
        has_corner = is_chosen[self.owners]
        has_edge = is_chosen[self.edges.owners]
        return Cells(
            self.corners.compress(has_corner, axis=1),
            numbers[self.owners[has_corner]],
            Edges(self.edges.segments.compress(has_edge, axis=1), numbers[self.edges.owners[has_edge]]),
            self.balls[is_chosen],
            self.drifts[is_chosen],
        )

    def cut(self, lines: Lines, balls_ahead: Index, blur: float) -> "Cells":
        """The parts of the cells on both sides of their lines. Those ahead have the balls `balls_ahead`.

        A corner within `blur` of its line counts as on it, and a part with no other corner is left out.
        """
        own = lines.take(self.owners)
        signs = np.sign(own.heights(self.corners, blur))
        following = np.arange(1, len(self.owners) + 1)
        following[np.append(self.firsts[1:], len(self.owners)) - 1] = self.firsts
        is_crossed = signs * signs[following] < 0
        crossed = np.flatnonzero(is_crossed)
        sides = np.vstack([self.corners[:, crossed], self.corners[:, following[crossed]]])
        drifts = self.drifts.copy()
        np.add.at(drifts, self.owners[crossed], drift(sides, EPSILON / 2))

        # Each crossing goes in after the corner that starts its side, and belongs to both parts.
        corners = np.insert(self.corners, crossed + 1, own.take(crossed).crossings(sides), axis=1)
        owners = self.owners.repeat(1 + is_crossed)
        signs = np.insert(signs, crossed + 1, 0)
        parts = Cells(
            np.hstack([corners.compress(signs <= 0, axis=1), corners.compress(signs >= 0, axis=1)]),
            np.concatenate([owners[signs <= 0], owners[signs >= 0] + len(self)]),
            self.edges.cut(lines, blur),
            np.concatenate([self.balls, balls_ahead]),
            np.tile(drifts, 2),
        )
        has_area = np.zeros(len(parts), bool)
        has_area[owners[signs < 0]] = True
        has_area[owners[signs > 0] + len(self)] = True
        return parts.select(has_area)
