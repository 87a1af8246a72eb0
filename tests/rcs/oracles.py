"""The distances by brute force, from distances to single points alone, and sets to try them on."""

from itertools import pairwise

import numpy as np
import shapely
from scipy.spatial.distance import cdist

import rcs

KINDS = "points", "graph", "line", "polygon", "holed", "box", "union"


def assert_brackets(estimate, truth, tol):
    """The estimate's interval holds the truth, and is no wider than asked."""
    assert abs(estimate.value - truth) <= estimate.error <= tol


def random_geometry(rng, kind, lattice=False):
    """A geometry in [-2, 2] × [0, 4]. On the `lattice`, ties and touching are common."""

    def points(count):
        drawn = rng.uniform((-2, 0), (2, 4), (count, 2))
        return np.round(2 * drawn) / 2 if lattice else drawn

    count = rng.integers(3, 9)
    if kind == "points":
        return shapely.multipoints(points(count - 2))
    if kind == "graph":
        price, time = points(3 * count).T
        return shapely.make_valid(shapely.linestrings(price, np.sort(time)))
    if kind == "line":
        return shapely.make_valid(shapely.linestrings(points(count)))
    if kind == "polygon":
        return shapely.make_valid(shapely.polygons(points(count + 1)))
    if kind == "holed":
        return shapely.box(-2, 0, 2, 4) - shapely.multipoints(points(3) * 0.9).convex_hull
    if kind == "box":
        return shapely.multipoints(points(2)).convex_hull.envelope.convex_hull
    return shapely.geometrycollections([random_geometry(rng, k, lattice) for k in rng.choice(KINDS[:-1], 2)])


def random_pairs(seed, count):
    """Pairs of geometries, running through every pair of kinds."""
    rng = np.random.default_rng(seed)
    for i in range(count):
        kinds = KINDS[i % len(KINDS)], KINDS[i // len(KINDS) % len(KINDS)]
        yield [random_geometry(rng, kind, lattice=i % 2 == 1) for kind in kinds]


def _distance(geometry, points):
    return shapely.distance(geometry, shapely.points(points))


def _project(geometry, points):
    return shapely.get_coordinates(shapely.shortest_line(geometry, shapely.points(points)))[::2]


def _grid(low, high, count):
    return np.stack(np.meshgrid(*np.linspace(low, high, count).T), axis=-1).reshape(-1, 2)


def _climb(function, project, low, high, count, rounds):
    """Bound the supremum of a 1-Lipschitz function over the convex or scanned set that `project` maps onto.

    Returns a value that is attained, and the covering radius of the first scan. The best points of the
    scan are then zoomed in on, so the value is usually far closer than that radius.
    """
    step = np.max(np.subtract(high, low)) / (count - 1)
    radius, points = step * np.sqrt(2), project(_grid(low, high, count))
    for _ in range(rounds):
        points = np.unique(points, axis=0)
        best = points[np.argsort(function(points))[-3:]]
        points = project((best[:, None] + _grid((-step, -step), (step, step), 5)).reshape(-1, 2))
        step /= 2
    return function(points).max(), radius


def excess(a, b, count=30, rounds=12):
    """Bounds (low, high) on the excess of geometry `a` over `b`."""
    low, high = np.reshape(a.bounds, (2, 2))
    found, radius = _climb(lambda p: _distance(b, p), lambda p: _project(a, p), low, high, count, rounds)
    return found, found + radius


def term(a, b, n, count=30, rounds=12):
    """Bounds (low, high) on the n-th term of the Attouch-Wets series, from a scan of the filled half-disc."""

    def project(points):
        points = np.maximum(points, (-np.inf, 0))
        return points * n / np.maximum(np.hypot(*points.T), n)[:, None]

    def gap(points):
        return np.abs(_distance(a, points) - _distance(b, points))

    found, radius = _climb(gap, project, (-n, 0), (n, n), count, rounds)
    return min(found, 1), min(found + radius, 1)


def dense_points(vertices, step, jumps=False):
    """Points at most `step` apart along a polyline. With `jumps`, none is put where time stands still."""
    points = [vertices[:1]]
    for start, end in pairwise(vertices):
        count = 1 if jumps and start[1] == end[1] else int(np.linalg.norm(end - start) / step) + 1
        points.append(np.linspace(start, end, count + 1)[1:])
    return np.vstack(points)


def discrete_frechet(first, second, metric):
    """The Fréchet distance between two sequences of points, by the recurrence of Eiter and Mannila (1994)."""
    distances = cdist(first, second, metric)
    best = np.full((len(first) + 1, len(second) + 1), np.inf)
    best[0, 0] = 0
    for diagonal in range(len(first) + len(second) - 1):
        i = np.arange(max(diagonal - len(second) + 1, 0), min(diagonal + 1, len(first)))
        j = diagonal - i
        before = np.minimum(best[i, j], np.minimum(best[i + 1, j], best[i, j + 1]))
        best[i + 1, j + 1] = np.maximum(distances[i, j], before)
    return best[-1, -1]


def discrete_hausdorff(first, second, metric):
    distances = cdist(first, second, metric)
    return max(distances.min(axis=0).max(), distances.min(axis=1).max())


def brownian_pair(count, seed=0, noise=1e-3):
    """A Brownian graph on [0, 1], and the same graph plus `noise` times another."""
    walks = np.random.default_rng(seed).standard_normal((2, count)).cumsum(axis=1) / np.sqrt(count)
    time = np.linspace(0, 1, count)
    return rcs.Graph(walks[0], time), rcs.Graph(walks[0] + noise * walks[1], time)
