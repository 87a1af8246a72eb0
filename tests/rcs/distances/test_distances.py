"""The excess, the Hausdorff distance and the Attouch-Wets distance, by closed forms and by brute force."""

import csv
import warnings

import numpy as np
import pytest
import shapely
from numpy.testing import assert_allclose

import rcs
from rcs import EMPTY, Graph, Points, Rectangle
from tests.rcs import oracles
from tests.rcs.distances.shapes import DATA, wkt
from tests.rcs.oracles import assert_brackets

INF = np.inf
ROUNDING = 1e-13  # of the oracles
TABLE = list(csv.DictReader((DATA / "attouch_wets.csv").read_text().splitlines()))


@pytest.mark.parametrize("row", TABLE)
def test_reference_table(row):
    distance = rcs.attouch_wets(wkt(row["wkt_a"]), wkt(row["wkt_b"]))
    assert abs(distance.value - float(row["distance"])) <= float(row["accuracy"])
    assert distance.error <= 1e-6


def test_excess_agrees_with_brute_force_for_every_pair_of_kinds():
    for first, second in oracles.random_pairs(seed=0, count=49):
        a, b = rcs.from_shapely(first), rcs.from_shapely(second)
        found, (low, high) = rcs.excess(a, b), oracles.excess(first, second)
        assert low - found.error - ROUNDING <= found.value <= high + ROUNDING
        assert found.error <= 1e-9
        # The value is attained, so it cannot be too high at all.
        here, there = shapely.points(rcs.witness(a, b, directed=True))
        assert first.distance(here) <= ROUNDING >= second.distance(there)
        assert_allclose([second.distance(here), there.distance(here)], found.value, atol=ROUNDING)


def test_terms_agree_with_brute_force_for_every_pair_of_kinds():
    for first, second in oracles.random_pairs(seed=1, count=49):
        a, b = rcs.from_shapely(first), rcs.from_shapely(second)
        terms = rcs.attouch_wets_terms(a, b, 2, scale=(2, 2))
        halved = shapely.transform([first, second], lambda points: points / 2)
        for n in 1, 2:
            low, high = oracles.term(*halved, n, rounds=8)
            assert low - terms.error[n - 1] - ROUNDING <= terms.value[n - 1] <= high + ROUNDING


@pytest.mark.parametrize("noise", [1e-3, 0.3])
def test_long_graphs_agree_with_brute_force(noise):
    a, b = oracles.brownian_pair(400, seed=3, noise=noise)
    first, second = a.to_shapely(), b.to_shapely()
    step = 2e-3
    scan = shapely.distance(second, shapely.points(shapely.get_coordinates(first.segmentize(step)))).max()
    assert scan - 1e-9 <= rcs.excess(a, b).value <= scan + step / 2
    low, high = oracles.term(first, second, 1)
    assert low - 1e-6 <= rcs.attouch_wets_terms(a, b, 1).value[0] <= high


@pytest.mark.parametrize(
    ("a", "b", "expected"),
    [
        (Graph([0, 1], [0, 0]), Points([0, 1], [0, 0]), 0.5),
        (Rectangle((0, 2), (0, 2)), wkt("LINESTRING (0 0, 2 0, 2 2, 0 2, 0 0)"), 1),
        (Rectangle((0, 9), (0, 2)), wkt("MULTILINESTRING ((0 0, 9 0), (0 2, 9 2))"), 1),  # along a ridge
        (wkt("POLYGON ((0 0, 4 0, 0 3, 0 0))"), wkt("LINESTRING (0 0, 4 0, 0 3, 0 0)"), 1),  # the inradius
        (wkt("POLYGON ((0 0, 6 0, 3 4, 0 0))"), Points([0, 6, 3], [0, 0, 4]), 25 / 8),  # the circumradius
        (Rectangle((0, INF), (0, 1)), Rectangle((3, INF), (0, 5)), 4),
        (Rectangle(), Rectangle((-INF, 0)) | Rectangle((3, INF)), 1.5),
        (Rectangle((0, 1), (0, INF)), Rectangle((0, 0), (0, INF)) | Points(1, 0), 1),
    ],
)
def test_hausdorff_distances_known_in_closed_form(a, b, expected):
    assert_brackets(rcs.hausdorff(a, b), expected, 1e-9)
    assert_brackets(rcs.hausdorff(b, a, tol=0.1), expected, 0.1)


@pytest.mark.parametrize(
    ("a", "b", "expected"),
    [
        (Points(3, 0), Points([3, -5], 0), 0.5),
        (Rectangle((0, 0), (0, INF)), Rectangle((0.25, 0.25), (0, INF)), 0.25),
        (Rectangle(time=(0, INF)), Rectangle((-INF, 2.5), (0, INF)), 0.5 / 8 + 1 / 8),
        (Points(0, 0), Points([0, 1e90], 0), 0),
    ],
)
@pytest.mark.parametrize("tol", [1e-2, 1e-6, 1e-10])
def test_attouch_wets_distances_known_in_closed_form(a, b, expected, tol):
    assert_brackets(rcs.attouch_wets(a, b, tol=tol), expected, tol)


def test_the_balls_stop_at_time_zero():
    # Below time 0 the second point would be much the nearer one.
    a, b = Points(0, 0.5), Points(0, [0.5, 0.4])
    assert_brackets(rcs.attouch_wets_terms(a, b, 1)[0], 0.1, 1e-6)
    a, b = Points([-0.5, 0.5], 0), Points([-0.5, 0.5], 0) | Rectangle((-0.4, 0.4), (0, 0))
    assert_brackets(rcs.attouch_wets_terms(a, b, 1)[0], 0.5, 1e-6)


def test_the_empty_set_and_escapes_to_infinity():
    point, ray = Points(0, 0), Rectangle((0, INF), (0, 0))
    assert [rcs.excess(*pair).value for pair in [(EMPTY, point), (point, EMPTY), (ray, point)]] == [
        0,
        INF,
        INF,
    ]
    assert rcs.hausdorff(Rectangle((0, INF), (0, INF)), ray | Rectangle((0, 0), (0, INF))).value == INF
    assert_brackets(rcs.attouch_wets(point, EMPTY), 1, 1e-6)
    assert_brackets(rcs.attouch_wets(EMPTY, EMPTY), 0, 1e-6)
    with pytest.raises(ValueError, match="must be non-empty"):
        rcs.witness(point, EMPTY)


def test_origin_and_scale_are_a_change_of_coordinates():
    a, b = oracles.brownian_pair(50, noise=0.2)
    far = [Graph(5000 + 100 * graph.price, graph.time / 4) for graph in (a, b)]
    assert_brackets(rcs.hausdorff(*far, scale=(100, 0.25)), rcs.hausdorff(a, b, tol=1e-13).value, 1e-9)
    moved = rcs.attouch_wets(*far, origin=(5000, 0), scale=(100, 0.25))
    assert_brackets(moved, rcs.attouch_wets(a, b, tol=1e-11).value, 1e-6)


def test_a_later_origin_sees_the_times_before_it():
    terms = rcs.attouch_wets_terms(Points(0, 5), Points(0, [5, 2.5]), 2, origin=(0, 5))
    assert_allclose(terms.value, [0, 1], atol=1e-6)


def test_a_horizon_covers_every_continuation():
    rng, errors = np.random.default_rng(0), []
    a, b = Graph([0, 0.3, 0], [0, 1, 12]), Graph([0.1, 0.2, 0.1], [0, 2, 12])
    for horizon in 1, 4, 10:
        seen = [graph.restrict(Rectangle(time=(0, horizon))) for graph in (a, b)]
        bound = rcs.attouch_wets(*seen, horizon=horizon)
        for _ in range(3):
            whole = [each | Points(rng.normal(0, 3, 3), horizon + rng.exponential(0.3, 3)) for each in seen]
            assert abs(rcs.attouch_wets(*whole).value - bound.value) <= bound.error + 1e-6
        errors.append(bound.error)
    assert errors[0] > errors[1] > 0.01 > errors[2]


def test_identical_and_parallel_long_sets():
    graph, time = oracles.brownian_pair(5000)[0], np.linspace(0, 1, 5000)
    assert_brackets(rcs.hausdorff(graph, graph), 0, 1e-9)
    assert_brackets(rcs.attouch_wets(graph, graph), 0, 1e-6)
    assert_brackets(rcs.hausdorff(Graph(0, time), Graph(0.1, time**2)), 0.1, 1e-9)


def test_a_tolerance_below_the_rounding_gives_a_warning_and_an_honest_error():
    with pytest.warns(rcs.AccuracyWarning, match="tol=1e-09 was not met"):
        distance = rcs.hausdorff(Graph([0, 1e9], [0, 0]), Points([0, 1e9], 0))
    assert_brackets(distance, 5e8, 1e-4)


def test_attouch_wets_refuses_negative_time():
    with pytest.raises(ValueError, match="b must lie in time ≥ 0, got -1"):
        rcs.attouch_wets(Points(0, 0), Points(0, -1))


def test_attouch_wets_names_origin_when_its_balls_see_neither_set():
    a, b = Graph([100, 101], [0, 1]), Graph([100, 102], [0, 1])
    for distance in rcs.attouch_wets, rcs.attouch_wets_terms:
        with pytest.warns(rcs.AccuracyWarning, match=r"100 units from origin=\(0, 0\)") as caught:
            distance(a, b)
        assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        assert 0.1 < rcs.attouch_wets(a, b, origin=(100, 0)).value < 1
        rcs.attouch_wets(a, b, scale=(100, 1))
        rcs.attouch_wets(a, Points(0, 0))
        rcs.attouch_wets(a, EMPTY)


def test_a_guess_is_not_the_last_word_on_a_point():
    first, second = np.random.default_rng(0).uniform(size=(2, 300, 2))
    truth = np.linalg.norm(first[:, None] - second, axis=2).min(axis=1).max()
    assert_brackets(rcs.excess(Points(*first.T), Points(*second.T)), truth, 1e-9)
