"""Exact intersections and inclusions of figures, which are read off their fragments."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from rcs._geometry.figure import Figure
from rcs._geometry.fragments import (
    Intersection,
    common_box,
    cut_up,
    each_with_the_others,
    enclosed_by_all,
    held_by_all,
)
from rcs._geometry.predicates import ExactArray, Mask, overlap
from rcs._geometry.rationals import meeting_shares, points_along
from rcs._support.checks import Array

_POINTS_AT_ONCE = 32  # that are found with rationals, before a caller may stop at what it has found


class Skeleton(NamedTuple):
    """What lies in an intersection of the figures' lines, and of their edges, rounded to floats."""

    lines: Array
    edges: Array
    exact: bool  # whether the rounding changed nothing


def share_a_point(figures: Intersection) -> bool:
    """Whether some point lies in all the figures.

    If so, the lowest such point is a vertex of one figure, or is where the segments of two of them meet.
    """
    box = common_box(figures)
    for figure, others in each_with_the_others(figures):
        if _vertices_in_all(figure, others, box).size:
            return True
    for one, other in combinations(figures, 2):
        rest = [figure for figure in figures if figure is not one and figure is not other]
        if any(held_by_all(rest, points).any() for points in _meeting_points(one, other, box)):
            return True
    return False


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
    for member in cover:
        if all(any(outer.surrounds(inner) for inner in figures) for outer in member):
            return True
    box = common_box(figures)
    pairs = list(each_with_the_others(figures))
    if any(_any_left_out(_vertices_in_all(figure, others, box), cover) for figure, others in pairs):
        return False

    covering = [figure for member in cover for figure in member]
    shared = [member[0].segments for member in cover if len(member) == 1]
    # A figure with no area has the whole intersection on its own segments.
    without_area = [pair for pair in pairs if not pair[0].edges.size]
    for figure, others in without_area[:1] or pairs:
        segments = figure.segments[:, overlap(figure.tree.boxes, box)]
        for fragments in cut_up(_without(segments, shared), [*others, *covering]):
            if _any_left_out(fragments.probes[:, held_by_all(others, fragments.probes)], cover):
                return False
    return not (all(figure.edges.size for figure in figures) and _has_gap(figures, cover, box))


def _vertices_in_all(figure: Figure, others: Intersection, box: Array) -> Array:
    """The vertices of `figure` that all the `others` hold. Only those within `box` can be."""
    vertices = figure.vertices
    vertices = vertices[:, overlap(np.concatenate([vertices, vertices]), box)]
    return vertices[:, held_by_all(others, vertices)]


def _meeting_points(one: Figure, other: Figure, box: Array) -> Iterator[ExactArray]:
    """Yield, a few at a time, the points where the segments of two figures meet, as far as `box` reaches."""
    segments = one.segments[:, overlap(one.tree.boxes, box)]
    for queries, found in other.tree.crossings(segments):
        for start in range(0, len(queries), _POINTS_AT_ONCE):
            mine = segments[:, queries[start : start + _POINTS_AT_ONCE]].T.tolist()
            theirs = other.segments[:, found[start : start + _POINTS_AT_ONCE]].T.tolist()
            points = []
            for segment, blade in zip(mine, theirs, strict=True):
                points += points_along(segment, meeting_shares(segment, blade))
            yield np.array(points, dtype=object).reshape(-1, 2).T


def _any_left_out(points: ExactArray, cover: Sequence[Intersection]) -> bool:
    """Whether one of the points is in no member of the cover."""
    for member in cover:
        points = points[:, ~held_by_all(member, points)]
    return bool(points.size)


def _has_gap(figures: Intersection, cover: Sequence[Intersection], box: Array) -> bool:
    """Whether the cover leaves out an area of the intersection, given that it holds all its boundary.

    Such a gap is bounded by the cover's segments, so it lies just above one of their fragments in price,
    which is where `Figure.encloses` looks from a point on a segment.
    """
    covering = [figure for member in cover for figure in member]
    segments = np.hstack([figure.segments[:, overlap(figure.tree.boxes, box)] for figure in covering])
    for fragments in cut_up(segments, [*figures, *covering]):
        left_out = fragments.probes[:, enclosed_by_all(figures, fragments.probes)]
        for member in cover:
            left_out = left_out[:, ~enclosed_by_all(member, left_out)]
        if left_out.size:
            return True
    return False


def _common_fragments(figures: Intersection) -> Iterator[tuple[ExactArray, Mask]]:
    """Yield the ends of the fragments that lie in every figure, and whether each is part of an edge."""
    box = common_box(figures)
    for figure, others in each_with_the_others(figures):
        near = np.flatnonzero(overlap(figure.tree.boxes, box))
        for fragments in cut_up(figure.segments[:, near], others):
            kept = held_by_all(others, fragments.probes)
            yield fragments.ends[:, kept], near[fragments.owners[kept]] >= figure.lines.shape[1]


def _without(segments: Array, known: Sequence[Array]) -> Array:
    """The segments that are not, end for end, among the `known` ones."""
    theirs = _as_keys(np.hstack([np.empty((4, 0)), *known]))
    return segments[:, ~np.isin(_as_keys(segments), theirs)]


def _as_keys(segments: Array) -> np.ndarray:
    """The bytes of each segment as one item, so that segments can be compared whole."""
    return np.ascontiguousarray(segments.T).view((np.void, 4 * segments.itemsize)).ravel()
