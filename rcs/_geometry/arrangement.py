"""Exact intersections and inclusions of figures.

Cut a segment wherever a segment of another figure meets it. Each open fragment between two cuts then lies
inside that figure or outside it as a whole, so the cuts and the fragments' midpoints settle every question
about the segment. Those points are rational, and are kept so. A segment that nothing meets, as most are, is
settled by its first end, in floating point.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rcs._geometry.figure import Figure
from rcs._geometry.predicates import ExactArray, Index, Mask, is_point, overlap
from rcs._geometry.rationals import meeting_shares, points_along
from rcs._support.checks import Array

Intersection = Sequence[Figure]  # stands for the points that all these figures share

_SEGMENTS_AT_ONCE = 256  # that are cut with rationals, before a caller may stop at what it has found


class Fragments(NamedTuple):
    """Pieces of segments, each with a point that stands for it. A cut is a piece of no length."""

    ends: ExactArray
    probes: ExactArray
    owners: Index  # the segments that they are pieces of


class Skeleton(NamedTuple):
    """What lies in an intersection of the figures' lines, and of their edges, rounded to floats."""

    lines: Array
    edges: Array
    exact: bool  # whether the rounding changed nothing


def share_a_point(figures: Intersection) -> bool:
    """Whether some point lies in all the figures."""
    return any(ends.size for ends, _ in _common_fragments(figures))


def skeleton(figures: Intersection) -> Skeleton:
    """The boundary of the figures' intersection, with any of their segments that lie within it."""
    lines = [np.empty((4, 0))]
    edges = [np.empty((4, 0))]
    exact = True
    for ends, on_edge in _common_fragments(figures):
        rounded = ends.astype(float)
        exact = exact and bool((rounded == ends).all())
        lines.append(rounded[:, ~on_edge])
        edges.append(rounded[:, on_edge])
    return Skeleton(np.hstack(lines), np.hstack(edges), exact)


def is_covered(figures: Intersection, cover: Sequence[Intersection]) -> bool:
    """Whether the intersection of `figures` lies within the union of the intersections in `cover`."""
    covering = [figure for member in cover for figure in member]
    shared = [member[0].segments for member in cover if len(member) == 1]
    box = _common_box(figures)
    for figure, others in _each_with_the_others(figures):
        segments = figure.segments[:, overlap(figure.tree.boxes, box)]
        for fragments in _fragments(_without(segments, shared), [*others, *covering]):
            left_out = fragments.probes[:, _held_by_all(others, fragments.probes)]
            for member in cover:
                left_out = left_out[:, ~_held_by_all(member, left_out)]
            if left_out.size:
                return False
    return not (all(figure.edges.size for figure in figures) and _has_gap(figures, cover, box))


def _has_gap(figures: Intersection, cover: Sequence[Intersection], box: Array) -> bool:
    """Whether the cover leaves out an area of the intersection, given that it holds all its boundary.

    Such a gap is bounded by the cover's segments, so it lies just above one of their fragments in price,
    which is where `Figure.encloses` looks from a point on a segment.
    """
    covering = [figure for member in cover for figure in member]
    segments = np.hstack([figure.segments[:, overlap(figure.tree.boxes, box)] for figure in covering])
    for fragments in _fragments(segments, [*figures, *covering]):
        left_out = fragments.probes[:, _enclosed_by_all(figures, fragments.probes)]
        for member in cover:
            left_out = left_out[:, ~_enclosed_by_all(member, left_out)]
        if left_out.size:
            return True
    return False


def _common_fragments(figures: Intersection) -> Iterator[tuple[ExactArray, Mask]]:
    """Yield the ends of the fragments that lie in every figure, and whether each is part of an edge."""
    box = _common_box(figures)
    for figure, others in _each_with_the_others(figures):
        near = np.flatnonzero(overlap(figure.tree.boxes, box))
        for fragments in _fragments(figure.segments[:, near], others):
            kept = _held_by_all(others, fragments.probes)
            yield fragments.ends[:, kept], near[fragments.owners[kept]] >= figure.lines.shape[1]


def _fragments(segments: Array, knives: Sequence[Figure]) -> Iterator[Fragments]:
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


def _held_by_all(figures: Intersection, points: ExactArray) -> Mask:
    held = np.ones(points.shape[1], bool)
    for figure in figures:
        held[held] = figure.holds(points[:, held])
    return held


def _enclosed_by_all(figures: Intersection, points: ExactArray) -> Mask:
    enclosed = np.ones(points.shape[1], bool)
    for figure in figures:
        enclosed[enclosed] = figure.encloses(points[:, enclosed])
    return enclosed


def _each_with_the_others(figures: Intersection) -> Iterator[tuple[Figure, list[Figure]]]:
    for index, figure in enumerate(figures):
        yield figure, [*figures[:index], *figures[index + 1 :]]


def _common_box(figures: Intersection) -> Array:
    """A box around the intersection. Its corners are the wrong way round if the figures are far apart."""
    low = np.max([figure.tree.boxes[:2].min(axis=1) for figure in figures], axis=0)
    high = np.min([figure.tree.boxes[2:].max(axis=1) for figure in figures], axis=0)
    return np.concatenate([low, high])


def _without(segments: Array, known: Sequence[Array]) -> Array:
    """The segments that are not, end for end, among the `known` ones."""
    whole_column = np.dtype((np.void, 4 * segments.itemsize))
    mine, theirs = (
        np.ascontiguousarray(columns.T).view(whole_column).ravel()
        for columns in (segments, np.hstack([np.empty((4, 0)), *known]))
    )
    return segments[:, ~np.isin(mine, theirs)]
