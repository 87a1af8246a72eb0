"""The greatest distance to one figure from the segments of another."""

import numpy as np

from rcs._distances.bracket import Bracket
from rcs._distances.norms import EUCLIDEAN, Norm
from rcs._distances.rounding import points_at, runs_in_time
from rcs._distances.stretches import CurveSearch, Stretches, at_both_ends, ceiling
from rcs._geometry.figure import Figure
from rcs._geometry.predicates import Index, gaps
from rcs._support.checks import Array

_ORIGIN = np.zeros((2, 1))
# Measured on Brownian graphs: among more segments than this, guesses cost less than they save.
_FEWEST_TO_GUESS = 64
_STRIDES = 256, 16  # segments that share one query, in the first round of guesses and in the second


class SegmentSearch(CurveSearch):
    """The search for the greatest d(·, far) on the segments of `near`.

    A curve is a segment, and its parameter is its major coordinate, as `rounding` defines that.
    """

    def __init__(self, near: Figure, far: Figure, bracket: Bracket, norm: Norm = EUCLIDEAN) -> None:
        self.segments = near.segments
        self.far = far
        self.bracket = bracket
        self.norm = norm
        self._retired: list[Stretches] = []

        indices = np.arange(self.segments.shape[1])
        bounds = np.full(len(indices), np.inf)
        balls = self._balls(self.segments)
        # Most segments are settled by a guess at their partner in `far`, which costs less than a query.
        unsettled = indices
        for stride in _STRIDES:
            if len(unsettled) > _FEWEST_TO_GUESS:
                bounds[unsettled] = np.minimum(bounds[unsettled], self._guess(unsettled, stride))
                unsettled = unsettled[bracket.overshoot(bounds[unsettled], balls[unsettled]) > 0]
        starts, ends = np.where(runs_in_time(self.segments), self.segments[1::2], self.segments[0::2])
        self.open = Stretches(bounds, balls, indices, starts, ends)
        # A guess must not be the last word on a point, or on a segment that is too short to divide.
        bounds[unsettled[~self.open.is_divisible[unsettled]]] = np.inf

    def split(self, curves: Index, balls: Index, cuts: Array) -> Stretches:
        points = points_at(self.segments.take(curves, axis=1), cuts)
        distances, nearest = self.norm.nearest(self.far, points)
        self.bracket.attain(distances, points)

        chords = at_both_ends(points)
        floors = np.zeros((2, chords.shape[1]))
        bounds = ceiling(self.far, self.norm, chords, at_both_ends(distances), at_both_ends(nearest), floors)
        return Stretches(bounds, self._balls(chords), np.tile(curves, len(cuts) - 1), *at_both_ends(cuts))

    def retire(self, pieces: Stretches) -> None:
        super().retire(pieces)
        if not self.bracket.is_whole_plane:
            self._retired.append(pieces)

    def outliers(self) -> Array:
        """After the search, the pieces that could still matter on an arc, because `far` is not close to them.

        If a point's nearest piece is within some distance of `far`, then d(·, far) - d(·, near) is at most
        that distance there.
        """
        pieces = Stretches.join(self._retired)
        pieces = pieces.select(~self.bracket.settle(pieces.bounds, np.zeros_like(pieces.balls)))
        pieces = pieces.select(np.lexsort((pieces.starts, pieces.curves)))
        segments = self.segments.take(pieces.curves, axis=1)
        return np.vstack([points_at(segments, pieces.starts), points_at(segments, pieces.ends)])

    def _guess(self, indices: Index, stride: int) -> Array:
        """Upper bounds on the given segments, from one query for every `stride` of them.

        The guesses are the segment as far along in `far`, and the answer to the latest query.
        """
        segments = self.segments.take(indices, axis=1)
        distances, nearest = self.norm.nearest(self.far, segments[:2, ::stride])
        self.bracket.attain(distances, segments[:2, ::stride])

        in_proportion = indices * self.far.segments.shape[1] // self.segments.shape[1]
        bounds = np.full(len(indices), np.inf)
        for guess in in_proportion, nearest.repeat(stride)[: len(indices)]:
            partners = self.far.segments.take(guess, axis=1)
            from_start = self.norm.gaps(segments[:2], partners)
            from_end = self.norm.gaps(segments[2:], partners)
            bounds = np.minimum(bounds, np.maximum(from_start, from_end))
        return bounds

    def _balls(self, segments: Array) -> Index:
        """The smallest ball that each segment meets."""
        if self.bracket.is_whole_plane:
            return np.zeros(segments.shape[1], np.intp)
        return self.bracket.ball(gaps(_ORIGIN, segments))
