"""Paths, bars and simulated capacities, against the solver and the marginal law."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from scipy import stats

import feh
import rcs
from tests.markets import EURUSD, HOUR, MODELS, agree
from tests.studies import coverage

FEH, FRH = feh.FastExcursionHeston(**EURUSD), feh.FastReversionHeston(**EURUSD)
GAMMA = feh.Subordinated(spot=1.16, r=0.05, q=0.02, sigma=0.07, clock=feh.Gamma(nu=0.05))

# Changes to the article's market, and a maturity.
TRAPS = {
    "carry makes a front": (dict(r=0.15, q=0, sigma=0.03, gamma=1), 1),
    "negative carry, little volatility": (dict(r=-0.01, q=0.19, sigma=0.01, gamma=0.3), 0.25),
    "small exponent at the barrier": (dict(rho=-0.95, gamma=1), 0.5),
    "rho = 1": (dict(rho=1), 0.08),
    "rho = -1": (dict(rho=-1), 0.08),
    "boundary layer": (dict(gamma=1e-3), 0.08),
    "no vol-of-vol": (dict(gamma=0), 0.08),
    "one hour": ({}, HOUR),
    "ten wild years": (dict(sigma=1.5, gamma=3, rho=0.5), 10),
}


@pytest.mark.filterwarnings("ignore::rcs.AccuracyWarning")
@pytest.mark.parametrize("kind", MODELS)
@pytest.mark.parametrize("trap", TRAPS)
def test_solver_and_sampler_agree_on_every_trap(trap, kind):
    """Among 72 comparisons a 95% bound is passed now and then, but 1.5 times it is three deviations."""
    changes, maturity = TRAPS[trap]
    model = MODELS[kind](**EURUSD | changes)
    bars = model.sample_ohlc(maturity, n=200, rng=0)
    for side, extremes in (feh.below, bars.low * (1 - 1e-7)), (feh.above, bars.high * (1 + 1e-7)):
        region = side(np.quantile(extremes, [0.3, 0.7]), maturity)
        solved = model.capacity(region, tol=1e-3)
        simulated = model.capacity(region, method="simulation", n=5000, rng=0)
        assert np.all(abs(solved.value - simulated.value) <= solved.error + 1.5 * simulated.error)
        assert solved.error.max() < 0.01 and simulated.error.max() < 0.1


def test_solver_and_sampler_agree_on_random_trades():
    ratios = [case.ratio for case in coverage.cases(coverage.simulation_cases, [1, 4, 6, 8, 9, 10, 11, 14])]
    assert sum(ratio > 1 for ratio in ratios) <= 1 and max(ratios) <= 1.5


@pytest.mark.parametrize("model", [FEH, FRH, replace(FEH, rho=-0.7), GAMMA, GAMMA.without_excursions()])
def test_bars_have_the_law_of_the_close_and_of_both_extremes_together(model):
    bars = model.sample_ohlc(0.08, n=40_000, rng=0)
    assert stats.kstest(bars.close[:2000], lambda price: model.cdf(price, 0.08).value).pvalue > 0.01
    alive = (bars.low > 1.14) & (bars.high < 1.19)
    for payoffs, contract in (
        (alive, feh.NoTouch(maturity=0.08, lower=1.14, upper=1.19)),
        (
            alive * np.maximum(bars.close - 1.16, 0),
            feh.KnockOut("call", strike=1.16, maturity=0.08, lower=1.14, upper=1.19),
        ),
    ):
        solved = feh.price(model, contract, forward=True, tol=1e-5)
        assert abs(payoffs.mean() - solved.value) <= 3 * payoffs.std() / 200 + solved.error


@pytest.mark.parametrize("model", [FEH, GAMMA])
def test_paths_have_the_law_of_the_close(model):
    closes = [model.sample(0.08, steps=16, rng=seed).close for seed in range(1000)]
    assert stats.kstest(closes, lambda price: model.cdf(price, 0.08).value).pvalue > 0.01


def test_time_is_exact_on_a_coarse_grid():
    """One step in from the start, Y has the law that a fine grid gives it at the same x."""

    def halfway(steps, seed):
        path = FEH.sample(0.08, steps=steps, rng=seed)
        return np.interp(path.x[-1] / 2, path.x, path.y)

    coarse, fine = ([halfway(steps, seed) for seed in range(600)] for steps in (2, 512))
    assert stats.ks_2samp(coarse, fine).pvalue > 0.05 and not np.allclose(coarse, fine)


def test_one_seed_fixes_the_brownian_motion_at_every_resolution():
    model = replace(FEH, q=FEH.r)
    coarse, fine = model.sample(0.25, steps=64, rng=3), model.sample(0.25, steps=1024, rng=3)
    grid = np.linspace(0, fine.x[-1], 65)
    assert coarse.price(grid) == pytest.approx(fine.price(grid), rel=1e-12)


@pytest.mark.parametrize("model", [FEH, GAMMA, replace(GAMMA, clock=feh.Stable(alpha=0.6))])
def test_one_seed_puts_the_set_without_excursions_inside_the_one_with(model):
    full, bare = (each.sample(0.25, steps=2000, rng=1).graph for each in (model, model.without_excursions()))
    assert rcs.excess(bare, full).value <= 1e-9 and rcs.excess(full, bare).value > 1e-4


@pytest.mark.parametrize("model", [FEH, FRH])
def test_a_polygon_lies_between_the_rectangles_inside_and_around_it(model):
    def polygon(first, last):
        return rcs.from_shapely(shapely.Polygon([(0, 0), (first, 0), (last, 0.08), (0, 0.08)]))

    flat, slanted = (
        model.capacity(polygon(first, 1.15), method="simulation", n=5000, rng=0)
        for first in (1.1499999, 1.13)
    )
    inner, outer = (model.capacity(feh.below(level, 0.08), tol=1e-4) for level in (1.13, 1.15))
    assert flat.method == "simulation" and agree(flat, outer)
    assert inner.value + 0.05 < slanted.value < outer.value - 0.05


def test_a_barrier_that_follows_the_forward_is_a_flat_one_without_carry():
    times = np.linspace(0, 1, 20)
    curved = rcs.Graph(1.12 * np.exp(0.03 * times), times)
    assert agree(FEH.capacity(curved, n=10_000, rng=0), replace(FEH, q=0.05).capacity(feh.below(1.12, 1)))


def test_the_set_without_excursions_can_jump_over_a_band():
    band = rcs.Rectangle((1.149, 1.15), (0, 0.08))
    solved = FRH.capacity(band, tol=1e-4)
    assert solved.value < FRH.capacity(feh.below(1.15, 0.08)).value - 0.1
    assert agree(solved, FRH.capacity(band, method="simulation", n=5000, rng=0))


def test_an_error_is_not_zero_because_no_path_hit():
    found = FEH.capacity(feh.below(0.5, 0.08), method="simulation", n=1000, rng=0)
    assert found.value == 0 and found.error > 3 / 1000


def test_a_model_has_the_statistics_of_any_random_set():
    region = feh.below(1.15, 0.08)
    assert agree(FEH.avoidance(region), 1 - FEH.capacity(region))
    sample = FEH.draw(200, horizon=0.08, rng=0)
    assert agree(sample.capacity(region), FEH.capacity(region))
