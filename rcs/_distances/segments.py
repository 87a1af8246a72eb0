"""The greatest distance to one figure from the segments of another."""

import numpy as np

from rcs._distances.bracket import Bracket
from rcs._distances.norms import EUCLIDEAN, Norm
from rcs._distances.rounding import cross, points_at, runs_in_time
from rcs._distances.stretches import CurveSearch, Stretches, at_both_ends, ceiling
from rcs._geometry.figure import Figure
from rcs._geometry.predicates import Index, along, gaps, share_between
from rcs._support.checks import Array

_ORIGIN = np.zeros((2, 1))
# Measured on Brownian graphs: among more segments than this, guesses cost less than they save.
_FEWEST_TO_GUESS = 64
_STRIDES = 256, 16  # segments that share one query, in the first round of guesses and in the second
_LONG = 2**8  # margins: a shorter piece is halved down to one in a few rounds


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

    def cuts(self, pieces: Stretches, parts: int) -> Array:
        """Even cuts, of which one is moved to just beside where the piece crosses an edge of `far`.

        A piece within an area is settled once it meets no edge. Halving alone would need a round for each
        binary digit of the tolerance to part it from the crossing.
        """
        margins = self.bracket.target(pieces.balls) / 4
        long = np.flatnonzero(np.abs(pieces.ends - pieces.starts) > _LONG * margins)
        if not (self.far.edges.size and long.size):
            return super().cuts(pieces, parts)
        starts = pieces.starts[long]
        ends = pieces.ends[long]
        segments = self.segments.take(pieces.curves[long], axis=1)
        chords = np.vstack([points_at(segments, starts), points_at(segments, ends)])
        shares = _central_crossings(chords, self.far)
        crossed = np.flatnonzero(np.isfinite(shares))
        if not crossed.size:
            return super().cuts(pieces, parts)

        shares += np.copysign(margins[long] / (ends - starts), 0.5 - shares)
        parts = max(parts, 3)  # so that an even cut remains, and pieces shrink however a crossing is rounded
        cuts = super().cuts(pieces, parts)
        rows = np.rint(shares[crossed] * parts).clip(1, parts - 1).astype(np.intp)
        cuts[rows, long[crossed]] = along(np.array([starts, ends])[:, crossed], shares[crossed])[0]
        return cuts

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


def _central_crossings(chords: Array, far: Figure) -> Array:
    """How far along each chord an edge of `far` crosses it nearest its middle, or inf if none does."""
    central = np.full(chords.shape[1], np.inf)
    for queries, found in far.edge_tree.crossings(chords):
        mine = chords.take(queries, axis=1)
        edges = far.edges.take(found, axis=1)
        steps = edges[2:] - edges[:2]
        turns = cross(mine[2:] - mine[:2], steps)
        shares = share_between(np.zeros(len(turns)), turns, cross(edges[:2] - mine[:2], steps))
        shares[turns == 0] = np.inf  # an edge along the chord does not cross it
        off_centre = np.abs(central - 0.5)
        np.minimum.at(off_centre, queries, np.abs(shares - 0.5))
        is_best = np.abs(shares - 0.5) == off_centre[queries]
        central[queries[is_best]] = shares[is_best]
    return central
