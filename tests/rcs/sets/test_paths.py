import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from numpy.testing import assert_allclose, assert_array_equal

import rcs
from rcs import Cadlag, Graph, Representation, strategies
from rcs._sets.subsets import is_subset


def test_selections_agree_with_a_scan_of_the_vertices():
    rng = np.random.default_rng(0)
    time = np.sort(rng.integers(0, 30, 400)).astype(float)
    graph = Graph(rng.normal(size=400), time)
    start, end = np.sort(rng.choice(time, (2, 100)), axis=0)
    for bar, first, last in zip(np.transpose(graph.ohlc(start, end)), start, end, strict=True):
        prices = graph.price[(first <= time) & (time <= last)]
        assert bar.tolist() == [prices[0], prices.max(), prices.min(), prices[-1]]
        assert graph.interval(first, last) == (prices.min(), prices.max())


def test_proper_excursions_are_told_from_jumps():
    graph = Graph([0, 1, 1, 3, 2, 2, -1, 2], [0, 0, 1, 1, 1, 2, 2, 2])
    found = graph.excursions()
    assert found.time.tolist() == [0, 1, 2]
    assert found.upward.tolist() == [False, True, False]
    assert found.downward.tolist() == [False, False, True]
    assert found.proper.tolist() == [False, True, True]
    assert graph.excursions(min_size=2).time.tolist() == [2]


@settings(max_examples=30)
@given(strategies.composable_pairs())
def test_compositions_follow_their_definitions(pair):
    z, clock = pair
    close, full = rcs.compose(z, clock), rcs.complete_compose(z, clock).graph
    for time in np.unique([0, 1, 2.5, 4, *clock.time[clock.time > 1e-3]]):
        before, after = clock.left_limit(time), clock(time)
        visited = z(z.time.clip(before, after))
        assert close(time) == pytest.approx(z(after), abs=1e-9)
        assert_allclose(full.ohlc(time), [z(before), visited.max(), visited.min(), z(after)], atol=1e-9)


@settings(max_examples=30)
@given(strategies.composable_pairs())
def test_the_composition_lies_within_the_complete_composition(pair):
    close, full = rcs.compose(*pair), rcs.complete_compose(*pair).graph
    assert is_subset(close.closure, close.completed_graph)
    assert is_subset(close.completed_graph, full)


def test_compositions_of_a_long_path_round_nothing():
    rng = np.random.default_rng(0)
    x = np.linspace(0, 1, 100_001)
    price = rng.normal(size=len(x)).cumsum()
    time = np.maximum.accumulate(x + np.append(0, rng.normal(0, 0.003, len(x) - 1).cumsum()))
    z, clock = Cadlag(price, x), Cadlag(x, time)
    close = rcs.compose(z, clock)
    assert rcs.complete_compose(z, clock).graph == Graph(price, time)
    assert_array_equal(close(time), price[time.searchsorted(time, "right") - 1])
    assert_array_equal(close.left_limit(time), price[time.searchsorted(time, "left")])


def test_a_composition_bends_at_the_knots_of_either_path():
    z = Cadlag([0, 4, 0, 2], [0, 1, 2, 4])
    clock = Cadlag([0.5, 2.5, 2.5, 4], [0, 4, 5, 5])
    assert rcs.complete_compose(z, clock).graph == Graph([2, 4, 0, 0.5, 0.5, 2], [0, 1, 3, 4, 5, 5])


def test_a_clock_that_rises_between_neighbouring_floats_keeps_the_value_at_both():
    soon = np.nextafter(1, 2)
    close = rcs.compose(Cadlag([0, 1, 5], [0, 1, 2]), Cadlag([0, 2], [1, soon]))
    assert (close(1), close(soon)) == (0, 5)


def test_the_set_of_a_composition_has_the_ohlc_of_its_path():
    z, clock = Cadlag([0, 1, 9, 3, -2], range(5)), Cadlag([0, 1, 3, 4], [0, 1, 1, 2])
    closure = rcs.compose(z, clock).closure
    assert closure.ohlc(0, 2) == (0, 3, -2, -2)
    assert closure.ohlc(1) == (1, 3, 1, 3)
    assert closure.restrict(rcs.Rectangle(time=(0.5, 1.5))).ohlc(0.5, 1.5) == (0.5, 3, 0.5, 0.5)
    assert rcs.complete_compose(z, clock).graph.ohlc(0, 2) == (0, 9, -2, -2)


def test_the_closure_has_both_ends_of_a_jump_and_nothing_between():
    path = Cadlag.steps([0, 2, 5], [0, 1, 2])
    assert path.closure.slice(1).tolist() == [[0, 0], [2, 2]]
    assert path.closure.slice(2).tolist() == [[2, 2], [5, 5]]
    assert rcs.hausdorff(path.closure, path.completed_graph).value == pytest.approx(1.5)


def test_uniform_distance_is_found_between_either_curves_knots():
    tent, flat = Representation([0, 3, 0], [0, 1, 2]), Representation([0, 0], [0, 2], x=[0, 2])
    assert flat.uniform_distance(tent) == tent.uniform_distance(flat) == 3
    assert flat.uniform_distance(tent, up_to=0.5) == 1.5


def test_paths_pickle():
    curve, path = pickle.loads(pickle.dumps((Representation([1, 2], [0, 1], [0, 4]), Cadlag([1, 2], [0, 0]))))
    assert curve(2).tolist() == [1.5, 0.5]
    assert (path.left_limit(0), path(0)) == (1, 2)


@pytest.mark.parametrize(
    ("z", "clock", "message"),
    [
        (Cadlag([0, 1, 2], [0, 1, 1]), Cadlag([0, 1], [0, 1]), "z must be continuous, got a jump at 1"),
        (Cadlag([0, 1], [0, 1]), Cadlag([1, 0], [0, 1]), "clock must be non-decreasing"),
        (Cadlag([0, 1], [0, 1]), Cadlag([0, 2], [0, 1]), "clock must stay where z is given"),
    ],
)
def test_compositions_refuse_paths_that_break_their_hypotheses(z, clock, message):
    for composition in rcs.compose, rcs.complete_compose:
        with pytest.raises(ValueError, match=message):
            composition(z, clock)


@settings(max_examples=10)
@given(strategies.composable_pairs(min_size=500, max_size=500))
def test_the_largest_pairs_pass_the_health_checks_and_compose(pair):
    assert len(pair[0].time) > 100
    assert rcs.excess(rcs.compose(*pair).closure, rcs.complete_compose(*pair).graph) < 1e-9
