"""Cutting segments to a box."""

from typing import NamedTuple

import numpy as np

from rcs._geometry.predicates import clamp, is_slanted, segments_meet_boxes, side
from rcs._geometry.rationals import interpolate
from rcs._support.checks import Array


class Clipped(NamedTuple):
    """What a cut leaves of some segments, and whether floats hold their new ends exactly."""

    segments: Array
    exact: bool


def clip(segments: Array, box: Array) -> Clipped:
    """What `box`, a single column, leaves of the segments.

    Which of them remain is decided exactly, and each new end is the nearest pair of floats to the true one.
    """
    whole = segments[:, segments_meet_boxes(segments, np.broadcast_to(box, segments.shape))]
    clamped = clamp(whole, box)  # which is already right for a segment that is parallel to an axis
    cut = np.flatnonzero((clamped != whole).any(axis=0) & is_slanted(whole))
    slanted = whole[:, cut]
    ends = clamped[:, cut]
    prices = [_interpolate(slanted[[1, 0, 3, 2]], time) for time in ends[1::2]]
    times = [_interpolate(slanted, price) for price in ends[0::2]]
    # An end moves along its segment until both coordinates are in range. So its price is the one at
    # its clamped time, unless that price is still out of range, and likewise for its time.
    ends = clamp(np.array([prices[0], times[0], prices[1], times[1]]), box)
    clamped[:, cut] = ends
    exact = not side(slanted, ends[0::2], ends[1::2]).any()
    return Clipped(clamped, exact)


def _interpolate(segments: Array, levels: Array) -> Array:
    """The second coordinate of each segment where its first is at its level."""
    values = np.where(levels == segments[0], segments[1], segments[3])
    between = (levels != segments[0]) & (levels != segments[2])
    values[between] = list(map(interpolate, *segments[:, between].tolist(), levels[between].tolist()))
    return values
