"""Exact tests on points, segments and boxes.

Throughout the package, coordinates run along the first axis. Points are rows (price, time), segments
are rows (price, time, price, time) of their two ends, and a box is the segment from its lowest corner
to its highest.
"""

from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from rcs._support.checks import Array

Mask = NDArray[np.bool_]
Index = NDArray[np.intp]

EPSILON = float(np.finfo(float).eps)


def side(segments: Array, x: Array, y: Array) -> Array:
    """+1 where (x, y) is left of its segment's line, -1 where right, and 0 where exactly on it."""
    x0, y0, x1, y1 = segments
    with np.errstate(over="ignore", invalid="ignore"):
        first, second = (x1 - x0) * (y - y0), (y1 - y0) * (x - x0)
        signs = np.sign(first - second)
        sure = np.abs(first - second) > 4 * EPSILON * (np.abs(first) + np.abs(second)) + 1e-300
    if sure.all():
        return signs
    # Rounding, underflow or overflow could have changed the sign. Rationals decide all but plain zeros.
    zero = ((x1 == x0) | (y == y0)) & ((y1 == y0) | (x == x0)) | (x == x1) & (y == y1)
    signs[zero] = 0
    for i in np.flatnonzero(~sure & ~zero):
        a, b, c, d, p, q = map(Fraction, (*segments[:, i], x[i], y[i]))
        area = (c - a) * (q - b) - (d - b) * (p - a)
        signs[i] = (area > 0) - (area < 0)
    return signs


def envelopes(segments: Array) -> Array:
    """The smallest box around each segment."""
    return np.concatenate([np.minimum(segments[:2], segments[2:]), np.maximum(segments[:2], segments[2:])])


def overlap(a: Array, b: Array) -> Mask:
    """Whether boxes `a` and `b` share a point."""
    return (a[0] <= b[2]) & (b[0] <= a[2]) & (a[1] <= b[3]) & (b[1] <= a[3])


def overlap_strictly(a: Array, b: Array) -> Mask:
    """Whether box `a` has a point in the interior of box `b`, given that there is one."""
    return (a[0] < b[2]) & (b[0] < a[2]) & (a[1] < b[3]) & (b[1] < a[3])


def segments_meet(a: Array, b: Array) -> Mask:
    """Whether paired segments, whose envelopes are known to overlap, share a point."""
    return (side(a, b[0], b[1]) * side(a, b[2], b[3]) <= 0) & (side(b, a[0], a[1]) * side(b, a[2], a[3]) <= 0)


def segments_meet_boxes(segments: Array, boxes: Array, open_boxes: bool = False) -> Mask:
    """Whether each segment meets its box, which may be unbounded, or if `open_boxes` its interior."""
    around = envelopes(segments)
    meet = overlap_strictly(around, boxes) if open_boxes else overlap(around, boxes)
    slanted = meet & (segments[0] != segments[2]) & (segments[1] != segments[3])
    if slanted.any():
        segments, around, boxes = segments[:, slanted], around[:, slanted], boxes[:, slanted]
        (left, bottom), (right, top) = np.maximum(boxes[:2], around[:2]), np.minimum(boxes[2:], around[2:])
        # The line has to pass between the two corners that are farthest from it on either side.
        rising = (segments[0] < segments[2]) == (segments[1] < segments[3])
        one = side(segments, left, np.where(rising, top, bottom))
        other = side(segments, right, np.where(rising, bottom, top))
        meet[slanted] = one * other < 0 if open_boxes else one * other <= 0
    return meet


def offsets(points: Array, segments: Array) -> tuple[Array, Array]:
    """The vector to each point from the nearest point of its segment. Unlike the tests, this rounds."""
    x, y = points[0] - segments[0], points[1] - segments[1]
    dx, dy = segments[2] - segments[0], segments[3] - segments[1]
    length = dx * dx + dy * dy + 1e-300
    share = np.minimum(np.maximum(x * dx + y * dy, 0), length) / length
    return x - share * dx, y - share * dy


def gaps(points: Array, segments: Array) -> Array:
    """The distance from each point to its segment."""
    x, y = offsets(points, segments)
    return np.sqrt(x * x + y * y)


def along(segments: Array, share: Array) -> Array:
    """The point a `share` of the way along each segment: exact at the ends and in a constant coordinate."""
    starts, ends = segments[: len(segments) // 2], segments[len(segments) // 2 :]
    half = ends / 2 - starts / 2  # the whole difference could overflow
    return np.where(share < 0.5, starts, ends) + half * (2 * np.where(share < 0.5, share, share - 1))


def clip(segments: Array, box: Array) -> Array:
    """What `box`, a single column, leaves of the segments. Which ones remain is exact; new ends round."""
    segments = segments[:, segments_meet_boxes(segments, np.broadcast_to(box, segments.shape))]
    for axis in 0, 1:
        starts, ends = segments[axis], segments[axis + 2]
        clipped = []
        for end in segments[:2], segments[2:]:
            level = end[axis].clip(box[axis], box[axis + 2])
            point = along(segments, share_between(starts, ends, level))
            point[axis] = level
            clipped.append(np.where(level == end[axis], end, point))
        segments = np.concatenate(clipped)
    return segments.clip(box[[0, 1, 0, 1]], box[[2, 3, 2, 3]])


def share_between(starts: Array, ends: Array, levels: Array) -> Array:
    """How far each level lies from its start to its end, in [0, 1], and 0 if they are equal."""
    levels = np.clip(levels, np.minimum(starts, ends), np.maximum(starts, ends))
    shrink = np.where(np.maximum(np.abs(starts), np.abs(ends)) > 1, 0.5, 1)  # so as not to overflow
    whole = ends * shrink - starts * shrink
    return (levels * shrink - starts * shrink) / np.where(whole == 0, 1, whole)
