"""Lemma C.1 and its neighbours under Hypothesis, and a check that these tests notice a broken distance."""

import numpy as np
import pytest
from hypothesis import Phase, given, settings

import rcs
from rcs import Cadlag, Graph, Points, Rectangle, Representation, strategies
from rcs._distances import attouch_wets_metric
from rcs._distances.terms import Terms
from rcs._sets.segments import Segments
from tests.rcs import laws


def check(name, **options):
    function, examples = laws.LAWS[name]
    settings(**options)(given(examples)(lambda example: function(*example)))()


@pytest.mark.parametrize("name", laws.LAWS)
def test_law(name):
    check(name, max_examples=30)


def on_changed_sets(change):
    return lambda terms, a, b, *rest: terms(change(a), change(b), *rest)


def on_changed_bounds(change):
    def mutant(terms, *arguments):
        found = terms(*arguments)
        return found._replace(lower=change(found.lower), upper=change(found.upper))

    return mutant


def bounded(closed):
    return closed.restrict(Rectangle((-9, 9), (0, 9)))


def one_sided(terms, a, b, *rest):
    return terms(a | b, b, *rest)


def vertices(closed):
    return Points(*bounded(closed)._figure.segments.reshape(2, 2, -1).swapaxes(0, 1).reshape(2, -1))


def outline(closed):
    return Segments(bounded(closed)._figure.segments.copy())


def inside_the_sets_only(terms, a, b, tolerances, *rest):
    """Forgets the arcs of the balls."""
    balls = [Rectangle((-n * 0.7, n * 0.7), (0, n * 0.7)) for n in range(1, len(tolerances) + 1)]
    found = np.minimum(
        [max(rcs.excess(x.restrict(k), y).value for x, y in [(a, b), (b, a)]) for k in balls], 1
    )
    return Terms(found, found + 1e-9, np.zeros_like(found), rounding=0.0)


def hausdorff_of_truncations(terms, a, b, tolerances, *rest):
    """The tempting definition, which jumps when a set crosses the edge of a ball."""
    boxes = [Rectangle((-n, n), (0, n)) for n in range(1, len(tolerances) + 1)]
    found = np.minimum([rcs.hausdorff(a.restrict(box), b.restrict(box)).value for box in boxes], 1)
    return Terms(found, found + 1e-9, np.zeros_like(found), rounding=0.0)


@pytest.mark.parametrize(
    ("mutant", "name"),
    [
        (one_sided, "symmetric_and_bounded"),
        (one_sided, "zero_just_for_equal_sets"),
        (on_changed_sets(vertices), "invariant_under_reparametrisation"),
        (on_changed_sets(vertices), "hits_and_misses_fix_the_distance"),
        (on_changed_sets(outline), "zero_just_for_equal_sets"),
        (inside_the_sets_only, "no_point_of_the_ball_beats_the_supremum"),
        (hausdorff_of_truncations, "lemma_c1_quantitative"),
        (on_changed_bounds(np.square), "triangle_inequality"),
        (on_changed_bounds(np.sqrt), "lemma_c1_convergence"),
        (on_changed_bounds(lambda bound: bound / 2), "the_distance_fixes_hits_and_misses"),
    ],
)
def test_a_broken_distance_is_noticed(monkeypatch, mutant, name):
    terms = attouch_wets_metric._terms
    monkeypatch.setattr(attouch_wets_metric, "_terms", lambda *arguments: mutant(terms, *arguments))
    with pytest.raises(AssertionError):
        check(name, max_examples=2000, phases=[Phase.generate], report_multiple_bugs=False)


@pytest.mark.parametrize("n", [10, 1000])
def test_lemma_c1_fails_if_time_is_bounded(n):
    """The curves stay at time 0 and agree up to x = n, but then each goes where the limit never does."""
    limit = Representation([0, 0], [0, 0], x=[0, n + 2])
    curve = Representation([0, 0, 1, 0], [0, 0, 0, 0], x=[0, n, n + 1, n + 2])
    assert curve.uniform_distance(limit, up_to=n) == 0
    assert rcs.attouch_wets(curve.graph, limit.graph).value == pytest.approx(1, abs=1e-6)


@pytest.mark.parametrize("n", [30, 1000])
def test_lemma_c1_fails_if_time_may_go_back(n):
    limit = Graph([0, 0], [0, 2 * n])
    there_and_back = Graph([0, 0], [0, n]) | Graph([1, 0], [0, n])
    assert rcs.attouch_wets(there_and_back, limit).value == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("n", [100, 10_000])
def test_lemma_c1_fails_if_convergence_is_only_pointwise(n):
    limit = Representation([0, 0], [0, 9], x=[0, 9])
    spike = Representation([0, 1, 0, 0], x := [0, 1 / n, 2 / n, 9], x)
    assert np.allclose(spike([0, 0.03, 1]), limit([0, 0.03, 1]))
    assert rcs.attouch_wets(spike.graph, limit.graph).value > 0.99


@pytest.mark.parametrize("n", [10, 1000])
def test_the_complete_composition_is_continuous_where_the_ordinary_one_is_not(n):
    z = Cadlag([0, 1, 0], [0, 1, 2])
    jump, steep = Cadlag.steps([0, 2, 2], [0, 1, 2]), Cadlag([0, 0, 2, 2], [0, 1 - 1 / n, 1, 2])
    complete = [rcs.complete_compose(z, clock).graph for clock in (steep, jump)]
    ordinary = [rcs.compose(z, clock).completed_graph for clock in (steep, jump)]
    assert rcs.attouch_wets(*complete).value <= 1 / n
    assert rcs.attouch_wets(*ordinary).value > 0.7  # it tends to 1/√2


@settings(max_examples=25)
@given(
    strategies.cadlag_paths(allow_jumps=False),
    strategies.cadlag_paths(window=Rectangle((0, 4), (0, 4)), non_decreasing=True),
)
def test_the_complete_composition_is_continuous_in_the_clock(z, clock):
    """Tilting the clock's completed graph by ε makes it continuous, and moves Z•X by no more than that."""
    tilt = 1e-3 * np.arange(len(clock.time)) / len(clock.time)
    graphs = [rcs.complete_compose(z, each).graph for each in (clock, Cadlag(clock.value, clock.time + tilt))]
    assert rcs.hausdorff(*graphs).value <= 1e-3


@settings(max_examples=15)
@given(strategies.convergent_sequences(window=laws.WIDE, max_size=5))
def test_a_convergent_sequence_ends_up_in_the_fell_neighbourhoods_of_its_limit(sequence):
    limit, corners = sequence.limit.graph, laws.cells(laws.WIDE, 0.5).T
    opens = [rcs.Interior(laws.square(corner - 0.1, 0.7)) for corner in corners]
    neighbourhood = rcs.fell_neighbourhood(
        hits=[u for u, corner in zip(opens, corners, strict=True) if limit.hits(laws.square(corner, 0.5))],
        misses=[
            laws.square(corner, 0.5) for u, corner in zip(opens, corners, strict=True) if limit.misses(u)
        ],
    )
    assert limit in neighbourhood
    assert sequence(1000).graph in neighbourhood
    assert rcs.attouch_wets(sequence(1000).graph, limit).value <= sequence.bound(1000) + 1e-12


def test_a_point_that_escapes_converges_for_fell_and_attouch_wets_but_not_for_hausdorff():
    limit, late = Points(0, 0), Points([0, 100], 0)
    assert late in rcs.fell_neighbourhood(misses=Rectangle((1, 99), (0, 99)))
    assert rcs.attouch_wets(late, limit).value < 1e-6
    assert rcs.hausdorff(late, limit).value == 100
