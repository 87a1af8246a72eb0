"""Points on segments, placed so that a long axis does not spoil a short one, and the rounding that is left.

A segment's major axis is the one along which it extends further. A point of the segment is named by its
major coordinate, which is then exact, and only the minor coordinate is rounded. So with times in
nanoseconds since 1970, a point of a graph is still off its segment by no more than the rounding of a price.
"""

import numpy as np

from rcs._geometry.predicates import EPSILON, Mask
from rcs._support.checks import Array

ROUNDING = 32 * EPSILON  # covers the dozen or so operations that lead to one distance, twice over
TINY = 1e-300  # added to a divisor that may be 0
UNDERFLOW = 1e-149  # the square of a shorter length is lost beside TINY


def runs_in_time(segments: Array) -> Mask:
    """Whether time is the major axis of each segment."""
    return np.abs(segments[3] - segments[1]) > np.abs(segments[2] - segments[0])


def major_first(rows: Array, in_time: Mask) -> Array:
    """Swap the price and time of points or segments where `in_time`. A second call swaps them back."""
    return np.where(in_time, rows[[1, 0, 3, 2][: len(rows)]], rows)


def points_at(segments: Array, levels: Array) -> Array:
    """The point of each segment whose major coordinate is its level. `levels` may have leading axes."""
    in_time = runs_in_time(segments)
    major_start, minor_start, major_end, minor_end = major_first(segments, in_time)
    run = major_end - major_start
    slope = (minor_end - minor_start) / np.where(run == 0, 1, run)
    minors = np.where(levels == major_end, minor_end, minor_start + slope * (levels - major_start))
    return major_first(np.array([levels, minors]), in_time)


def drift(segments: Array, relative_error: float) -> Array:
    """How far from each segment a point may be, if its minor coordinate has the given relative error."""
    _, start, _, end = major_first(segments, runs_in_time(segments))
    return np.minimum(relative_error * np.maximum(np.abs(start), np.abs(end)), 2 * np.abs(end - start))


def unit_vectors(vectors: Array) -> Array:
    """The vectors scaled to length 1. A zero vector stays zero."""
    return vectors / (np.hypot(vectors[0], vectors[1]) + TINY)


def dot(first: Array, second: Array) -> Array:
    """The scalar product of each pair of vectors."""
    return first[0] * second[0] + first[1] * second[1]


def cross(first: Array, second: Array) -> Array:
    """The signed area of the parallelogram on each pair of vectors, positive if `second` is to the left."""
    return first[0] * second[1] - first[1] * second[0]


def perpendicular(vectors: Array) -> Array:
    """The vectors turned a quarter turn anticlockwise."""
    return np.array([-vectors[1], vectors[0]])
