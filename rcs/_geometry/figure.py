"""The one form to which every bounded set is reduced for computing."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from rcs._geometry.predicates import Index, Mask, along, segments_meet_boxes, side
from rcs._geometry.tree import Tree
from rcs._support.checks import Array


class Figure:
    """Segments, which may have no length, and the areas that some of them enclose.

    The `edges` run around the areas with the inside on their left, so a point is in an area where their
    winding number is positive, however the areas overlap. `segments` holds the `lines`, then the `edges`.
    """

    def __init__(self, lines: Array | None = None, edges: Array | None = None) -> None:
        self.lines = np.empty((4, 0)) if lines is None else lines
        self.edges = np.empty((4, 0)) if edges is None else edges
        self.segments = np.concatenate([self.lines, self.edges], axis=1) if self.edges.size else self.lines
        self.tree = Tree(self.segments)

    @staticmethod
    def of_boxes(boxes: Array) -> "Figure":
        flat = (boxes[:2] == boxes[2:]).any(axis=0)
        rows = [[0, 2, 2, 0], [1, 1, 3, 3], [2, 2, 0, 0], [1, 3, 3, 1]]  # the four sides, anticlockwise
        return Figure(boxes[:, flat], boxes[:, ~flat][rows].swapaxes(1, 2).reshape(4, -1))

    @staticmethod
    def union(figures: Iterable["Figure"]) -> "Figure":
        members = list(figures) or [Figure()]
        if len(members) == 1:
            return members[0]
        return Figure(
            np.hstack([each.lines for each in members]), np.hstack([each.edges for each in members])
        )

    @cached_property
    def edge_tree(self) -> Tree:
        return Tree(self.edges) if self.lines.size else self.tree

    def encloses(self, points: Array) -> Mask:
        """Whether each point is in an area. On an edge the answer may be either."""
        winding = np.zeros(points.shape[1])
        if self.edges.size:
            x, y = points
            for rays, found in self.edge_tree.overlaps(np.array([x, y, np.full_like(x, np.inf), y])):
                edges = self.edges.take(found, axis=1)
                upward = 1.0 * (edges[1] <= y[rays]) - (edges[3] <= y[rays])
                np.add.at(winding, rays, upward * (side(edges, x[rays], y[rays]) == upward))
        return winding > 0

    def hits_boxes(self, boxes: Array, open_boxes: bool = False) -> Mask:
        """Whether the figure meets each box, or if `open_boxes` its interior, given that there is one."""
        hit = np.zeros(boxes.shape[1], bool)
        for queries, found in self.tree.overlaps(boxes):
            segments = self.segments.take(found, axis=1)
            hit[queries[segments_meet_boxes(segments, boxes.take(queries, axis=1), open_boxes)]] = True
        if self.edges.size:  # a box that meets no edge is inside an area or outside, as a whole
            unsure = ~hit & np.isfinite(boxes).all(axis=0)
            hit[unsure] = self.encloses(along(boxes[:, unsure], np.array(0.5)))
        return hit

    def hits(self, other: "Figure") -> bool:
        """Whether the figures share a point."""
        small, large = sorted([self, other], key=lambda figure: figure.segments.size)
        return bool(
            large.tree.crossed_by(small.segments).any()
            or large.encloses(small._first_points()).any()
            or small.encloses(large._first_points()).any()
        )

    def _first_points(self) -> Array:
        """At least one point of every connected run of segments."""
        starts, ends = self.segments[:2], self.segments[2:]
        first = np.ones(starts.shape[1], bool)
        first[1:] = (starts[:, 1:] != ends[:, :-1]).any(axis=0)
        return starts[:, first]

    def nearest(self, points: Array) -> tuple[Array, Index]:
        """The distance from each point to the figure, and the index of the nearest segment."""
        distances, indices = self.tree.nearest(points)
        if self.edges.size:
            apart = distances > 0
            distances[apart] *= ~self.encloses(points[:, apart])
        return distances, indices


def chain(points: Array) -> Array:
    """The segments that join `points` in order. A single point gives one segment of no length."""
    return np.concatenate([points[:, :-1], points[:, 1:]] if points.shape[1] > 1 else [points, points])
