"""Exact intersections and inclusions of figures, which are read off their fragments."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from rcs._geometry.fragments import (
    Intersection,
    common_box,
    cut_up,
    each_with_the_others,
    enclosed_by_all,
    held_by_all,
)
from rcs._geometry.predicates import ExactArray, Mask, overlap
from rcs._support.checks import Array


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
    box = common_box(figures)
    # A figure with no area has the whole intersection on its own segments.
    pairs = list(each_with_the_others(figures))
    without_area = [pair for pair in pairs if not pair[0].edges.size]
    for figure, others in without_area[:1] or pairs:
        segments = figure.segments[:, overlap(figure.tree.boxes, box)]
        for fragments in cut_up(_without(segments, shared), [*others, *covering]):
            left_out = fragments.probes[:, held_by_all(others, fragments.probes)]
            for member in cover:
                left_out = left_out[:, ~held_by_all(member, left_out)]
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
