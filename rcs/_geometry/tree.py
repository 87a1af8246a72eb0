"""A tree of boxes over segments, searched for many queries at once."""

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from rcs._geometry.predicates import Index, Mask, envelopes, gaps, overlap, segments_meet
from rcs._support.checks import Array

_FAN = 8  # children of a node
_BATCH = 4096  # (query, node) pairs examined at once, which bounds memory and stays in cache


class Tree:
    """Finds the segments that are near given points or boxes."""

    def __init__(self, segments: Array) -> None:
        self.segments = segments

    @cached_property
    def _order(self) -> Index:
        """The segments in an order that keeps neighbours together, which a polyline has already."""
        starts, ends = self.segments[:2], self.segments[2:]
        breaks = np.count_nonzero((starts[:, 1:] != ends[:, :-1]).any(axis=0))
        if breaks <= max(_FAN, starts.shape[1] // _FAN**3):
            return np.arange(starts.shape[1])
        return KDTree((starts / 2 + ends / 2).T, leafsize=_FAN, compact_nodes=False).indices

    @cached_property
    def _levels(self) -> list[Array]:
        """From the root down, arrays (6, parents, _FAN): each child's box, and one point of the set in it."""
        segments = self.segments.take(self._order, axis=1)
        nodes = np.concatenate([envelopes(segments), segments[:2]])
        levels: list[Array] = []
        while not levels or nodes.shape[1] > 1:
            padding = np.full((6, -nodes.shape[1] % _FAN), np.nan)  # fails every comparison
            level = np.concatenate([nodes, padding], axis=1).reshape(6, -1, _FAN)
            low, high = np.fmin.reduce(level[:2], axis=2), np.fmax.reduce(level[2:4], axis=2)
            nodes = np.concatenate([low, high, level[4:, :, 0]])
            levels.insert(0, level)
        return levels

    def _descend(self, count: int, enter: Callable[[Index, Array], Mask]) -> Iterator[tuple[Index, Index]]:
        """Yield batches of (query, segment) pairs, going only where `enter(queries, children)` allows."""
        stack = [(0, np.arange(count), np.zeros(count, np.intp))]
        while stack:
            depth, queries, nodes = stack.pop()
            if len(queries) > _BATCH:
                half = len(queries) // 2
                stack += [(depth, queries[half:], nodes[half:]), (depth, queries[:half], nodes[:half])]
            elif depth == len(self._levels):
                yield queries, self._order[nodes]
            elif len(queries):
                rows, children = np.nonzero(enter(queries, self._levels[depth].take(nodes, axis=1)))
                stack.append((depth + 1, queries[rows], nodes[rows] * _FAN + children))

    def overlaps(self, boxes: Array) -> Iterator[tuple[Index, Index]]:
        """Yield batches of the (box, segment) pairs in which the box meets the segment's envelope."""
        count = boxes.shape[1]
        if count <= 2 or count * self.segments.shape[1] <= _BATCH * _FAN:  # not worth building the tree
            queries, found = np.nonzero(overlap(boxes[:, :, None], envelopes(self.segments)))
            yield queries, found
        else:
            yield from self._descend(count, lambda queries, nodes: overlap(boxes[:, queries, None], nodes))

    def crossed_by(self, segments: Array) -> Mask:
        """Whether each of `segments` shares a point with one in the tree."""
        crossed = np.zeros(segments.shape[1], bool)
        for queries, found in self.overlaps(envelopes(segments)):
            meet = segments_meet(segments.take(queries, axis=1), self.segments.take(found, axis=1))
            crossed[queries[meet]] = True
        return crossed

    def nearest(self, points: Array) -> tuple[Array, Index]:
        """The distance from each point to the nearest segment, and that segment's index."""
        shape, points = points.shape[1:], points.reshape(2, -1)
        count = points.shape[1]
        if self.segments.shape[1] <= _FAN or count * self.segments.shape[1] <= _BATCH:
            table = gaps(points[:, None], self.segments[:, :, None])
            return table.min(axis=0).reshape(shape), table.argmin(axis=0).reshape(shape)
        reach = np.full(count, np.inf)  # the squared distance to some point of the set

        def enter(queries: Index, nodes: Array) -> Mask:
            nodes = nodes.reshape(3, 2, -1, _FAN)
            nodes -= points.take(queries, axis=1)[:, :, None]
            low, high, member = nodes
            outside = np.maximum(np.maximum(low, -high), 0) ** 2
            member **= 2
            np.minimum.at(reach, queries, np.fmin.reduce(member[0] + member[1], axis=1))
            return outside[0] + outside[1] <= reach[queries, None]

        distances, indices = np.full(count, np.inf), np.zeros(count, np.intp)
        for queries, found in self._descend(count, enter):
            gap = gaps(points.take(queries, axis=1), self.segments.take(found, axis=1))
            np.minimum.at(distances, queries, gap)
            best = gap == distances[queries]
            indices[queries[best]] = found[best]
        return distances.reshape(shape), indices.reshape(shape)
