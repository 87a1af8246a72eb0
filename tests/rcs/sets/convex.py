"""An exact model of closed sets that shares nothing with `rcs`: lists of convex pieces, in fractions.

A piece is the list of its vertices: a point, a segment, or a polygon in anticlockwise order.
"""

from fractions import Fraction
from itertools import pairwise

import numpy as np
import shapely

import rcs

KINDS = "points", "graph", "closure", "line", "triangle", "holed", "box", "flat box", "boxes"


def random_set(rng, kind):
    """A set, and its pieces. Thirds of whole numbers make ties and touching common, and crossings inexact."""
    steps = rng.choice([1, 3])

    def vertices(count):
        return rng.integers(0, 4 * steps + 1, (count, 2)) / steps

    if kind == "points":
        points = vertices(5)
        return rcs.Points(*points.T), _exact(points[:, None])
    if kind in ("graph", "closure"):
        price, time = vertices(5).T
        path = rcs.Cadlag([price[0], *price], [-1, *np.sort(time)])
        points = np.column_stack([path.value, path.time])
        if kind == "graph":
            return path.completed_graph, _exact(pairwise(points))
        return path.closure, _exact([*points[:, None], *((p, q) for p, q in pairwise(points) if p[1] < q[1])])
    if kind == "line":
        points = vertices(4)
        return rcs.from_shapely(shapely.linestrings(points)), _exact(pairwise(points))
    if kind in ("box", "flat box", "boxes"):
        low, high = np.sort([vertices(5), vertices(5)], axis=0)[:, : 5 if kind == "boxes" else 1]
        if kind == "flat box":
            axis = rng.integers(2)
            high[:, axis] = low[:, axis]
        corners = [[(a, b), (c, b), (c, d), (a, d)] for (a, b), (c, d) in zip(low, high, strict=True)]
        return rcs.union(rcs.Rectangle(*zip(low.T, high.T, strict=True))), _exact(corners)
    while (polygon := shapely.multipoints(vertices(3)).convex_hull).area < 0.1:
        pass
    if kind == "holed":
        polygon = shapely.Polygon(shapely.box(-1, -1, 5, 5).exterior, [polygon.exterior])
    triangles = shapely.orient_polygons(shapely.get_parts(shapely.constrained_delaunay_triangles(polygon)))
    return rcs.from_shapely(polygon), _exact(shapely.get_coordinates(each)[:3] for each in triangles)


def intersection(first, second):
    """The pieces that are not empty of the intersection of two lists of pieces."""
    return [piece for a in first for b in second if (piece := _clip(a, b))]


def holds(pieces, point):
    return bool(intersection(_exact([[point]]), pieces))


def is_subset(first, second):
    """Whether taking away each piece of `second` leaves nothing of `first`."""
    return not any(_remains(piece, second) for piece in first)


def meets_interior(first, second):
    """Whether `first` leaves the closure of what the areas of `second` leave of a large square."""
    square = _exact([[(-9, -9), (9, -9), (9, 9), (-9, 9)]])[0]
    return not is_subset(first, _remains(square, second))


def rounded(pieces):
    """The pieces as a set of `rcs`, with their vertices rounded."""
    hulls = [shapely.multipoints(np.array(piece, dtype=float)).convex_hull for piece in pieces]
    return rcs.union(map(rcs.from_shapely, hulls))


def _exact(pieces):
    return [list(dict.fromkeys((Fraction(p), Fraction(t)) for p, t in piece)) for piece in pieces]


def _remains(piece, others):
    """Pieces whose union is the closure of what the others leave of `piece`."""
    left = [piece]
    for other in others:
        left = [rest for each in left for rest in _without(each, other)]
    return left


def _without(piece, other):
    if _dimension(_clip(piece, other)) < _dimension(piece):
        return [piece]
    outside = []
    for a, b, c in _half_planes(other):
        if any(a * price + b * time + c < 0 for price, time in piece):
            outside.append(_clip_to_half(piece, -a, -b, -c))
            piece = _clip_to_half(piece, a, b, c)
    return outside


def _dimension(piece):
    area = sum(p[0] * q[1] - q[0] * p[1] for p, q in _sides(piece))
    return 2 if area else min(len(piece), 2) - 1


def _sides(piece):
    return zip(piece, [*piece[1:], *piece[:1]], strict=True)


def _clip(piece, other):
    """Sutherland and Hodgman's algorithm."""
    for half_plane in _half_planes(other):
        piece = _clip_to_half(piece, *half_plane)
    return piece


def _clip_to_half(piece, a, b, c):
    kept = []
    for p, q in _sides(piece):
        here, there = a * p[0] + b * p[1] + c, a * q[0] + b * q[1] + c
        if here >= 0:
            kept.append(p)
        if here * there < 0:
            share = here / (here - there)
            kept.append((p[0] + share * (q[0] - p[0]), p[1] + share * (q[1] - p[1])))
    return list(dict.fromkeys(kept))


def _half_planes(piece):
    """The (a, b, c) of half-planes a·price + b·time + c ≥ 0 whose intersection is the piece."""
    price, time = zip(*piece, strict=True)
    yield from [(1, 0, -min(price)), (-1, 0, max(price)), (0, 1, -min(time)), (0, -1, max(time))]
    for (x0, y0), (x1, y1) in _sides(piece):
        yield y0 - y1, x1 - x0, x0 * y1 - x1 * y0
