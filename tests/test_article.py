"""The article's statements about the model. Lemma C.1 is in tests/rcs/test_properties.py."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import feh
import rcs
from tests.markets import EURUSD

FEH, FRH = feh.FastExcursionHeston(**EURUSD), feh.FastReversionHeston(**EURUSD)
HORIZON, STEPS = 0.25, 2**13
SEEDS = range(3)


def heston(reversion, seed, **options):
    return feh.Heston(**EURUSD, reversion=reversion).sample(HORIZON, steps=STEPS, rng=seed, **options)


def excursions(**changes):
    """Those of a path that are well above its grid, and the size of a step on that grid."""
    path = replace(FEH, **changes).sample(HORIZON, steps=2**16, rng=0)
    step = abs(np.diff(path.z)).max()
    found = path.excursions(min_size=4 * step)
    assert len(found) >= 3
    return found, step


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
    exact = model.sample(HORIZON, steps=2**18, rng=0)
    paths = [model.sample(HORIZON, steps=2**18, rng=0, scheme="explicit", floor=f) for f in (1, 0.1, 0.01)]
    gaps = [abs(np.interp(exact.x, path.x, path.y) - exact.y).max() for path in paths]
    assert gaps[0] > gaps[1] > gaps[2] and gaps[2] < 0.01 * HORIZON


def test_open_and_close_lie_between_low_and_high_and_excursions_go_both_ways():
    found, step = excursions()
    under, over = (
        np.minimum(found.open, found.close) - found.low,
        found.high - np.maximum(found.open, found.close),
    )
    assert under.min() >= 0 and over.min() >= 0 and under.max() > 2 * step and over.max() > 2 * step


def test_at_correlation_minus_one_the_open_is_the_high():
    """On a grid, an excursion's open and close are known to within a step."""
    found, step = excursions(rho=-1)
    assert np.all(found.high - found.open <= step) and np.all(found.close <= found.open + step)
    assert np.max(found.close - found.low) > 2 * step


@pytest.mark.parametrize(("sigma", "jump"), [(0.5, 1), (2, 0), (8, -1)])
def test_at_correlation_one_the_sign_of_two_minus_sigma_gamma_is_that_of_every_jump(sigma, jump):
    path = replace(FEH, rho=1, sigma=sigma, gamma=1).sample(HORIZON, steps=2**16, rng=0)
    step, found = abs(np.diff(np.log(path.z))).max(), path.excursions()
    assert np.all(np.log(np.minimum(found.open, found.close) / found.low) <= step)
    jumps = np.log(found.close / found.open)
    if jump:
        assert np.min(jump * jumps) >= -step and np.max(jump * jumps) > step
    else:
        assert abs(jumps).max() <= step < np.log(found.high / found.open).max()


def test_without_vol_of_vol_the_set_is_a_black_scholes_path():
    path = replace(FEH, gamma=0).sample(HORIZON, steps=STEPS, rng=0)
    assert np.array_equal(path.x, path.y) and len(path.excursions()) == 0
    step = stats.norm((0.03 - 0.07**2 / 2) * HORIZON / STEPS, 0.07 * np.sqrt(HORIZON / STEPS))
    assert stats.kstest(np.diff(np.log(path.z)), step.cdf).pvalue > 0.01


def test_the_three_forms_of_the_single_touch_are_one_event():
    region, paths = feh.below(1.15, 0.08), [FEH.sample(0.08, steps=4096, rng=seed) for seed in range(400)]
    by_set = [path.graph.hits(region) for path in paths]
    assert by_set == [path.ohlc(0, 0.08).low <= 1.15 for path in paths]
    assert by_set == [path.z.min() <= 1.15 for path in paths]
    assert stats.binomtest(sum(by_set), len(paths), FEH.capacity(region).value).pvalue > 0.05


def test_excursions_leave_the_marginals_alone():
    full, bare = FEH.sample_ohlc(0.08, n=20_000, rng=0), FRH.sample_ohlc(0.08, n=20_000, rng=1)
    assert stats.ks_2samp(full.close, bare.close).pvalue > 0.05
    assert stats.ks_2samp(full.low, bare.low).pvalue < 1e-9
