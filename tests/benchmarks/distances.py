"""Distances between long graphs."""

from functools import partial

import numpy as np
import shapely

import rcs
from tests.benchmarks.harness import compare


def brownian(size):
    """The vertices of two nearby Brownian graphs."""
    time = np.linspace(0, 1, size)
    first, second = np.random.default_rng(0).standard_normal((2, size)).cumsum(axis=1) / np.sqrt(size)
    return (first, time), (first + 0.01 * second, time)


def measure(distance, pair):
    """From bare vertices, so that building the search trees is timed too."""
    return distance(*(rcs.Graph(*vertices) for vertices in pair))


def rows():
    pair, time = brownian(10_000), np.linspace(0, 1, 10_000)
    peer = partial(shapely.hausdorff_distance, *(shapely.linestrings(*vertices) for vertices in pair))
    for name, distance, target in (
        ("Hausdorff", rcs.hausdorff, 1 / 20),
        ("Attouch-Wets", rcs.attouch_wets, 1 / 5),
    ):
        shapes = {
            "10,000 vertices": pair,
            "identical": (pair[0], pair[0]),
            "parallel": ((time, time), (time + 0.1, time)),
        }
        for shape, vertices in shapes.items():
            task = partial(measure, distance, vertices)
            yield compare(f"{name}, {shape}", task, "Shapely, 10,000 vertices", peer, target=target, repeat=3)
        for size in 10**5, 10**6:
            large, small = (partial(measure, distance, brownian(count)) for count in (size, size // 10))
            yield compare(f"{name}, {size:,} vertices", large, "a tenth of them", small, target=15, repeat=3)
