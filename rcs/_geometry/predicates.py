"""Exact tests on points, segments and boxes, and a few measurements, which round.

Throughout the package, coordinates run along the first axis. Points have the rows (price, time),
segments have the rows (price, time, price, time) of their two ends, and a box is the segment from its
lowest corner to its highest. "Left" and "anticlockwise" are meant with price as x and time as y.
"""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from rcs._geometry.rationals import orientation, round_down
from rcs._support.checks import Array

Mask = NDArray[np.bool_]
Index = NDArray[np.intp]
ExactArray = NDArray[np.float64 | np.object_]  # of floats, or of Fractions

EPSILON = float(np.finfo(float).eps)

# The rounding error of a 2 × 2 determinant of differences, relative to the sum of its two terms' sizes,
# is under 2 EPSILON (Shewchuk 1997, "Adaptive precision floating-point arithmetic", Section 4.3).
_DETERMINANT_ERROR = 4 * EPSILON
_UNDERFLOW = 1e-300  # products smaller than about this lose relative precision


def side(segments: Array, x: ExactArray, y: ExactArray) -> Array:
    """+1 where the point (x, y) is left of its segment's line, -1 where right, and 0 where exactly on it.

    Floating point decides wherever rounding cannot have changed the sign, and rationals decide the rest.
    `x` and `y` have one shape, which may give each segment several rows of points.
    """
    x0, y0, x1, y1 = segments
    are_floats = x.dtype != object
    near_x = np.asarray(x, float)
    near_y = np.asarray(y, float)
    with np.errstate(over="ignore", invalid="ignore"):
        dx = x1 - x0
        dy = y1 - y0
        first = dx * (near_y - y0)
        second = dy * (near_x - x0)
        error = _DETERMINANT_ERROR * (np.abs(first) + np.abs(second)) + _UNDERFLOW
        if not are_floats:
            error += np.abs(dx * np.spacing(near_y)) + np.abs(dy * np.spacing(near_x))
        determinant = first - second
        signs = np.sign(determinant)
        sure = np.abs(determinant) > error
    if sure.all():
        return signs
    if are_floats:  # ties are common, and most need no arithmetic
        both_terms_vanish = ((x1 == x0) | (y == y0)) & ((y1 == y0) | (x == x0))
        on_line = both_terms_vanish | ((x == x1) & (y == y1))
        signs[on_line] = 0
        sure |= on_line
    unsure = np.nonzero(~sure)
    signs[unsure] = list(map(orientation, segments[:, unsure[-1]].T.tolist(), x[unsure], y[unsure]))
    return signs


def floor_to_floats(values: ExactArray) -> Array:
    """The greatest float that is at most each value, which stands for it in the test `float <= value`."""
    if values.dtype != object:
        return np.asarray(values, float)
    return np.reshape([round_down(value) for value in values.ravel().tolist()], values.shape)


def envelopes(segments: Array) -> Array:
    """The smallest box around each segment."""
    return np.concatenate([np.minimum(segments[:2], segments[2:]), np.maximum(segments[:2], segments[2:])])


def box_around(boxes: Array) -> Array:
    """The smallest box around one or more boxes."""
    return np.concatenate([boxes[:2].min(axis=1), boxes[2:].max(axis=1)])


def shared_box(boxes: Iterable[Array]) -> Array:
    """The intersection of single boxes. If it is empty, a low side comes out above its high side."""
    lows, starts, highs, ends = zip(*[box.tolist() for box in boxes], strict=True)
    return np.array([max(lows), max(starts), min(highs), min(ends)])


def overlap(a: Array, b: Array) -> Mask:
    """Whether boxes `a` and `b` share a point."""
    return (a[0] <= b[2]) & (b[0] <= a[2]) & (a[1] <= b[3]) & (b[1] <= a[3])


def overlap_strictly(a: Array, b: Array) -> Mask:
    """Whether box `a` has a point in the interior of box `b`, given that there is one."""
    return (a[0] < b[2]) & (b[0] < a[2]) & (a[1] < b[3]) & (b[1] < a[3])


def clamp(segments: Array, boxes: Array) -> Array:
    """Move each end to the nearest point of its box. For boxes that meet, this is their intersection."""
    return segments.clip(boxes[[0, 1, 0, 1]], boxes[[2, 3, 2, 3]])


def is_point(segments: Array) -> Mask:
    """Whether each segment has no length."""
    return (segments[0] == segments[2]) & (segments[1] == segments[3])


def is_slanted(segments: Array) -> Mask:
    """Whether each segment is parallel to neither axis. For a box, this is whether it has an area."""
    return (segments[0] != segments[2]) & (segments[1] != segments[3])


def starts_run(segments: Array) -> Mask:
    """Whether each segment begins a new polyline, since it does not start where the one before it ends."""
    first = np.ones(segments.shape[1], bool)
    first[1:] = (segments[:2, 1:] != segments[2:, :-1]).any(axis=0)
    return first


def segments_meet(a: Array, b: Array) -> Mask:
    """Whether paired segments, whose envelopes are known to overlap, share a point."""
    return (_sides_of_ends(a, b) <= 0) & (_sides_of_ends(b, a) <= 0)


def segments_meet_boxes(segments: Array, boxes: Array, open_boxes: bool = False) -> Mask:
    """Whether each segment meets its box, which may be unbounded, or if `open_boxes` its interior."""
    around = envelopes(segments)
    meet = overlap_strictly(around, boxes) if open_boxes else overlap(around, boxes)
    slanted = meet & is_slanted(segments)
    if slanted.any():
        segments = segments[:, slanted]
        boxes = clamp(boxes[:, slanted], around[:, slanted])
        # The line has to pass between the two corners that are farthest from it on either side.
        rising = (segments[0] < segments[2]) == (segments[1] < segments[3])
        sides = _sides_of_ends(segments, np.where(rising, boxes[[0, 3, 2, 1]], boxes))
        meet[slanted] = sides < 0 if open_boxes else sides <= 0
    return meet


def offsets(points: Array, segments: Array) -> tuple[Array, Array]:
    """The vector to each point from the nearest point of its segment. Unlike the tests, this rounds."""
    x, y = _from(segments[:2], points)
    dx, dy = _from(segments[:2], segments[2:])
    squared_length = dx * dx + dy * dy + _UNDERFLOW
    share = np.minimum(np.maximum(x * dx + y * dy, 0), squared_length) / squared_length
    return x - share * dx, y - share * dy


def gaps(points: Array, segments: Array) -> Array:
    """The distance from each point to its segment.

    It rounds in proportion to itself and to the shorter side of the segment's envelope, so it stays
    accurate when one axis is far longer than the other.
    """
    x, y = _from(segments[:2], points)
    u, v = _from(segments[2:], points)
    dx, dy = _from(segments[:2], segments[2:])
    squared_length = dx * dx + dy * dy
    across = (x * dy - y * dx) / np.sqrt(np.maximum(squared_length, _UNDERFLOW))
    squared = np.where(u * dx + v * dy >= 0, u * u + v * v, across * across)
    is_at_start = (x * dx + y * dy <= 0) | (squared_length < _UNDERFLOW)  # so short a segment is a point
    return np.sqrt(np.where(is_at_start, x * x + y * y, squared))


def unsquared_gaps(points: Array, segments: Array) -> Array:
    """The same as `gaps`. It is slower, but no length is so small that it underflows."""
    x, y = _from(segments[:2], points)
    u, v = _from(segments[2:], points)
    dx, dy = _from(segments[:2], segments[2:])
    length = np.hypot(dx, dy)
    cosine, sine = np.array([dx, dy]) / np.where(length > 0, length, 1)
    is_beside = (x * cosine + y * sine > 0) & (u * cosine + v * sine < 0)
    to_ends = np.minimum(np.hypot(x, y), np.hypot(u, v))
    return np.where(is_beside, np.minimum(np.abs(x * sine - y * cosine), to_ends), to_ends)


def along(segments: Array, share: Array) -> Array:
    """The point a `share` of the way along each segment: exact at the ends and in a constant coordinate."""
    starts = segments[: len(segments) // 2]
    ends = segments[len(segments) // 2 :]
    half = ends / 2 - starts / 2  # the whole difference could overflow
    return np.where(share < 0.5, starts, ends) + half * (2 * np.where(share < 0.5, share, share - 1))


def share_between(starts: Array, ends: Array, levels: Array) -> Array:
    """How far each level lies from its start to its end, in [0, 1], and 0 if they are equal."""
    levels = np.clip(levels, np.minimum(starts, ends), np.maximum(starts, ends))
    shrink = np.where(np.maximum(np.abs(starts), np.abs(ends)) > 1, 0.5, 1)  # so as not to overflow
    whole = ends * shrink - starts * shrink
    return (levels * shrink - starts * shrink) / np.where(whole == 0, 1, whole)


def _sides_of_ends(lines: Array, segments: Array) -> Array:
    """+1 where a segment's ends are on one side of its line, -1 on opposite sides, and 0 if one is on it."""
    at_start, at_end = side(lines, segments[0::2], segments[1::2])
    return at_start * at_end


def _from(origins: Array, points: Array) -> tuple[Array, Array]:
    """The price and the time of the vector from each origin to its point."""
    return points[0] - origins[0], points[1] - origins[1]
