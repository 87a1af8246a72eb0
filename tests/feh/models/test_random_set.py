"""A model is an `rcs` random closed set in full."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

import feh
import rcs
from tests.feh.simulation.common import FEH, FRH, GAMMA
from tests.markets import agree

LOW = feh.below(1.14, 0.08)
HIGH = feh.above(1.18, 0.08)


def test_a_list_of_test_sets_adds_a_first_axis():
    model = replace(FEH, spot=[1.15, 1.16, 1.17])
    found = model.capacity(each for each in (LOW, HIGH))
    assert found.shape == (2, 3) and found[1] == model.capacity(HIGH)
    assert FEH.capacity([]).shape == (0,)
    with pytest.raises(TypeError, match="region must be a closed set, .* got 1.15"):
        FEH.capacity([LOW, 1.15])
    with pytest.raises(
        ValueError, match=r"region must list test sets of one shape, got shapes \[\(\), \(2,\)\]"
    ):
        FEH.capacity([LOW, feh.below([1, 1.1], 1)])


def test_a_hit_and_miss_probability_comes_from_the_solver():
    found = FEH.probability(rcs.Family(hits=LOW, misses=HIGH))
    assert found.method == "solver" and found.value == pytest.approx(0.256774, abs=1e-6)


def test_an_interior_is_hit_as_its_closure_is_unless_it_is_empty():
    assert FEH.capacity(rcs.Interior(LOW)) == FEH.capacity(LOW)
    thin = [
        feh.below(1.2, 0.08, start=0.08),
        rcs.Rectangle((1.15, 1.15), (0, 1)),
        rcs.Rectangle((1, 2), (-1, 0)),
        rcs.Graph([1.16, 1.2], [0, 1]),
        rcs.from_shapely(shapely.Polygon([(1, -1), (1.3, -1), (1.16, 0)])),
    ]
    assert FEH.capacity(thin, tol=1e-3, n=100, rng=0).value.min() > 0.5
    assert FEH.capacity(map(rcs.Interior, thin)).value.max() == 0
    assert agree(FEH.capacity(rcs.Interior(rcs.union([LOW, *thin]))), FEH.capacity(LOW))


def test_a_path_that_starts_on_a_boundary_enters_only_if_it_is_rough_or_heads_inwards():
    under, over = (rcs.Interior(side(1.16, 0.08)) for side in (feh.below, feh.above))
    assert FEH.capacity([under, over]).value.tolist() == [1, 1]
    assert replace(FEH, sigma=0).capacity([under, over]).value.tolist() == [0, 1]
    wedge = rcs.from_shapely(shapely.Polygon([(1.16, 0), (1.16, 1), (0.5, 1)]))
    assert replace(FEH, sigma=0, q=0.05).capacity([wedge, rcs.Interior(wedge)], n=10).value.tolist() == [1, 0]
    assert replace(FEH, spot=0).capacity([under, under.closed]).value.tolist() == [0, 1]
    # With no carry this price stays at the spot until its first jump, which has probability 1 - 1/e.
    waiting = replace(GAMMA, q=0.05, clock=feh.CompoundPoisson(rate=12.5, size=0.1))
    found = waiting.capacity(under, method="simulation", n=2000, rng=0)
    assert abs(found.value - (1 - np.exp(-1))) <= found.error < 0.04


def test_frh_hits_no_single_price_but_its_spot():
    found = FRH.capacity(rcs.Rectangle(([1.15, 1.16], [1.15, 1.16]), (0, 0.08)), n=10_000, rng=0)
    assert found.value.tolist() == [0, 1] and found.error.max() < 1e-3


@pytest.mark.parametrize("model", [FEH, FRH])
def test_a_drawn_set_is_that_of_a_path(model):
    fine, coarse = model.realise_with_coarse(np.random.default_rng(0), 0.08, 512, 64)
    assert (
        fine
        == model.sample(0.08, steps=512, rng=0).graph
        == model.realise(np.random.default_rng(0), 0.08, 512)
    )
    assert len(coarse.time) < len(fine.time) and coarse.ohlc(0.08).close == fine.ohlc(0.08).close


def test_the_error_of_a_sampled_statistic_holds_the_bias_of_its_grid():
    region = feh.below(1.155, 0.08)
    sample = FEH.draw(1000, horizon=0.08, steps=16, rng=0)
    exact = FEH.capacity(region)
    assert agree(sample.capacity(region), exact)
    assert not agree(rcs.Sample(sample.sets).capacity(region), exact)


def test_the_error_holds_the_bias_of_few_steps_on_a_clock_with_few_large_jumps():
    model = feh.Subordinated(spot=100, r=0.05, q=0, sigma=0.2, clock=feh.Gamma(nu=0.2))
    high = model.expectation(lambda graph: graph.price.max(), horizon=0.5, n=1000, steps=16, rng=0)
    assert abs(high.value - model.sample_ohlc(0.5, n=20_000, rng=0).high.mean()) < high.error


def test_a_single_price_under_frh_is_missed_in_a_family_and_in_a_sample():
    level = rcs.Rectangle((1.15, 1.15), (0, 0.08))
    found = FRH.probability(rcs.Family(hits=level, misses=HIGH))
    assert found.value < 1e-6 and found.error < 1e-6
    sampled = FRH.draw(200, horizon=0.08, steps=256, rng=0).capacity(level)
    assert 0 < sampled.value < sampled.error


def test_a_price_that_oscillates_hits_a_level_as_it_does_a_vanishing_band():
    model = feh.Subordinated(spot=100, r=0.05, q=0, sigma=0.2, clock=feh.Stable(alpha=0.8))
    level, wide, narrow = (
        model.without_excursions().capacity(rcs.Rectangle((95 - width, 95 + width), (0, 0.5)), tol=1e-4)
        for width in (0, 0.1, 0.01)
    )
    # A band's capacity exceeds the level's by a multiple of its width to the power 2α - 1.
    limit = narrow - (wide - narrow) / (10**0.6 - 1)
    assert level.error < 1e-6 and level.value == pytest.approx(limit.value, abs=1e-3)


@pytest.mark.parametrize("discount", [0, 0.3, -0.5])
def test_a_level_is_a_barrier_if_jumps_are_too_rare_to_matter(discount):
    steady = feh.Subordinated(spot=100, r=0.05, q=0, sigma=0.2, clock=feh.Drift(speed=1))
    jumpy = replace(steady, clock=steady.clock + feh.CompoundPoisson(rate=1e-9, size=1)).without_excursions()
    levels = rcs.Rectangle(([80, 100, 101], [80, 100, 101]), (0, 2))
    found = jumpy.capacity(levels, discount=discount)
    assert found.method == "fourier" and agree(found, steady.capacity(levels, discount=discount))


@pytest.mark.parametrize("model", [FEH, FRH])
def test_a_level_is_the_same_however_it_is_built(model):
    line = rcs.from_shapely(shapely.LineString([(1.15, 0.08), (1.15, 0)]))
    expected = model.capacity(rcs.Rectangle((1.15, 1.15), (0, 0.08)))
    assert model.capacity(line) == model.capacity(rcs.Graph(1.15, [0, 0.02, 0.08])) == expected
    assert model.capacity(rcs.Points(1.15, [0, 0.08]), n=1000, rng=0) < 1e-6
