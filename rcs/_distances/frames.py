"""Bounded figures that stand in for closed sets in a distance, with the rounding that this can cause."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rcs._geometry.figure import Figure
from rcs._geometry.predicates import EPSILON, envelopes, gaps, overlap
from rcs._sets.closed import ClosedSet, Rectangle, within_limit
from rcs._support import checks
from rcs._support.checks import Array

_ROUNDING = 32 * EPSILON  # the most that a computed distance is off, relative to the largest coordinate


@dataclass(frozen=True)
class Frame:
    """`figures` in the coordinates (point - origin) / scale. Their distances are right to `rounding`."""

    figures: list[Figure]
    origin: Array
    rounding: float


def price_and_time(name: str, value: ArrayLike) -> Array:
    """Return `value` as a finite pair."""
    pair = checks.reals(name, value)
    if pair.shape != (2,):
        raise ValueError(f"{name} must be a pair (price, time), got shape {pair.shape}")
    return pair


def axis_scales(value: ArrayLike) -> Array:
    """Return `value` as the positive (price, time) that count as one unit."""
    scale = price_and_time("scale", value)
    checks.require("scale", scale, scale > 0, "be positive")
    return scale


def whole_frame(sets: Sequence[ClosedSet], scale: Array) -> Frame:
    """A frame that keeps every finite excess between the sets."""
    extents = np.array([part._extent() for each in sets for part in each.parts]).reshape(-1, 2).T
    finite = [axis[np.isfinite(axis)] if np.isfinite(axis).any() else np.zeros(1) for axis in extents]
    low, high = np.array([[axis.min(), axis.max()] for axis in finite]).T
    origin = low / 2 + high / 2
    half = _place(np.array([low, high]).reshape(4, 1), origin, scale)
    within_limit("the scaled sets", half)
    # A finite excess is at most the diagonal of the finite coordinates. That far beyond them, only
    # unbounded rectangles can be nearest, and the distance to those no longer changes.
    reach = np.abs(half).max() + np.hypot(*(half[2:, 0] - half[:2, 0]))
    return _frame([_pieces(each, origin, scale) for each in sets], [reach] * len(sets), origin, 0)


def ball_frame(sets: Sequence[ClosedSet], origin: Array, scale: Array, radius: float) -> Frame:
    """A frame that keeps the distance to each set from every point within `radius` of the origin."""
    pieces = [_pieces(each, origin, scale) for each in sets]
    reaches = []
    for lines, edges, boxes in pieces:
        members = np.hstack([lines[:2], edges[:2], np.clip(0, boxes[:2], boxes[2:])])
        closest = np.abs(members).max(axis=0).min(initial=np.inf)
        within_limit("the scaled sets", closest if members.size else 0)
        reaches.append(2 * radius + 1.5 * closest + 1)  # no nearest point is farther out than this
    return _frame(pieces, reaches, origin, radius)


def escapes(a: ClosedSet, b: ClosedSet) -> bool:
    """Whether `a` runs off to infinity in a direction in which `b` does not."""
    return bool(_directions(a) - _directions(b))


def _directions(closed: ClosedSet) -> set[tuple[int, int]]:
    found = set()
    for part in closed.parts:
        if isinstance(part, Rectangle):
            price, time = ({0, -(low == -np.inf), +(high == np.inf)} for low, high in (part.price, part.time))
            found |= {(across, up) for across in price for up in time}
    return found - {(0, 0)}


def _place(segments: Array, origin: Array, scale: Array) -> Array:
    with np.errstate(over="ignore"):
        return (segments - np.tile(origin, 2)[:, None]) / np.tile(scale, 2)[:, None]


def _pieces(closed: ClosedSet, origin: Array, scale: Array) -> list[Array]:
    """The lines, the edges and the boxes of a set, in the frame's coordinates."""
    figure = Figure.union(part._figure for part in closed.parts if not isinstance(part, Rectangle))
    boxes = np.hstack([np.empty((4, 0)), *(p._boxes for p in closed.parts if isinstance(p, Rectangle))])
    return [_place(segments, origin, scale) for segments in (figure.lines, figure.edges, boxes)]


def _frame(pieces: list[list[Array]], reaches: list[float], origin: Array, radius: float) -> Frame:
    """Cut each set's boxes to the square of its reach, and drop the lines that stay outside it."""
    figures = []
    for (lines, edges, boxes), reach in zip(pieces, reaches, strict=True):
        square = np.array([-reach, -reach, reach, reach])
        near = overlap(envelopes(lines), square)
        figure = Figure(lines if near.all() else lines[:, near], edges)
        within_limit("the scaled sets", figure.segments)
        boxes = boxes[:, overlap(boxes, square)].clip(-reach, reach)
        figures.append(Figure.union([figure, Figure.of_boxes(boxes)]) if boxes.size else figure)
    size = max(np.abs(figure.segments).max(initial=radius) for figure in figures)
    roundings = 2 if radius else 1  # on an arc, two distances are subtracted
    for i, figure in enumerate(figures):
        if (lines := _straighten(figure.lines, 4 * EPSILON * size)) is not figure.lines:
            figures[i], roundings = Figure(lines, figure.edges), roundings + 1
    return Frame(figures, origin, roundings * _ROUNDING * size)


def _straighten(lines: Array, blur: float) -> Array:
    """Replace each run of joined lines that stays within `blur` of its chord by that chord."""
    if lines.shape[1] < 8:
        return lines
    joints = lines[2:, :-1]
    straight = (joints == lines[:2, 1:]).all(axis=0)
    straight &= gaps(joints, np.vstack([lines[:2, :-1], lines[2:, 1:]])) <= blur
    if not straight.any():
        return lines
    # Small bends can add up, so every vertex is held against the chord of its whole run.
    runs = np.append(0, np.cumsum(~straight))
    bent = np.zeros(runs[-1] + 1, bool)
    bent[runs[gaps(lines[:2], _chords(lines, straight).take(runs, axis=1)) > blur]] = True
    return _chords(lines, straight & ~bent[runs[1:]])


def _chords(lines: Array, merged: np.ndarray) -> Array:
    return np.vstack([lines[:2, np.append(True, ~merged)], lines[2:, np.append(~merged, True)]])
