"""The two norms of the plane: the Euclidean one, and Skorokhod's max(|Δprice|, |Δtime|)."""

from typing import Protocol

import numpy as np

from rcs._distances.rounding import TINY, cross, dot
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

    def chords(self, centres: Array, directions: Array, radius: float) -> tuple[Array, Array]:
        """The least and the greatest s at which s × direction is within `radius` of each centre.

        The directions have length 1. Where a line misses its ball, the least exceeds the greatest.
        """


class EuclideanNorm:
    """√(Δprice² + Δtime²)."""

    def lengths(self, vectors: Array) -> Array:
        return np.hypot(vectors[0], vectors[1])

    def gaps(self, points: Array, segments: Array) -> Array:
        return gaps(points, segments)

    def nearest(self, figure: Figure, points: Array) -> tuple[Array, Index]:
        return figure.nearest(points)

    def chords(self, centres: Array, directions: Array, radius: float) -> tuple[Array, Array]:
        middle = dot(centres, directions)
        across = cross(centres, directions)
        squared_half = (radius - across) * (radius + across)
        half = np.where(squared_half >= 0, np.sqrt(np.abs(squared_half)), -np.inf)
        return middle - half, middle + half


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

    def chords(self, centres: Array, directions: Array, radius: float) -> tuple[Array, Array]:
        slopes = directions + _LEAST_SLOPE
        middles = centres / slopes
        halves = radius / np.abs(slopes)
        return (middles - halves).max(axis=0), (middles + halves).min(axis=0)


EUCLIDEAN: Norm = EuclideanNorm()
MAXIMUM: Norm = MaximumNorm()
