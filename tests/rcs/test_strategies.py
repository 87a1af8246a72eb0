import numpy as np
import pytest
from hypothesis import Phase, find, given, settings

import rcs
from rcs import Rectangle, strategies

WINDOW = Rectangle((5000, 5100), (0, 0.25))


@pytest.mark.parametrize(
    ("strategy", "condition"),
    [
        (strategies.graphs(), lambda g: len(g.time) == 1),
        (strategies.graphs(), lambda g: g.excursions().proper.any()),
        (strategies.graphs(), lambda g: ((np.diff(g.time) == 0) & (np.diff(g.price) == 0)).any()),
        (strategies.rectangles(), lambda r: r.price[0] == r.price[1] and r.time[0] < r.time[1]),
        (strategies.rectangles(allow_unbounded=True), lambda r: r.time[1] == np.inf),
        (strategies.closed_sets(allow_empty=True), lambda s: s.is_empty),
        (strategies.closed_sets(), lambda s: len(s.parts) > 1 and s.to_shapely().area > 0),
        (strategies.representations(), lambda r: len(r.x) == 1),
        (
            strategies.convergent_sequences(),
            lambda s: len(s.limit.graph.excursions()) > len(s(9).graph.excursions()),
        ),
    ],
)
def test_hard_cases_are_reached(strategy, condition):
    assert condition(find(strategy, condition, settings=settings(max_examples=2000, phases=[Phase.generate])))


def test_examples_shrink_to_few_whole_coordinates():
    graph = find(strategies.graphs(), lambda g: g.excursions().proper.any())
    assert len(graph.time) == 3
    assert set(graph.price) | set(graph.time) <= {-1, 0, 1}
    assert find(strategies.closed_sets(), lambda _: True) == rcs.Points(0, 0)


@settings(max_examples=30)
@given(strategies.closed_sets(window=WINDOW))
def test_sets_stay_in_their_window(closed):
    assert not closed.is_empty
    assert closed.bounds.restrict(WINDOW) == closed.bounds


@settings(max_examples=30)
@given(strategies.convergent_sequences(radius=3))
def test_sequences_meet_the_hypotheses_of_the_lemma(sequence):
    for n in 1, 7, 1000:
        curve = sequence(n)
        assert curve.time[0] == curve.x[0] == 0
        assert curve.time[-1] > 2 * 3 + abs(curve.price[0])
        assert curve.uniform_distance(sequence.limit) <= sequence.bound(n) + 1e-14


@pytest.mark.parametrize("strategy", [strategies.representations, strategies.graphs])
def test_the_largest_examples_pass_the_health_checks(strategy):
    @settings(max_examples=15)
    @given(strategy(min_size=500, max_size=500))
    def check(curve):
        assert len(curve.time) == 500

    check()
