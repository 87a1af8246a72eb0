"""Strips between parallel lines, which hold long slanted segments far more tightly than boxes do.

A strip is the points p with low ≤ n·p ≤ high for a normal n, and has the rows (n's price, n's time, low,
high). See Ballard (1981), "Strip trees: a hierarchical representation for curves".
"""

import numpy as np

from rcs._geometry.predicates import EPSILON, Mask
from rcs._support.checks import Array

_PRODUCT_ERROR = 4 * EPSILON  # of n·p, relative to the sum of its terms' sizes, with room to spare
_UNDERFLOW = 1e-300


def strips_around(groups: Array) -> Array:
    """A strip around each group of segments, along its longest one. `groups` has shape (4, groups, size)."""
    steps = groups[2:] / 2 - groups[:2] / 2
    lengths = np.abs(steps).max(axis=0)
    longest = lengths.argmax(axis=1)
    direction = steps[:, np.arange(len(longest)), longest] / (lengths.max(axis=1) + _UNDERFLOW)
    normal = np.array([-direction[1], direction[0]]) / 4  # so short that n·p cannot overflow
    low, high = _projections(normal[:, :, None], groups)
    return np.array([*normal, low.min(axis=1), high.max(axis=1)])


def may_meet(strips: Array, segments: Array) -> Mask:
    """False where a segment surely lies to one side of its strip."""
    low, high = _projections(strips[:2], segments)
    return (low <= strips[3]) & (strips[2] <= high)


def clearances(strips: Array, points: Array) -> Array:
    """A lower bound on the distance from each point to its strip."""
    low, high = _projections(strips[:2], np.concatenate([points, points]))
    beyond = np.maximum(np.maximum(low - strips[3], strips[2] - high), 0)
    return beyond / (np.sqrt(strips[0] ** 2 + strips[1] ** 2) + _UNDERFLOW)


def _projections(normal: Array, segments: Array) -> tuple[Array, Array]:
    """A lower and an upper bound on n·p over the points p of each segment."""
    first = normal * segments[:2]
    last = normal * segments[2:]
    error = _PRODUCT_ERROR * np.maximum(np.abs(first), np.abs(last)).sum(axis=0) + _UNDERFLOW
    ends = first.sum(axis=0), last.sum(axis=0)
    return np.minimum(*ends) - error, np.maximum(*ends) + error
