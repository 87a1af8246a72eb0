"""Bounded figures that stand in for closed sets in a distance."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from rcs._distances.frames import Frame
from rcs._distances.rounding import ROUNDING, drift
from rcs._geometry.figure import Figure
from rcs._geometry.predicates import EPSILON, Mask, envelopes, gaps, overlap
from rcs._sets.arguments import within_limit
from rcs._sets.unions import Pieces
from rcs._support.checks import Array

_STRAIGHT = 4 * EPSILON  # of the scene's size: how far rounding can put a straight line's vertices off it
_FEWEST_TO_STRAIGHTEN = 8  # fewer lines are searched sooner than they are merged


class Scene(NamedTuple):
    """One figure for each set. A distance d found among them is right to `rounding` + ROUNDING × d."""

    figures: list[Figure]
    rounding: float


class BallScene(NamedTuple):
    """A `Scene` about an origin, with the distance from there to each set."""

    figures: list[Figure]
    rounding: float
    clearances: list[float]


def whole_scene(sets: Sequence[Pieces], scale: Array) -> tuple[Scene, Frame]:
    """Figures with the same finite excesses as the sets, and the frame that they are in."""
    corners = np.hstack([_corners(each) for each in sets])
    frame = Frame.around(corners, scale)
    # A finite excess is at most the diagonal of the finite coordinates, which is under three times the
    # largest. That far beyond them only unbounded rectangles can be nearest, at a distance that is constant.
    placed = np.abs(frame.place(corners))
    reach = 4 * placed.max(where=np.isfinite(placed), initial=0)
    figures = [_with_boxes(_placed(each, frame.place), reach) for each in sets]
    blur = _STRAIGHT * frame.shorter_side
    figures = [_straightened(figure, blur) for figure in figures]
    worst_drift = max(drift(figure.segments, ROUNDING).max(initial=0) for figure in figures)
    return Scene(figures, frame.rounding + worst_drift + len(figures) * blur), frame


def ball_scene(sets: Sequence[Pieces], origin: Array, scale: Array, radius: float) -> BallScene:
    """Figures in the coordinates (point - origin) / scale, as far as the sets from all of a ball about 0."""

    def place(segments: Array) -> Array:
        with np.errstate(over="ignore"):
            return (segments - np.tile(origin, 2)[:, None]) / np.tile(scale, 2)[:, None]

    figures = []
    for each in sets:
        placed = _placed(each, place)
        reach = _reach(placed, radius)
        lines = placed.figure.lines.compress(_in_square(placed.figure.lines, reach), axis=1)
        nearby = Figure(lines, placed.figure.edges)
        within_limit("the scaled sets", nearby.segments)
        figure = _with_boxes(Pieces(placed.boxes, nearby), reach)
        figures.append(_straightened(figure, _STRAIGHT * radius))
    clearances = [_clearance(figure) for figure in figures]
    # On an arc two distances are subtracted, so their errors add up.
    rounding = sum(map(partial(_rounding_in_ball, radius), figures, clearances))
    return BallScene(figures, rounding, clearances)


def _clearance(figure: Figure) -> float:
    """The distance from (0, 0) to a figure."""
    return float(figure.nearest(np.zeros((2, 1)))[0][0]) if figure.segments.size else np.inf


def _corners(pieces: Pieces) -> Array:
    """Points with the same least and greatest finite coordinates as the set."""
    corners = [pieces.boxes[:2], pieces.boxes[2:]]
    if pieces.figure.segments.size:
        for extremes in pieces.figure.segments.min(axis=1), pieces.figure.segments.max(axis=1):
            corners.append(extremes.reshape(2, 2).T)
    return np.hstack(corners)


def _placed(pieces: Pieces, place: Callable[[Array], Array]) -> Pieces:
    """The pieces with their boxes and segments in the coordinates that `place` gives."""
    return Pieces(place(pieces.boxes), Figure(place(pieces.figure.lines), place(pieces.figure.edges)))


def _reach(pieces: Pieces, radius: float) -> float:
    """A distance from the origin within which lies the set's nearest point to every point of the ball."""
    members = np.hstack([pieces.figure.segments[:2], np.clip(0, pieces.boxes[:2], pieces.boxes[2:])])
    closest = np.abs(members).max(axis=0).min() if members.size else 0.0
    within_limit("the scaled sets", closest)
    return 2 * radius + 1.5 * closest + 1  # 1.5 exceeds √2, by which the maximum norm can fall short


def _in_square(segments: Array, reach: float) -> Mask:
    """Whether the envelope of each segment comes within `reach` of the origin on both axes."""
    return overlap(envelopes(segments), np.array([-reach, -reach, reach, reach]))


def _with_boxes(pieces: Pieces, reach: float) -> Figure:
    """One figure of the whole set, with its rectangles cut at `reach` from the origin."""
    boxes = pieces.boxes[:, _in_square(pieces.boxes, reach)].clip(-reach, reach)
    return Figure.union([pieces.figure, Figure.of_boxes(boxes)]) if boxes.size else pieces.figure


def _rounding_in_ball(radius: float, figure: Figure, clearance: float) -> float:
    """The most that the distance to `figure`, which is `clearance` from the origin, is off in the ball."""
    if not figure.segments.size:
        return 0.0
    reach = 2 * radius + clearance
    if np.abs(figure.segments).max() <= reach:
        return ROUNDING * reach
    nearby = figure.segments[:, _in_square(figure.segments, reach)]
    return ROUNDING * reach + float(drift(nearby, ROUNDING).max(initial=0))


def _straightened(figure: Figure, blur: float) -> Figure:
    """Replace each run of joined lines that stays within `blur` of its chord by that chord."""
    lines = figure.lines
    if lines.shape[1] < _FEWEST_TO_STRAIGHTEN:
        return figure
    joints = lines[2:, :-1]
    is_straight = (joints == lines[:2, 1:]).all(axis=0)
    is_straight &= gaps(joints, np.vstack([lines[:2, :-1], lines[2:, 1:]])) <= blur
    if not is_straight.any():
        return figure
    # Small bends can add up, so every vertex is held against the chord of its whole run.
    runs = np.append(0, np.cumsum(~is_straight))
    strays = gaps(lines[:2], _chords(lines, is_straight).take(runs, axis=1)) > blur
    is_bent = np.zeros(runs[-1] + 1, bool)
    is_bent[runs[strays]] = True
    return Figure(_chords(lines, is_straight & ~is_bent[runs[1:]]), figure.edges)


def _chords(lines: Array, is_merged: Mask) -> Array:
    """The lines, with the joints for which `is_merged` taken out."""
    return np.vstack([lines[:2, np.append(True, ~is_merged)], lines[2:, np.append(~is_merged, True)]])
