"""A tree over segments, which is searched for many queries at once."""

from functools import cached_property

import numpy as np

from rcs._geometry.box_tree import (
    BATCH,
    FAN,
    BoxTree,
    Pairs,
    levels_over,
    neighbours_together,
    siblings_together,
)
from rcs._geometry.nearest import STRIP, NearestSearch
from rcs._geometry.predicates import (
    ExactArray,
    Index,
    Mask,
    envelopes,
    floor_to_floats,
    gaps,
    overlap,
    segments_meet,
    side,
    starts_run,
)
from rcs._geometry.strips import may_meet, strips_around
from rcs._support.checks import Array

_FEW_QUERIES = 64  # are answered sooner than strips can be built
_CROWDED = 4  # envelopes over an average point, from which on strips repay their cost in the benchmarks


class Tree(BoxTree):
    """Finds which of many segments meet given ones, or are nearest to given points.

    Its boxes are the envelopes of the segments.
    """

    def __init__(self, segments: Array) -> None:
        self.segments = segments

    @cached_property
    def boxes(self) -> Array:
        return envelopes(self.segments)

    def crossings(self, segments: Array, settled: Mask | None = None) -> Pairs:
        """Yield the pairs of one of `segments` and one of the tree's that share a point. See `overlaps`."""
        around = envelopes(segments)

        def enter(queries: Index, children: Array) -> Mask:
            in_box = overlap(around[:, queries, None], children)
            return in_box & may_meet(children[STRIP], segments[:, queries, None])

        if self._needs_strips(segments.shape[1]):
            candidates = self._descend(self._levels_with_strips, segments.shape[1], enter, settled)
        else:
            candidates = self.overlaps(around, settled)
        for queries, found in candidates:
            meet = segments_meet(segments.take(queries, axis=1), self.segments.take(found, axis=1))
            yield queries[meet], found[meet]

    def crossed_by(self, segments: Array) -> Mask:
        """Whether each of `segments` shares a point with one of the tree's."""
        crossed = np.zeros(segments.shape[1], bool)
        for queries, _ in self.crossings(segments, settled=crossed):
            crossed[queries] = True
        return crossed

    def passing_through(self, points: ExactArray, settled: Mask | None = None) -> Pairs:
        """Yield the pairs of one of `points` and a segment that it lies on. See `overlaps`."""
        # A box that holds a point holds the floats just below it too.
        below = floor_to_floats(points)
        for queries, found in self.overlaps(np.concatenate([below, below]), settled):
            in_box = np.less_equal(points[:, queries], self.boxes[2:].take(found, axis=1)).all(axis=0)
            queries = queries[in_box]
            found = found[in_box]
            on_line = side(self.segments.take(found, axis=1), points[0, queries], points[1, queries]) == 0
            yield queries[on_line], found[on_line]

    def nearest(self, points: Array) -> tuple[Array, Index]:
        """The distance from each point to the nearest segment, and that segment's index."""
        shape = points.shape[1:]
        points = points.reshape(2, -1)
        count = points.shape[1]
        if self.segments.shape[1] <= FAN or count * self.segments.shape[1] <= BATCH:
            table = gaps(points[:, None], self.segments[:, :, None])
            return table.min(axis=0).reshape(shape), table.argmin(axis=0).reshape(shape)
        search = NearestSearch(points, self.segments)
        levels = self._levels_with_strips if self._needs_strips(count) else self._levels
        for queries, found in self._descend(levels, count, search.enter, None):
            search.measure(queries, found)
        return search.distances.reshape(shape), search.indices.reshape(shape)

    def _needs_strips(self, queries: int) -> bool:
        return queries > _FEW_QUERIES and self._is_crowded

    @cached_property
    def _order(self) -> Index:
        """The segments in an order that keeps neighbours together, as a few long polylines are already."""
        count = self.segments.shape[1]
        if np.count_nonzero(starts_run(self.segments)[1:]) <= max(FAN, count // FAN**3):
            return np.arange(count)
        return neighbours_together(self.segments[:2] / 2 + self.segments[2:] / 2)

    @cached_property
    def _levels(self) -> list[Array]:
        """Each node has its box, and then the start and the index of one segment in it."""
        segments = self.segments.take(self._order, axis=1)
        return levels_over(np.vstack([envelopes(segments), segments[:2], self._order]))

    @cached_property
    def _levels_with_strips(self) -> list[Array]:
        """Each node has the rows of `_levels`, and then a strip around the segments in it."""
        segments = self.segments.take(self._order, axis=1)
        levels = []
        for height, level in enumerate(reversed(self._levels)):
            size = FAN**height
            padded = np.pad(segments, ((0, 0), (0, -segments.shape[1] % size)), mode="edge")
            strips = strips_around(padded.reshape(4, -1, size))
            levels.append(np.concatenate([level, siblings_together(strips)]))
        return levels[::-1]

    @cached_property
    def _is_crowded(self) -> bool:
        """Whether the envelopes overlap heavily, as those of the edges of a star or a slanted comb do."""
        if not self.segments.size:
            return False
        low = self.boxes[:2] / 2
        high = self.boxes[2:] / 2
        whole = high.max(axis=1) - low.min(axis=1)
        return bool(whole.all() and np.prod((high - low) / whole[:, None], axis=0).sum() > _CROWDED)
