import pickle
from itertools import combinations

import numpy as np
import pytest
import shapely

import rcs
from rcs import EMPTY, Estimate, Points, Rectangle, check_capacities
from tests.rcs import oracles

SUBSETS = [subset for size in (1, 2, 3) for subset in combinations(range(3), size)]


def test_on_three_points_it_is_complete_alternation():
    """The oracle is Möbius inversion: the probability of being exactly each subset must not be negative."""
    rng, outcomes = np.random.default_rng(0), set()
    sets = [Points(subset, 0) for subset in SUBSETS]
    hits = np.array([[bool(set(test) & set(drawn)) for drawn in SUBSETS] for test in SUBSETS])
    for _ in range(20):
        masses = rng.dirichlet(np.ones(8)) * 1.2 - 0.025
        violations = check_capacities(sets, hits @ masses[:7])
        assert (not violations) == (masses.min() >= 0)
        outcomes.add(not violations)
        for violation in violations:
            payoffs = violation.cash + np.array(violation.weights) @ hits[list(violation.indices)]
            assert min(payoffs.min(), violation.cash) >= -1e-9
            assert violation.shortfall > 0
    assert outcomes == {True, False}


def test_a_breach_of_the_third_order_is_found():
    # Two-alternating, but inclusion and exclusion leave -0.1 for hitting all three points.
    capacities = [{1: 0.4, 2: 0.7, 3: 0.8}[len(subset)] for subset in SUBSETS]
    (violation,) = check_capacities([Points(subset, 0) for subset in SUBSETS], capacities)
    assert violation.indices == tuple(range(7))
    assert violation.weights == (1, 1, 1, -1, -1, -1, 1)
    assert violation.shortfall == pytest.approx(0.1)


def test_the_capacities_of_a_real_sample_pass_on_any_geometry():
    pairs = list(oracles.random_pairs(seed=5, count=14))
    tests = [rcs.from_shapely(first) for first, _ in pairs]
    tests += [tests[0] | tests[1], tests[2] | tests[5], Rectangle(price=(0, np.inf)), EMPTY]
    sample = rcs.BooleanModel(0.3, (0.5, 0.5), Rectangle((-2, 2), (0, 4))).draw(40, rng=0)
    assert check_capacities(tests, sample.capacity(tests).value) == []


def test_a_ladder_names_the_rung_that_is_out_of_order():
    ladder = Rectangle(price=(0, [[5000], [5001], [5002]]), time=(0, [1e-6, 2e-6]))
    prices = np.array([[0.1, 0.2], [0.3, 0.5], [0.4, 0.6]])
    assert check_capacities(ladder, prices) == []
    prices[2, 1] = 0.45
    (violation,) = check_capacities(ladder, prices)
    assert violation.sets == (Rectangle((0, 5001), (0, 2e-6)), Rectangle((0, 5002), (0, 2e-6)))
    assert str(pickle.loads(pickle.dumps(violation))).endswith("fails by 0.05")
    assert check_capacities(ladder, Estimate(prices, 0.03, "quoted")) == []


def test_a_cover_binds_although_its_union_is_not_given():
    sets = [Rectangle((0, 2)), Rectangle((1, 3)), Rectangle((0.5, 2.5))]
    (violation,) = check_capacities(sets, [0.2, 0.2, 0.5], names=["a", "b", "c"])
    assert str(violation) == "T(c) ≤ T(a) + T(b) fails by 0.1"


def test_a_square_is_more_than_its_boundary_and_its_centre():
    square = shapely.box(0, 0, 2, 2)
    sets = [rcs.from_shapely(each) for each in (square, square.boundary, square.centroid)]
    assert check_capacities(sets, [1, 0, 0]) == []


def test_range_and_the_empty_set():
    found = check_capacities([Points(0, 0), Points(1, 0), EMPTY], [1.3, -0.2, 0.1], names=list("abe"))
    assert list(map(str, found)) == [
        "T(a) ≤ 1 fails by 0.3",
        "0 ≤ T(b) fails by 0.2",
        "T(e) ≤ 0 fails by 0.1",
    ]
