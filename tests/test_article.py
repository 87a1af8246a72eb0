"""The article's statements about the model. Lemma C.1 is in tests/rcs/test_properties.py."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import feh
import rcs
from tests.markets import EURUSD

FEH, FRH = feh.FastExcursionHeston(**EURUSD), feh.FastReversionHeston(**EURUSD)
HORIZON, STEPS = 0.25, 2**13
SEEDS = range(3)
ANY_SEED = st.integers(0, 2**32)

almost_surely = settings(max_examples=30)


def heston(reversion, seed, **options):
    return feh.Heston(**EURUSD, reversion=reversion).sample(HORIZON, steps=STEPS, rng=seed, **options)


def feh_models(**fixed):
    ranges = dict(r=(-0.2, 0.2), sigma=(0.01, 3), rho=(-1, 1), gamma=(1e-3, 5))
    drawn = {name: st.floats(*bounds) for name, bounds in ranges.items()}
    return st.builds(partial(replace, FEH), **drawn | {name: st.just(value) for name, value in fixed.items()})


def sampled(model, seed):
    return model.sample(HORIZON, steps=500, rng=seed)


@pytest.mark.parametrize("seed", SEEDS)
def test_heston_time_converges_to_the_running_maximum(seed):
    limit = FEH.sample(HORIZON, steps=STEPS, rng=seed)
    paths = [heston(reversion, seed) for reversion in (1, 100, 1e4)]
    gaps = [abs(np.interp(limit.x, path.x, path.y) - limit.y).max() for path in paths]
    assert gaps[0] > gaps[1] > gaps[2] and gaps[2] < 0.01 * HORIZON


@pytest.mark.parametrize("seed", SEEDS)
def test_heston_graphs_converge_to_feh_and_not_to_frh(seed):
    frame = dict(origin=(1.16, 0), scale=(0.04, HORIZON), tol=1e-4)
    full, bare = (model.sample(HORIZON, steps=STEPS, rng=seed).graph for model in (FEH, FRH))
    graphs = [heston(reversion, seed).graph for reversion in (1, 100, 1e4)]
    slow, fast, fastest = (rcs.attouch_wets(graph, full, **frame).value for graph in graphs)
    assert slow > fast > fastest and fastest < 0.01
    assert rcs.attouch_wets(graphs[-1], bare, **frame).value > 5 * fastest


def test_lemma_c2_the_floor_on_the_variance_vanishes_in_the_limit():
    """The explicit step stands for the floored equation only if it is short for its floor."""
    model = feh.Heston(**EURUSD, reversion=100)
    exact = model.sample(HORIZON, steps=2**17, rng=0)
    paths = [model.sample(HORIZON, steps=2**17, rng=0, scheme="explicit", floor=f) for f in (1, 0.1, 0.01)]
    gaps = [abs(np.interp(exact.x, path.x, path.y) - exact.y).max() for path in paths]
    assert gaps[0] > gaps[1] > gaps[2] and gaps[2] < 0.01 * HORIZON


@almost_surely
@given(feh_models(), ANY_SEED)
def test_an_excursion_opens_and_closes_where_b_is_the_time_and_b_stays_below_it(model, seed):
    path = sampled(model, seed)
    b = rcs.Graph(path.x - model.gamma * path.w[1], path.y)
    found = b.excursions()
    assert np.all(np.diff(path.x) > 0) and np.all(b.price <= b.time + 1e-12)
    assert found.open == pytest.approx(found.time, abs=1e-12)
    assert found.close == pytest.approx(found.time, abs=1e-12)


@almost_surely
@given(feh_models(rho=-1), ANY_SEED)
def test_at_correlation_minus_one_the_open_is_the_high(model, seed):
    found = sampled(model, seed).excursions()
    assert np.all((found.low <= found.close) & (found.close <= found.open) & (found.open == found.high))


@almost_surely
@given(feh_models(rho=1), ANY_SEED)
def test_at_correlation_one_the_low_is_the_open_or_the_close_as_sigma_gamma_is_below_two_or_above(
    model, seed
):
    found = sampled(model, seed).excursions()
    assert np.array_equal(found.low, found.open if model.sigma * model.gamma <= 2 else found.close)


def test_at_correlation_one_and_sigma_gamma_two_there_are_excursions_but_no_jumps():
    found = sampled(replace(FEH, rho=1, sigma=2, gamma=1), 0).excursions()
    assert len(found) > 3 and np.array_equal(found.open, found.close) and found.upward.all()


@pytest.mark.parametrize(
    ("rho", "upward", "downward"), [(-1, False, True), (0.05, True, True), (1, True, False)]
)
def test_excursions_go_both_ways_unless_the_correlation_is_extreme(rho, upward, downward):
    found = replace(FEH, rho=rho).sample(HORIZON, rng=0).excursions()
    assert len(found) > 50 and (found.upward.any(), found.downward.any()) == (upward, downward)


@almost_surely
@given(feh_models(gamma=0), ANY_SEED)
def test_without_vol_of_vol_the_set_is_the_black_scholes_path(model, seed):
    path = sampled(model, seed)
    noise = np.sqrt(1 - model.rho**2) * path.w[0] + model.rho * path.w[1]
    trend = (model.r - model.q - model.sigma**2 / 2) * path.y
    assert np.array_equal(path.x, path.y) and len(path.excursions()) == 0
    assert path.z == pytest.approx(1.16 * np.exp(trend + model.sigma * noise), rel=1e-12)


@almost_surely
@given(ANY_SEED)
def test_as_vol_of_vol_vanishes_the_set_tends_uniformly_to_that_path(seed):
    limit = replace(FEH, gamma=0).sample(2 * HORIZON, steps=500, rng=seed)
    paths = [
        replace(FEH, gamma=gamma).sample(HORIZON, brownian=limit.brownian) for gamma in (1e-2, 1e-4, 1e-6)
    ]
    gaps = [np.abs(path.z - limit.price(path.y)).max() for path in paths]
    # The gap vanishes in proportion to γ. Its factor is random, so no fixed bound holds for every seed.
    assert gaps[0] > gaps[1] > 0 and gaps[2] == pytest.approx(gaps[1] / 100, rel=0.05)


def test_as_vol_of_vol_grows_the_clock_vanishes_and_gamma_squared_times_it_has_levys_law():
    readings = np.array([replace(FEH, gamma=300).sample(1, steps=1, rng=seed).x[-1] for seed in range(200)])
    assert np.median(readings) < 1e-4 and stats.kstest(300**2 * readings, stats.levy.cdf).pvalue > 0.01


def test_the_three_forms_of_the_single_touch_are_one_event():
    region, paths = feh.below(1.15, 0.08), [FEH.sample(0.08, steps=4096, rng=seed) for seed in range(200)]
    by_set = [path.graph.hits(region) for path in paths]
    assert by_set == [path.ohlc(0, 0.08).low <= 1.15 for path in paths]
    assert by_set == [path.z.min() <= 1.15 for path in paths]
    assert stats.binomtest(sum(by_set), len(paths), FEH.capacity(region).value).pvalue > 0.05


def test_excursions_leave_the_marginals_alone():
    full, bare = FEH.sample_ohlc(0.08, n=10_000, rng=0), FRH.sample_ohlc(0.08, n=10_000, rng=1)
    assert stats.ks_2samp(full.close, bare.close).pvalue > 0.05
    assert stats.ks_2samp(full.low, bare.low).pvalue < 1e-9
