"""Segments cut, in exact arithmetic, wherever other figures meet them.

Each open fragment between two cuts lies inside such a figure or outside it as a whole, so the cuts and the
fragments' midpoints settle every question about the segment. Those points are rational, and are kept so.
A segment that nothing meets, as most are, is settled by its first end, in floating point.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rcs._geometry.figure import Figure
from rcs._geometry.predicates import ExactArray, Index, Mask, is_point, shared_box
from rcs._geometry.rationals import meeting_shares, points_along
from rcs._support.checks import Array

Intersection = Sequence[Figure]  # stands for the points that all these figures share

_SEGMENTS_AT_ONCE = 256  # that are cut with rationals, before a caller may stop at what it has found


class Fragments(NamedTuple):
    """Pieces of segments, each with a point that stands for it. A cut is a piece of no length."""

    ends: ExactArray
    probes: ExactArray
    owners: Index  # the segments that they are pieces of


def cut_up(segments: Array, knives: Sequence[Figure]) -> Iterator[Fragments]:
    """Yield the pieces into which the segments of `knives` cut `segments`, those left whole first."""
    is_cut = np.zeros(segments.shape[1], bool)
    for knife in knives:
        is_cut |= knife.tree.crossed_by(segments)
    is_cut &= ~is_point(segments)
    if (whole := np.flatnonzero(~is_cut)).size:
        yield Fragments(segments[:, whole], segments[:2, whole], whole)
    cut = np.flatnonzero(is_cut)
    for start in range(0, len(cut), _SEGMENTS_AT_ONCE):
        yield _cut(segments, cut[start : start + _SEGMENTS_AT_ONCE], knives)


def _cut(segments: Array, chosen: Index, knives: Sequence[Figure]) -> Fragments:
    """The fragments and the cuts of the `chosen` segments, whose own ends count as cuts."""
    listed = segments[:, chosen].T.tolist()
    shares: dict[int, set[Fraction]] = defaultdict(lambda: {Fraction(0), Fraction(1)})
    for knife in knives:
        for queries, found in knife.tree.crossings(segments[:, chosen]):
            for query, blade in zip(queries.tolist(), knife.segments[:, found].T.tolist(), strict=True):
                shares[query].update(meeting_shares(listed[query], blade))
    rows = []
    owners = []
    for query, segment in enumerate(listed):
        steps = sorted(shares[query])
        cuts = points_along(segment, steps)
        middles = points_along(segment, [(before + after) / 2 for before, after in pairwise(steps)])
        rows += [
            (*start, *end, *middle) for (start, end), middle in zip(pairwise(cuts), middles, strict=True)
        ]
        rows += [(*cut, *cut, *cut) for cut in cuts]
        owners += [query] * (len(middles) + len(cuts))
    columns = np.array(rows, dtype=object).T
    return Fragments(columns[:4], columns[4:], chosen[owners])


def held_by_all(figures: Intersection, points: ExactArray) -> Mask:
    """Whether each point belongs to the intersection."""
    held = np.ones(points.shape[1], bool)
    for figure in figures:
        if held.any():
            held[held] = figure.holds(points[:, held])
    return held


def enclosed_by_all(figures: Intersection, points: ExactArray) -> Mask:
    """Whether each point is in an area of every figure, as `Figure.encloses` counts it."""
    enclosed = np.ones(points.shape[1], bool)
    for figure in figures:
        enclosed[enclosed] = figure.encloses(points[:, enclosed])
    return enclosed


def each_with_the_others(figures: Intersection) -> Iterator[tuple[Figure, list[Figure]]]:
    """Yield each figure, with a list of the rest."""
    for index, figure in enumerate(figures):
        yield figure, [*figures[:index], *figures[index + 1 :]]


def common_box(figures: Intersection) -> Array:
    """A box around the intersection. Its corners are the wrong way round if the figures are far apart."""
    return shared_box(figure.box for figure in figures)
