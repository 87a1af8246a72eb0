"""Simulated means of every kind of claim, against the solver and the reference tables."""

from dataclasses import replace

import numpy as np
import pytest

import feh
from tests.feh.simulation.common import FEH, FRH, GAMMA, HESTON, PIECEWISE, assert_covers, simulated
from tests.markets import EURUSD, HOUR, MODELS, table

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
CORRIDOR = dict(maturity=0.08, lower=1.14, upper=1.19)
TERM_SHEETS = {
    "window": feh.KnockOut("put", strike=1.25, **CORRIDOR, start=0.03, end=0.06),
    "dates": feh.KnockOut("call", strike=1.1, **CORRIDOR, dates=5),
    "paid at the hit": feh.OneTouch(**CORRIDOR, pay="hit"),
    "asset at the hit": feh.OneTouch(maturity=0.08, upper=1.17, pay="hit", payout="asset"),
}


@pytest.mark.filterwarnings("ignore::rcs.AccuracyWarning")
@pytest.mark.parametrize("kind", MODELS)
@pytest.mark.parametrize("trap", TRAPS)
def test_solver_and_sampler_agree_on_every_trap(trap, kind):
    changes, maturity = TRAPS[trap]
    model = MODELS[kind](**EURUSD | changes)
    bars = model.sample_ohlc(maturity, n=200, steps=8, rng=0)
    for side, extremes in (feh.below, bars.low * (1 - 1e-7)), (feh.above, bars.high * (1 + 1e-7)):
        region = side(np.quantile(extremes, [0.3, 0.7]), maturity)
        solved = model.capacity(region, tol=5e-3)
        assert solved.error.max() < 0.01
        assert_covers(model.capacity(region, **simulated(3000, steps=64)), solved, 0.1)


@pytest.mark.parametrize("model", [PIECEWISE, PIECEWISE.without_excursions()], ids=["feh", "frh"])
@pytest.mark.parametrize("name", TERM_SHEETS)
def test_term_sheets_under_parameters_that_change(name, model):
    solved = feh.price(model, TERM_SHEETS[name], tol=1e-4, method="solver")
    assert_covers(feh.price(model, TERM_SHEETS[name], **simulated()), solved, 0.12 * solved.value)


@pytest.mark.parametrize("payout", ["cash", "asset"])
def test_a_payment_at_the_hit_is_discounted_from_then(payout):
    """The rates are large, and so are the excursions, which carry the close far from the barrier."""
    model = replace(FEH, r=0.5, q=0.45, sigma=0.4, gamma=0.8)
    touch = feh.OneTouch(maturity=1, upper=1.5, pay="hit", payout=payout)
    solved = feh.price(model, touch, tol=1e-4)
    assert_covers(feh.price(model, touch, **simulated(2000)), solved, 0.2 * solved.value)


def test_a_barrier_on_dates_meets_the_table_and_needs_no_grid():
    row = table("dated_barrier")[1]
    terms = {name: row[name] for name in ("strike", "maturity", "lower", "upper")}
    contract = feh.KnockOut(row["payoff"], **terms, dates=int(row["dates"]))
    found = feh.price(FRH, contract, forward=True, **simulated(40_000))
    assert_covers(found, row["forward_price"], 4e-4)
    full, bare = (feh.price(model, TERM_SHEETS["dates"], **simulated(500)) for model in (FEH, FRH))
    assert full == bare


def test_heston_keeps_its_variance_between_dates():
    model = replace(HESTON, v0=4, gamma=0.5, rho=-0.7)
    dates = feh.below(1.13, [0.04, 0.08], start=[0.04, 0.08])
    assert_covers(model.capacity(dates, **simulated()), model.cdf(1.13, [0.04, 0.08]), 0.02)


@pytest.mark.parametrize("model", [FEH, GAMMA.without_excursions()])
@pytest.mark.parametrize("option", ["call", "put"])
def test_lookbacks_of_several_maturities(model, option):
    contract = feh.Lookback(option, strike=1.16, maturity=[0.02, 0.08])
    assert_covers(feh.price(model, contract, **simulated(4000)), feh.price(model, contract, tol=1e-4), 3e-3)


def test_a_long_ladder_is_cut_into_blocks_that_share_their_paths():
    barriers = np.tile([1.14, 1.15], 1024)
    found = FEH.capacity(feh.below(barriers, 0.08), **simulated(2000, steps=16))
    assert np.array_equal(found.value[:1024], found.value[1024:])
    assert_covers(found[:2], FEH.capacity(feh.below([1.14, 1.15], 0.08)), 0.04)


def test_the_error_of_a_coarse_grid_grows_to_cover_its_bias():
    model = replace(FEH, r=0.15, q=0, sigma=0.03, gamma=1, rho=0.9)
    region = feh.above(1.25, 1)
    found = model.capacity(region, **simulated(40_000, steps=16))
    assert found.error > 1.5 * 1.96 * np.sqrt(found.value * (1 - found.value) / 40_000)
    assert_covers(found, model.capacity(region, tol=1e-3), 0.1)


def test_an_error_is_not_zero_because_no_path_hit():
    found = FEH.capacity(feh.below(0.5, 0.08), **simulated(1000))
    assert found.value == 0 and found.error > 3 / 1000


@pytest.mark.parametrize("rho", [-0.93, 1])
def test_heston_keeps_the_extreme_that_is_tied_to_a_nearly_steady_variance(rho):
    model = feh.Heston(spot=100, r=0, q=0, sigma=0.0307, rho=rho, gamma=0.047, reversion=10.6, v0=0.62)
    below, above = feh.below(99.758, 0.0157), feh.above(100.0706, 0.0157)
    bars = model.sample_ohlc(0.0157, n=40_000, steps=16, rng=0)
    # Black-Scholes with the same mean variance has the high and the low of a reflected normal variate.
    variance = 0.0307**2 * (0.0157 + 0.38 * np.expm1(-10.6 * 0.0157) / 10.6)
    assert np.log(bars.high / bars.low).mean() == pytest.approx(np.sqrt(8 / np.pi * variance), rel=0.005)
    if rho < 0:
        found = model.capacity(below | above, method="simulation", n=20_000, rng=0)
        assert abs(found.value - model.capacity(below | above).value) < found.error < 0.003
