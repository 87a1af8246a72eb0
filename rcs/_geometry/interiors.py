"""Whether figures meet the interior of a union of areas, decided exactly."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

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
from rcs._geometry.predicates import ExactArray, overlap
from rcs._geometry.rationals import bearing


def meets_interior(figures: Intersection, region: Sequence[Intersection]) -> bool:
    """Whether the intersection of `figures` meets the interior of the union of those in `region`."""
    areas = [member for member in region if all(figure.edges.size for figure in member)]
    if not areas:
        return False
    walls = list(dict.fromkeys(figure for area in areas for figure in area))
    box = common_box(figures)
    for figure, others in each_with_the_others(figures):
        for fragments in cut_up(figure.segments[:, overlap(figure.tree.boxes, box)], [*others, *walls]):
            if _any_is_interior(fragments.probes[:, held_by_all(others, fragments.probes)], areas, walls):
                return True
    if not all(figure.edges.size for figure in figures):
        return False
    # The figures' boundary stays out, so they can only hold a whole component of the interior. That lies
    # just above one of the walls' fragments in price, which is where `Figure.encloses` looks.
    edges = np.hstack([wall.edges[:, overlap(wall.edge_tree.boxes, box)] for wall in walls])
    for fragments in cut_up(edges, [*figures, *walls]):
        probes = fragments.probes[:, enclosed_by_all(figures, fragments.probes)]
        if any(enclosed_by_all(area, probes).any() for area in areas):
            return True
    return False


def _any_is_interior(points: ExactArray, areas: Sequence[Intersection], walls: Sequence[Figure]) -> bool:
    """Whether the areas cover every side of one of the points. `walls` lists the figures in them."""
    points = points[:, np.any([enclosed_by_all(area, points) for area in areas], axis=0)]
    edges_through: dict[int, list[tuple[Figure, list[float]]]] = defaultdict(list)
    for wall in walls:
        for queries, found in wall.edge_tree.passing_through(points):
            for query, edge in zip(queries.tolist(), wall.edges[:, found].T.tolist(), strict=True):
                edges_through[query].append((wall, edge))
    if len(edges_through) < points.shape[1]:  # an enclosed point is on no edge
        return True
    windings = {wall: wall.winding(points) for wall in walls}
    for query, edges in edges_through.items():
        winding = {wall: windings[wall][query] for wall in walls}
        if _is_surrounded(points[:, query].tolist(), edges, winding, areas):
            return True
    return False


def _is_surrounded(
    point: list[float],
    edges: list[tuple[Figure, list[float]]],
    winding: dict[Figure, float],
    areas: Sequence[Intersection],
) -> bool:
    """Whether the areas cover every sector between the `edges` through a point, each given with its figure.

    Go once around the point, anticlockwise, from where `winding` was counted. An edge has its area on its
    left, so crossing one that leaves the point adds 1 to its figure's count, and one that arrives takes 1.
    """
    crossings: dict[Fraction, list[tuple[Figure, int]]] = defaultdict(list)
    for figure, edge in edges:
        start = edge[:2]
        end = edge[2:]
        if end != point:
            crossings[bearing(start + end)].append((figure, 1))
        if start != point:
            crossings[bearing(end + start)].append((figure, -1))
    for direction in sorted(crossings):
        for figure, change in crossings[direction]:
            winding[figure] += change
        if not any(all(winding[figure] > 0 for figure in area) for area in areas):
            return False
    return True
