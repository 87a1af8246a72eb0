"""Distances between long graphs, between areas and sets of many parts, and between curves traced in order.

The Fréchet distance is compared with the `curvesimilarities` package, if that is installed.
"""

from functools import partial
from importlib import import_module
from importlib.util import find_spec

import numpy as np
import shapely

import rcs
from tests.benchmarks.harness import against_quantlib, compare
from tests.rcs.distances import shapes

TENTH = "a tenth of the size"


def rows():
    yield from long_graphs()
    yield from areas_and_many_parts()
    yield from frechet()
    yield from skorokhod()


def brownian(size, noise=0.01, seed=0):
    """The vertices of a Brownian graph, and of that graph plus `noise` times another."""
    time = np.linspace(0, 1, size)
    first, second = np.random.default_rng(seed).standard_normal((2, size)).cumsum(axis=1) / np.sqrt(size)
    return (first, time), (first + noise * second, time)


def measure(distance, pair, kind=rcs.Graph):
    """From bare vertices, so that building the search trees is timed too."""
    return distance(*(kind(*vertices) for vertices in pair))


def long_graphs():
    pair = brownian(10_000)
    time = np.linspace(0, 1, 10_000)
    peer = partial(shapely.hausdorff_distance, *(shapely.linestrings(*vertices) for vertices in pair))
    pairs = {
        "10,000 vertices": pair,
        "identical": (pair[0], pair[0]),
        "parallel": ((time, time), (time + 0.1, time)),
    }
    for name, distance, target in (
        ("Hausdorff", rcs.hausdorff, 1 / 20),
        ("Attouch-Wets", rcs.attouch_wets, 1 / 5),
    ):
        for shape, vertices in pairs.items():
            task = partial(measure, distance, vertices)
            yield compare(f"{name}, {shape}", task, "Shapely, 10,000 vertices", peer, target=target, repeat=3)
        for size in 10**5, 10**6:
            large = partial(measure, distance, brownian(size))
            small = partial(measure, distance, brownian(size // 10))
            yield compare(f"{name}, {size:,} vertices", large, TENTH, small, target=15, repeat=3)


def on_new_sets(operation, make, size):
    """The sets are made anew, so that no search tree is kept from one timing to the next."""
    return operation(*make(size))


def areas_and_many_parts():
    pairs = {
        "a zigzag of 300 vertices and its square": (shapes.zigzag_and_square, 300),
        "a lattice of 2,500 points and its square": (shapes.lattice_and_square, 2500),
        "a polygon of 1,000 vertices and its boundary": (shapes.polygon_and_boundary, 1000),
        "a disc of 1,000 vertices and its boundary": (shapes.disc_and_boundary, 1000),
        "a polygon of 1,000 vertices and a shifted copy": (shapes.polygon_and_shifted_copy, 1000),
        "a Boolean sample of 1,000 grains and itself": (shapes.boolean_sample_twice, 1000),
        "two Boolean samples of 1,000 grains": (shapes.two_boolean_samples, 1000),
    }
    tasks = {
        f"{name}, {label}": (distance, *pair)
        for name, distance in (("Hausdorff", rcs.hausdorff), ("Attouch-Wets", rcs.attouch_wets))
        for label, pair in pairs.items()
    }
    tasks["Hits, two unions of 1,000 rectangles"] = rcs.ClosedSet.hits, shapes.disjoint_rectangles, 1000
    for name, (operation, make, size) in tasks.items():
        small = partial(on_new_sets, operation, make, size)
        large = partial(on_new_sets, operation, make, 10 * size)
        yield against_quantlib(name, small, target=20, repeat=3)
        yield compare("The same, at ten times the size", large, TENTH, small, target=20, repeat=3)
    name = "Attouch-Wets, tangled lines and an unbounded area"
    yield against_quantlib(name, lambda: rcs.attouch_wets(*shapes.tangle_and_unbounded_area()), target=20)


def frechet():
    walks = np.random.default_rng(0).standard_normal((2, 2, 1000)).cumsum(axis=2) / np.sqrt(1000)
    pairs = {
        "nearby graphs": brownian(1000),
        "distant graphs": brownian(1000, 1),
        "walks in the plane": walks,
    }
    for label, pair in pairs.items():
        name = f"Fréchet, {label} of 1,000 vertices"
        task = partial(measure, rcs.frechet, pair, shapely.linestrings)
        if find_spec("curvesimilarities") is None:
            yield against_quantlib(name, task)
            continue
        curves = [np.column_stack(vertices) for vertices in pair]
        peer = partial(import_module("curvesimilarities").fd, *curves, abs_tol=1e-6)
        theirs = peer()  # the first call also compiles it
        note = partial(difference, theirs)
        yield compare(name, task, "curvesimilarities", peer, target=1 / 10, repeat=3, note=note)


def difference(theirs, ours):
    return f"they differ by {abs(ours.value - theirs):.1g}"


def skorokhod():
    for topology in "J1", "M1", "M2":
        distance = partial(rcs.skorokhod, topology=topology)
        for label, kind in (
            ("paths of 10,000 vertices", rcs.Cadlag),
            ("paths of 10,000 jumps", rcs.Cadlag.steps),
        ):
            task = partial(measure, distance, brownian(10_000), kind)
            yield against_quantlib(f"{topology}, nearby {label}", task, repeat=3)
