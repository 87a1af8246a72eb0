"""The one form to which every bounded set is reduced for computing."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from rcs._geometry.box_tree import BoxTree
from rcs._geometry.predicates import (
    ExactArray,
    Index,
    Mask,
    box_around,
    envelopes,
    floor_to_floats,
    is_slanted,
    segments_meet_boxes,
    side,
    starts_run,
)
from rcs._geometry.tree import Tree
from rcs._support.checks import Array

# For each row of a segment, the row of a box that gives it on each of the four sides, anticlockwise.
_SIDES_OF_A_BOX = [[0, 2, 2, 0], [1, 1, 3, 3], [2, 2, 0, 0], [1, 3, 3, 1]]


class Figure:
    """A compact set made of segments, which may have no length, and of the areas that some of them enclose.

    The `edges` run around the areas with the inside on their left, so a point is in an area where their
    winding number is positive, however the areas overlap. The `lines` enclose nothing. `segments` holds
    the lines, and then the edges.
    """

    def __init__(self, lines: Array | None = None, edges: Array | None = None) -> None:
        self.lines = np.empty((4, 0)) if lines is None else lines
        self.edges = np.empty((4, 0)) if edges is None else edges
        self.segments = np.concatenate([self.lines, self.edges], axis=1) if self.edges.size else self.lines
        self.tree = Tree(self.segments)

    @staticmethod
    def of_boxes(boxes: Array) -> "Figure":
        """The union of bounded boxes. One that has no area is a line."""
        has_area = is_slanted(boxes)
        edges = boxes[:, has_area][_SIDES_OF_A_BOX].swapaxes(1, 2).reshape(4, -1)
        return Figure(boxes[:, ~has_area], edges)

    @staticmethod
    def union(figures: Iterable["Figure"]) -> "Figure":
        """The figure with the lines and the areas of them all."""
        members = list(figures) or [Figure()]
        if len(members) == 1:
            return members[0]
        lines = np.hstack([member.lines for member in members])
        edges = np.hstack([member.edges for member in members])
        return Figure(lines, edges)

    @cached_property
    def edge_tree(self) -> Tree:
        """A tree over the edges alone."""
        return Tree(self.edges) if self.lines.size else self.tree

    @cached_property
    def box(self) -> Array:
        """The smallest box around a figure that is not empty."""
        return box_around(self.tree.boxes)

    @cached_property
    def starts(self) -> Array:
        """The first vertex of each polyline and of each ring."""
        return self.segments[:2, starts_run(self.segments)]

    @cached_property
    def vertices(self) -> Array:
        """The ends of all the segments."""
        return np.concatenate([self.starts, self.segments[2:]], axis=1)

    def winding(self, points: ExactArray) -> Array:
        """How often the edges wind around each point, by those that cross a ray from it to higher prices.

        A point on an edge counts as if its price were infinitesimally higher, and its time later by less.
        """
        turns = np.zeros(points.shape[1])
        if self.edges.size and points.size:
            price, time = points
            floor = floor_to_floats(points)
            for rays, found in self._shadows.overlaps(np.concatenate([floor, floor])):
                edges = self.edges.take(found, axis=1)
                upward = 1.0 * (edges[1] <= floor[1, rays]) - (edges[3] <= floor[1, rays])
                np.add.at(turns, rays, upward * (side(edges, price[rays], time[rays]) == upward))
        return turns

    def encloses(self, points: ExactArray) -> Mask:
        """Whether each point is in an area. For a point on an edge, see `winding`."""
        return self.winding(points) > 0

    def holds(self, points: ExactArray) -> Mask:
        """Whether each point belongs to the figure."""
        held = self.encloses(points)
        if (outside := np.flatnonzero(~held)).size:
            on_segment = np.zeros(len(outside), bool)
            for queries, _ in self.tree.passing_through(points[:, outside], settled=on_segment):
                on_segment[queries] = True
            held[outside] = on_segment
        return held

    def hits_boxes(self, boxes: Array, open_boxes: bool = False) -> Mask:
        """Whether the figure meets each box, or if `open_boxes` its interior, given that there is one."""
        hit = np.zeros(boxes.shape[1], bool)
        for queries, found in self.tree.overlaps(boxes, settled=hit):
            segments = self.segments.take(found, axis=1)
            hit[queries[segments_meet_boxes(segments, boxes.take(queries, axis=1), open_boxes)]] = True
        if self.edges.size:  # a box that meets no edge is inside an area or outside, as a whole
            unsure = ~hit & np.isfinite(boxes).all(axis=0)
            hit[unsure] = self.encloses(boxes[:2, unsure])
        return hit

    def hits(self, other: "Figure") -> bool:
        """Whether the figures share a point: their segments meet, or one encloses a polyline of the other."""
        small, large = sorted([self, other], key=lambda figure: figure.segments.size)
        return bool(
            large._is_crossed_by(small)
            or large.encloses(small.starts).any()
            or small.encloses(large.starts).any()
        )

    def surrounds(self, other: "Figure") -> bool:
        """Whether `other` lies in the areas and touches no segment, which is a quick proof of inclusion."""
        return bool(
            self.encloses(other.starts).all()
            and not self._is_crossed_by(other)
            and not other.encloses(self.starts).any()  # as it would a hole
        )

    def nearest(self, points: Array) -> tuple[Array, Index]:
        """The distance from each point to the figure, and the index of the nearest segment."""
        distances, indices = self.tree.nearest(points)
        if self.edges.size:
            apart = distances > 0
            distances[apart] *= ~self.encloses(points[:, apart])
        return distances, indices

    def _is_crossed_by(self, other: "Figure") -> bool:
        return any(queries.size for queries, _ in self.tree.crossings(other.segments))

    @cached_property
    def _shadows(self) -> BoxTree:
        """For each edge, a box around the points whose rays it can cross to any effect.

        A ring does not wind around a point that is below all its prices, so the box starts at the lowest.
        """
        boxes = envelopes(self.edges)
        first = np.flatnonzero(starts_run(self.edges))
        sizes = np.diff(first, append=boxes.shape[1])
        is_ring = (self.edges[:2, first] == self.edges[2:, first + sizes - 1]).all(axis=0)
        boxes[0] = np.where(is_ring, np.minimum.reduceat(boxes[0], first), -np.inf).repeat(sizes)
        return BoxTree(boxes)


def chain(points: Array) -> Array:
    """The segments that join `points` in order. A single point gives one segment of no length."""
    return np.concatenate([points[:, :-1], points[:, 1:]] if points.shape[1] > 1 else [points, points])
