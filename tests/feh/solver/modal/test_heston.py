"""Heston's barriers, for which the modal solver is the only deterministic method."""

from dataclasses import replace

import numpy as np
import pytest

import feh
import rcs
from feh import _solver
from feh._claims import Region, Survival
from tests.feh.solver.oracles import touch_by_reflection
from tests.markets import EURUSD, agree, heston_of, knock_out_of, log_uniform, random_heston, table

INDEX = feh.Heston.from_classical(
    spot=100, r=0.05, q=0, v0=0.04, kappa=2.5, theta=0.04, vol_of_vol=0.66, rho=-0.8
)


@pytest.mark.parametrize("row", table("heston_barrier"))
def test_barrier_table(row):
    found = feh.price(heston_of(row), knock_out_of(row), forward=True)
    size = 1 if row["payoff"] == "cash" else row["spot"]
    assert found.method == "solver"
    assert abs(found.value - row["forward_price"]) <= row["accuracy"] + min(found.error, 1e-6 * size)


def test_touches_fall_to_the_fast_excursion_limit_like_one_over_the_reversion():
    region = feh.below(1.15, 30 / 360)
    models = [feh.Heston(**EURUSD, reversion=reversion) for reversion in (1, 10, 100, 1e3, 1e5, 1e9)]
    found = [model.capacity(region, tol=1e-8).value for model in [*models, feh.FastExcursionHeston(**EURUSD)]]
    expected = [0.63535993, 0.6283417, 0.59032910, 0.58036457, 0.57918014, 0.57916810, 0.57916810]
    assert found == pytest.approx(expected, abs=2e-8)
    assert (found[3] - found[-1]) / (found[4] - found[-1]) == pytest.approx(100, rel=0.01)


@pytest.mark.parametrize("seed", range(12))
def test_without_carry_and_correlation_a_touch_obeys_the_reflection_principle(seed):
    rng = np.random.default_rng(seed)
    model = replace(random_heston(rng), r=0, q=0, rho=0)
    maturity = log_uniform(rng, 0.004, 10)
    barrier = 100 * np.exp(rng.uniform(-2, 2) * model.law.deviation(maturity))
    found = model.capacity((feh.below if barrier < 100 else feh.above)(barrier, maturity))
    assert found.error <= 1e-6 and agree(found, touch_by_reflection(model, barrier, maturity))


@pytest.mark.parametrize(("v0", "reversion"), [(0, 3), (1e-4, 3), (50, 3), (400, 1e4), (1e4, 1e6)])
def test_the_variance_may_start_anywhere(v0, reversion):
    model = feh.Heston(spot=100, r=0, q=0, sigma=0.2, rho=0, gamma=0.8, reversion=reversion, v0=v0)
    found = model.capacity(feh.below(85, 0.5))
    assert found.error <= 1e-6 and agree(found, touch_by_reflection(model, 85, 0.5))


@pytest.mark.parametrize(("kappa", "theta"), [(1, 1e-8), (1, 0), (1e-9, 0.04)])
def test_the_variance_may_stay_at_zero_once_it_gets_there(kappa, theta):
    model = feh.Heston.from_classical(
        spot=100, r=0, q=0, v0=0.04, kappa=kappa, theta=theta, vol_of_vol=0.5, rho=0
    )
    found = model.capacity(feh.below(85, 1))
    assert found.error <= 1e-6 and agree(found, touch_by_reflection(model, 85, 1))


@pytest.mark.parametrize(("maturity", "lower", "upper"), [(4e-4, 99.993, 100.034), (0.02, 85, 110)])
def test_without_carry_and_correlation_a_corridor_is_a_series_of_sines(maturity, lower, upper):
    """The narrow corridor is survived only if the variance falls to zero at once."""
    model = feh.Heston(spot=100, r=0, q=0, sigma=0.86, rho=0, gamma=1.66, reversion=3000, v0=3)
    width, start = np.log(upper / lower), np.log(100 / lower)
    n = np.arange(1, 2000)
    k = n * np.pi / width
    decay = np.exp(model.law.cumulant(0.5 + 1j * k, maturity)).real
    payoff = k * (1 - (-1.0) ** n * np.exp(-width / 2)) / (k**2 + 0.25)
    series = 2 / width * np.exp(start / 2) * np.sum(np.sin(k * start) * decay * payoff)
    found = feh.price(model, feh.NoTouch(maturity=maturity, lower=lower, upper=upper), method="solver")
    assert series > 1e-3 and abs(found.value - series) <= found.error <= 1e-6


@pytest.mark.parametrize("seed", range(8))
def test_with_a_barrier_out_of_reach_the_modes_give_the_vanilla(seed):
    rng = np.random.default_rng(seed)
    model = random_heston(rng)
    sign = int(rng.choice([-1, 1]))
    region = Region.of(feh.below(1e-30, 0.5))
    claim = Survival(
        spot=np.array(100.0), region=region, sign=sign, strike=np.array(103.0), maturity=np.array(0.5)
    )
    vanilla = feh.Vanilla("call" if sign > 0 else "put", strike=103, maturity=0.5)
    assert agree(_solver.sensitivities(model.law, claim, 1e-6).value, feh.price(model, vanilla, forward=True))


def test_a_variance_without_noise_is_a_change_of_time():
    model = feh.Heston(spot=100, r=0, q=0, sigma=0.2, rho=-0.5, gamma=0, reversion=2, v0=3)
    assert agree(model.capacity(feh.below(85, 1)), touch_by_reflection(model, 85, 1))


@pytest.mark.parametrize(
    "contract",
    [
        feh.OneTouch(maturity=1, lower=85, upper=120, pay="hit"),
        feh.OneTouch(maturity=1, lower=90, start=0.5),
        feh.KnockIn("put", strike=100, maturity=1, upper=108, end=0.5, rebate=2),
        feh.Lookback("call", maturity=1),
    ],
    ids=["at hit", "late window", "early window", "lookback"],
)
def test_simulation_agrees(contract):
    model = replace(INDEX, rho=-0.5, gamma=0.7)
    solved = feh.price(model, contract, tol=1e-5)
    assert solved.method == "solver"
    assert agree(solved, feh.price(model, contract, method="simulation", n=10_000, rng=1))


def test_a_carry_that_dwarfs_the_volatility_settles_a_touch_or_else_has_it_simulated():
    model = feh.Heston(spot=100, r=0.05, q=0, sigma=1e-4, rho=0, gamma=0.5, reversion=2)
    sure = model.capacity(feh.above([104, 106], 1))
    assert sure.value.tolist() == [1, 0] and np.all(sure.error < 1e-7)
    assert model.capacity(feh.above(105.1, 1), n=100, rng=0).method == "simulation"


def test_what_the_modes_cannot_take_is_simulated():
    box = rcs.Rectangle(price=(85, 90), time=(0.1, 0.2))
    assert INDEX.capacity(box, n=100, rng=0).method == "simulation"
    with pytest.raises(ValueError, match="method must be 'auto' or 'simulation' for a trade that the solver"):
        INDEX.capacity(box, method="solver")
