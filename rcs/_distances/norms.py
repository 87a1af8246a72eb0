"""The two norms of the plane: the Euclidean one, and Skorokhod's max(|Δprice|, |Δtime|)."""

from typing import Protocol

import numpy as np

from rcs._distances.rounding import TINY, cross
from rcs._geometry.figure import Figure
from rcs._geometry.predicates import Index, envelopes, gaps
from rcs._support.checks import Array

_LEAST_SLOPE = 1e-230  # stands in for a slope of 0. No coordinate in a frame overflows when divided by it.


class Norm(Protocol):
    """What the searches ask of a norm."""

    def lengths(self, vectors: Array) -> Array:
        """The length of each vector."""

    def gaps(self, points: Array, segments: Array) -> Array:
        """The distance from each point to its segment."""

    def nearest(self, figure: Figure, points: Array) -> tuple[Array, Index]:
        """The distance from each point to `figure`, and the index of the nearest segment."""

    def chords(self, heights: Array, slopes: Array, radius: float) -> tuple[Array, Array]:
        """The least and the greatest s at which the point (s, slope × s) is within `radius` of (0, height).

        The slopes lie in [-1, 1]. Where a line misses its ball, the least exceeds the greatest.
        """


class EuclideanNorm:
    """√(Δprice² + Δtime²)."""

    def lengths(self, vectors: Array) -> Array:
        return np.hypot(vectors[0], vectors[1])

    def gaps(self, points: Array, segments: Array) -> Array:
        return gaps(points, segments)

    def nearest(self, figure: Figure, points: Array) -> tuple[Array, Index]:
        return figure.nearest(points)

    def chords(self, heights: Array, slopes: Array, radius: float) -> tuple[Array, Array]:
        squared_secants = 1 + slopes**2
        discriminants = squared_secants * radius**2 - heights**2
        middles = slopes * heights / squared_secants
        halves = np.copysign(np.sqrt(np.abs(discriminants)), discriminants) / squared_secants
        return middles - halves, middles + halves


class MaximumNorm:
    """max(|Δprice|, |Δtime|), whose balls are squares."""

    def lengths(self, vectors: Array) -> Array:
        return np.maximum(np.abs(vectors[0]), np.abs(vectors[1]))

    def gaps(self, points: Array, segments: Array) -> Array:
        # A square misses a segment just when one of the axes, or the segment's normal, separates them.
        boxes = envelopes(segments)
        to_box = self.lengths(points - np.clip(points, boxes[:2], boxes[2:]))
        steps = segments[2:] - segments[:2]
        to_line = np.abs(cross(points - segments[:2], steps)) / (np.abs(steps).sum(axis=0) + TINY)
        return np.maximum(to_box, to_line)

    def nearest(self, figure: Figure, points: Array) -> tuple[Array, Index]:
        """For a figure without areas. Only the square that reaches the Euclidean nearest is searched."""
        flat = points.reshape(2, -1)
        _, indices = figure.tree.nearest(flat)
        distances = self.gaps(flat, figure.segments.take(indices, axis=1))
        for queries, found in figure.tree.overlaps(np.vstack([flat - distances, flat + distances])):
            candidates = self.gaps(flat.take(queries, axis=1), figure.segments.take(found, axis=1))
            np.minimum.at(distances, queries, candidates)
            is_best = candidates == distances[queries]
            indices[queries[is_best]] = found[is_best]
        return distances.reshape(points.shape[1:]), indices.reshape(points.shape[1:])

    def chords(self, heights: Array, slopes: Array, radius: float) -> tuple[Array, Array]:
        slopes = np.where(np.abs(slopes) < _LEAST_SLOPE, _LEAST_SLOPE, slopes)
        middles = heights / slopes
        halves = radius / np.abs(slopes)
        return np.maximum(middles - halves, -radius), np.minimum(middles + halves, radius)


EUCLIDEAN: Norm = EuclideanNorm()
MAXIMUM: Norm = MaximumNorm()
