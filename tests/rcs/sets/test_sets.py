import pickle
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from numpy.testing import assert_allclose, assert_array_equal

import rcs
from rcs import EMPTY, Graph, Points, Rectangle, strategies
from tests.rcs import oracles

INF = np.inf


def test_hits_and_point_distances_agree_with_shapely():
    probes = np.random.default_rng(0).uniform(-3, 5, (200, 2))
    for first, second in oracles.random_pairs(seed=0, count=98):
        a, b = rcs.from_shapely(first), rcs.from_shapely(second)
        assert a.hits(b) == b.hits(a) == (first.distance(second) == 0) != a.misses(b)
        assert_allclose(a.distance(probes), shapely.distance(first, shapely.points(probes)), atol=1e-14)


def test_a_long_graph_agrees_with_shapely_on_a_batch_of_boxes_and_points():
    graph, rng = oracles.brownian_pair(3000)[0], np.random.default_rng(1)
    low = rng.uniform((-2, -0.1), (1, 1), (1000, 2))
    high = low + rng.exponential(0.03, low.shape)
    expected = shapely.intersects(graph.to_shapely(), shapely.box(*low.T, *high.T))
    boxes = Rectangle(*zip(low.T, high.T, strict=True))
    assert 20 < expected.sum() < 980
    assert_array_equal(graph.hits(boxes), expected)
    assert_array_equal(rcs.from_shapely(graph.to_shapely().reverse()).hits(boxes), expected)
    assert_allclose(
        graph.distance(low), shapely.distance(graph.to_shapely(), shapely.points(low)), atol=1e-14
    )


def test_hits_are_exact_where_floating_point_is_not():
    line, outcomes = Graph([0, 3], [0, 1]), set()
    for time in np.arange(1, 40) / 40:
        on_line = Fraction(3 * time) == 3 * Fraction(time)
        assert line.hits(Points(3 * time, time)) == on_line
        outcomes.add(on_line)
    assert outcomes == {True, False}


@pytest.mark.parametrize("size", [1e-300, 1, 1e308])
def test_touching_counts_and_one_float_away_does_not(size):
    line = Graph([-size, size], [-size, size])
    assert line.hits(Rectangle(price=(0, INF), time=(-INF, 0)))
    assert line.misses(Rectangle(price=(np.nextafter(0, 1), INF), time=(-INF, 0)))


def test_a_line_of_no_length_inside_a_box_hits_it():
    for line in Graph([1, 1], [1, 1]), rcs.from_shapely(shapely.LineString([(1, 1), (1, 1)])):
        assert line.hits(Rectangle((0, 2), (0, 2)))
        assert line.to_shapely().intersects(shapely.box(0, 0, 2, 2))


def test_a_hole_is_not_part_of_a_polygon():
    frame = rcs.from_shapely(shapely.box(0, 0, 5, 5) - shapely.box(1, 1, 4, 4))
    assert frame.misses(Rectangle((2, 3), (2, 3)))
    assert frame.hits(Rectangle((0.2, 0.3), (0.2, 0.3)))
    assert frame.slice(2).tolist() == [[0, 1], [4, 5]]


@settings(max_examples=40)
@given(strategies.closed_sets(allow_empty=True))
def test_shapely_and_pickle_keep_the_set(closed):
    assert rcs.hausdorff(closed, rcs.from_shapely(closed.to_shapely())).value <= 1e-14
    copy = pickle.loads(pickle.dumps(closed))
    assert copy == closed
    assert hash(copy) == hash(closed)


def test_restriction_agrees_with_shapely():
    window, box = Rectangle((-1, 1), (1, INF)), shapely.box(-1, 1, 1, 9)
    for geometry, _ in oracles.random_pairs(seed=2, count=42):
        expected = rcs.from_shapely(geometry & box)
        assert rcs.hausdorff(rcs.from_shapely(geometry).restrict(window), expected).value <= 1e-12


def test_slices_and_intervals():
    graph = Graph([0, 2, 5, 1, 1], [0, 1, 1, 1, 3])
    assert graph.slice(0.5).tolist() == [[1, 1]]
    assert (graph | Points(7, 1)).slice(1).tolist() == [[1, 5], [7, 7]]
    assert graph.interval(0.25, 0.5) == (0.5, 1)
    assert graph.interval(1, 9) == (1, 5)
    assert graph.interval(4, 5) is None


def test_a_set_does_not_change_with_the_arrays_it_was_made_from():
    price = np.array([0.0, 1.0])
    graph = Graph(price, [0, 1])
    price[0] = 9
    assert graph.price[0] == 0
    with pytest.raises(ValueError, match="read-only"):
        graph.price[0] = 9


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Graph([0, 1, 2], [0, 2, 1]), "time must be non-decreasing, got 1.0 after 2.0 at index 2"),
        (lambda: Graph([0, np.nan], [0, 1]), "price must be finite, got nan at index 1"),
        (lambda: Points([0, 1], [0, 1, 2]), r"price has shape \(2,\), time has shape \(3,\)"),
        (
            lambda: Rectangle(price=(2, 1)),
            "price must have a low bound that is at most its high bound, got 2",
        ),
        (lambda: Rectangle().to_shapely(), "must be bounded"),
        (lambda: Points(np.broadcast_to(0.0, 10**9), 0), "price must have at most 100,000,000 entries"),
        (lambda: EMPTY.distance([1, 2, 3]), r"points must have shape \(..., 2\), got shape \(3,\)"),
    ],
)
def test_errors_name_the_argument_and_its_value(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_importing_rcs_loads_neither_plots_nor_hypothesis_nor_finance():
    code = "import sys, rcs; print(sorted({'matplotlib', 'hypothesis', 'feh'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
