"""The Fréchet distance and Skorokhod's, by closed forms, by brute force, and by the laws that they obey."""

from functools import partial

import numpy as np
import pytest
import shapely
from hypothesis import given, settings

import rcs
from rcs import Cadlag, Graph, Rectangle, Representation, strategies
from rcs._distances import curve_metrics, tracing
from tests.rcs import oracles
from tests.rcs.laws import at_most, equal
from tests.rcs.oracles import assert_brackets

TOPOLOGIES = "J1", "M1", "M2"
STEP = 0.01  # between the points of the discrete oracles, which are right to within it
UNIT_STEP = Cadlag.steps([0, 1, 1], [0, 1, 2])
PATHS = strategies.cadlag_paths(window=Rectangle((-1, 1), (0, 1)), max_size=6)


@pytest.mark.parametrize(
    ("a", "b", "expected"),
    [
        ([(0, 0), (4, 0)], [(0, 3), (4, 3)], 3),
        ([(0, 0), (4, 0)], [(4, 0), (0, 0)], 4),  # the same set, traced the other way
        ([(0, 0), (4, 0)], [(0, 0), (3, 1), (1, 1), (4, 0)], 2**0.5),  # a waits at (2, 0) while b goes back
        ([(0, 0), (8, 6)], [(0, 0), (6, 4.5), (2, 1.5), (8, 6)], 2.5),
        ([(1, 1), (1, 1)], [(1, 1), (4, 5), (4, 5), (1, 2)], 5),
    ],
)
def test_frechet_distances_known_in_closed_form(a, b, expected):
    a, b = shapely.LineString(a), shapely.LineString(b)
    assert_brackets(rcs.frechet(a, b), expected, 1e-6)
    assert_brackets(rcs.frechet(b, a, tol=1e-12), expected, 1e-12)


@pytest.mark.parametrize(
    ("x", "y", "expected"),
    [
        (UNIT_STEP, Cadlag.steps([0, 0.5, 1, 1], [0, 0.9, 1, 2]), [0.5, 0.1, 0.1]),
        (UNIT_STEP, Cadlag.steps([0, 1, 0, 1, 1], [0, 0.9, 0.95, 1, 2]), [1, 0.5, 0.1]),
        (UNIT_STEP, Cadlag.steps([0, 1, 1], [0, 1.25, 2]), [0.25, 0.25, 0.25]),  # both jump at once
        (UNIT_STEP, Cadlag([0, 0, 1, 1], [0, 0.875, 1, 2]), [0.5, 1 / 9, 1 / 9]),  # a ramp
        # A change of time keeps the ends, so for J1 a jump at an end can only be matched there.
        (Cadlag.steps([0, 1], [0, 2]), Cadlag.steps([0, 1, 1], [0, 1.75, 2]), [1, 0.25, 0.25]),
        (Cadlag([0, 1, 1], [0, 0, 2]), Cadlag.steps([0, 1, 1], [0, 0.25, 2]), [1, 0.25, 0.25]),
        (Cadlag([3], [0]), Cadlag([1], [1]), [2, 2, 2]),
    ],
)
def test_skorokhod_distances_known_in_closed_form(x, y, expected):
    for topology, truth in zip(TOPOLOGIES, expected, strict=True):
        assert_brackets(rcs.skorokhod(x, y, topology), truth, 1e-6)
        assert_brackets(rcs.skorokhod(y, x, topology, tol=1e-11), truth, 1e-11)


def test_m1_heeds_the_order_within_an_excursion_and_m2_does_not():
    up_first = Graph([0, 0, 1, -1, 0, 0], [0, 1, 1, 1, 1, 2])
    down_first = Representation([0, 0, -1, 1, 0, 0], [0, 1, 1, 1, 1, 2])
    assert_brackets(rcs.skorokhod(up_first, down_first), 1, 1e-6)
    assert_brackets(rcs.skorokhod(up_first, down_first, "M2"), 0, 1e-6)


def assert_agrees(estimate, discrete):
    assert abs(estimate.value - discrete) <= STEP
    assert estimate.error <= 1e-6


@pytest.mark.parametrize("size", [3, 8, 150])
def test_frechet_agrees_with_the_discrete_distance(size):
    for seed in range(2 if size > 100 else 8):
        walks = np.random.default_rng(seed).normal(size=(2, size, 2)).cumsum(axis=1) / size**0.7
        walks -= walks[:, :1] + np.linspace(0, 1, size)[:, None] * (walks[:, -1:] - walks[:, :1])
        dense = [oracles.dense_points(walk, STEP) for walk in walks]
        found = rcs.frechet(*shapely.linestrings(walks))
        assert_agrees(found, oracles.discrete_frechet(*dense, "euclidean"))


def random_path(rng, size):
    """A path from (0, 0) to (0, 1), whose times are on a lattice, so that it often jumps."""
    time = np.sort(rng.integers(1, size, size)) / size
    return Cadlag([0, *rng.uniform(-2, 2, size) / size**0.7, 0], [0, *time, 1])


@pytest.mark.parametrize("size", [4, 10, 120])
def test_skorokhod_agrees_with_the_discrete_distances(size):
    rng = np.random.default_rng(size)
    for _ in range(2 if size > 100 else 8):
        paths = random_path(rng, size), random_path(rng, size)
        vertices = [np.column_stack([path.value, path.time]) for path in paths]
        visited = [oracles.dense_points(each, STEP, jumps=True) for each in vertices]
        completed = [oracles.dense_points(each, STEP) for each in vertices]
        assert_agrees(rcs.skorokhod(*paths, "J1"), oracles.discrete_frechet(*visited, "chebyshev"))
        assert_agrees(rcs.skorokhod(*paths, "M1"), oracles.discrete_frechet(*completed, "chebyshev"))
        assert_agrees(rcs.skorokhod(*paths, "M2"), oracles.discrete_hausdorff(*completed, "chebyshev"))


def test_the_worst_of_several_obstacles_decides_a_long_tracing():
    time = np.arange(1000.0)
    price = np.zeros(1000)
    for start, depth in (100, 0.5), (400, 0.8), (900, 0.6):
        time[start : start + 3] = start + np.array([depth, -depth, 1])
    a, b = shapely.linestrings(price, np.arange(1000)), shapely.linestrings(price, time)
    assert_brackets(rcs.frechet(a, b), 0.8, 1e-6)


@settings(max_examples=40)
@given(PATHS, PATHS)
def test_m2_is_at_most_m1_which_is_at_most_j1(x, y):
    j1, m1, m2 = (rcs.skorokhod(x, y, topology, tol=1e-3) for topology in TOPOLOGIES)
    euclidean = rcs.frechet(x.completed_graph, y.completed_graph, tol=1e-3)
    assert at_most(m2, m1) and at_most(m1, j1)
    assert at_most(m1, euclidean) and at_most(euclidean, 2**0.5 * m1)
    assert at_most(rcs.hausdorff(x.completed_graph, y.completed_graph), euclidean)


def frechet_of_paths(x, y, tol):
    return rcs.frechet(x.completed_graph, y.completed_graph, tol)


@pytest.mark.parametrize(
    "metric", [frechet_of_paths, *(partial(rcs.skorokhod, topology=topology) for topology in TOPOLOGIES)]
)
@settings(max_examples=15)
@given(x=PATHS, y=PATHS, z=PATHS)
def test_the_metric_axioms(metric, x, y, z):
    distance = partial(metric, tol=1e-3)
    between = distance(x, y)
    assert equal(distance(x, x), 0)
    assert at_most(rcs.hausdorff(x.completed_graph, y.completed_graph) / 2**0.5, between)  # 0 only if equal
    assert equal(between, distance(y, x))
    assert at_most(distance(x, z), between + distance(y, z))


def test_scale_is_a_change_of_units():
    x = Cadlag.steps([100, 130, 130], [0, 7, 14])
    y = Cadlag.steps([100, 115, 130, 130], [0, 6.3, 7, 14])
    for topology, truth in zip(TOPOLOGIES, [0.5, 0.1, 0.1], strict=True):
        assert_brackets(rcs.skorokhod(x, y, topology, scale=(30, 7)), truth, 1e-6)


def test_a_search_that_gives_up_warns_and_keeps_a_true_bracket(monkeypatch):
    monkeypatch.setattr(tracing, "_PATIENCE", 10)
    with pytest.warns(rcs.AccuracyWarning, match="tol=1e-06 was not met"):
        distance = rcs.frechet(Graph([0, 4], 0), Graph([0, 3, 1, 4], 0))
    assert_brackets(distance, 1, 4)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (partial(rcs.skorokhod, UNIT_STEP, UNIT_STEP, "J2"), ValueError, "topology must be .*J2"),
        (partial(rcs.skorokhod, UNIT_STEP, Graph(0, 0), "J1"), TypeError, "y must be a Cadlag for J1"),
        (partial(rcs.skorokhod, rcs.Points(0, 0), UNIT_STEP), TypeError, "x must be a Cadlag, a Graph"),
        (partial(rcs.frechet, Graph(0, 0), shapely.box(0, 0, 1, 1)), TypeError, "b must be a Graph"),
        (partial(rcs.frechet, shapely.LineString(), Graph(0, 0)), ValueError, "vertices of a .* got 0"),
        (partial(rcs.frechet, Graph(0, 0), Graph(0, 0), 0), ValueError, "tol must"),
        (partial(rcs.frechet, Graph(0, 0), Graph(0, np.arange(11))), ValueError, "vertices of b .* got 11"),
    ],
)
def test_bad_arguments_are_named(monkeypatch, call, error, message):
    monkeypatch.setattr(curve_metrics, "MAX_TRACED_VERTICES", 10)
    with pytest.raises(error, match=message):
        call()


@pytest.mark.parametrize("topology", ["J1", "M1", "M2"])
def test_the_closure_of_a_path_with_jumps_stands_for_the_path(topology):
    thrice = rcs.Cadlag.steps([0, 1, 0, 1, 1], [0, 0.9, 0.95, 1, 2])
    assert rcs.skorokhod(thrice.closure, UNIT_STEP, topology) == rcs.skorokhod(thrice, UNIT_STEP, topology)
