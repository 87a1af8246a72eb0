"""The search of a tree of segments for the one that is nearest to each of many points."""

import numpy as np

from rcs._geometry.predicates import Index, Mask, gaps
from rcs._geometry.strips import clearances
from rcs._support.checks import Array

# The rows of a node of a tree of segments.
LOW = slice(0, 2)  # the lowest corner of its box
HIGH = slice(2, 4)
START = slice(4, 6)  # of one segment in it
SEGMENT = 6  # the index of that segment
STRIP = slice(7, None)  # around all its segments, if the tree has strips


class NearestSearch:
    """For each point, the nearest of the segments that have been measured so far, and its distance."""

    def __init__(self, points: Array, segments: Array) -> None:
        self._points = points
        self._segments = segments
        self.distances = np.full(points.shape[1], np.inf)
        self.indices = np.zeros(points.shape[1], np.intp)
        self._reach = np.full(points.shape[1], np.inf)  # an upper bound on each squared distance

    def measure(self, queries: Index, found: Index) -> None:
        """Take note of the distance from each of these points to its segment."""
        gap = gaps(self._points.take(queries, axis=1), self._segments.take(found, axis=1))
        np.minimum.at(self.distances, queries, gap)
        is_best = gap == self.distances[queries]
        self.indices[queries[is_best]] = found[is_best]

    def enter(self, queries: Index, children: Array) -> Mask:
        """Whether each child of a point's node may hold its nearest segment."""
        points = self._points.take(queries, axis=1)[:, :, None]
        outside = points - np.minimum(np.maximum(points, children[LOW]), children[HIGH])
        outside *= outside
        least = outside[0] + outside[1]  # a lower bound on the squared distance to a child's segments
        has_strips = children[STRIP].size > 0
        if has_strips:
            least = np.maximum(least, clearances(children[STRIP], points) ** 2)
        to_starts = children[START] - points
        to_starts *= to_starts
        np.minimum.at(self._reach, queries, np.fmin.reduce(to_starts[0] + to_starts[1], axis=1))

        is_entered = least <= self._reach[queries, None]
        if not has_strips and 2 * np.count_nonzero(is_entered) < is_entered.size:
            return is_entered
        # The ends of long segments rule out little. A whole segment of the closest child does better.
        closest = np.fmin(least, np.inf).argmin(axis=1)
        self.measure(queries, children[SEGMENT, np.arange(len(queries)), closest].astype(np.intp))
        self._reach[queries] = np.minimum(self._reach[queries], self.distances[queries] ** 2)
        return least <= self._reach[queries, None]
