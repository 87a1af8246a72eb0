"""How the claims of a contract are added up, and when the sum comes with a warning."""

import inspect
import warnings
from dataclasses import replace

import numpy as np
import pytest

import feh
import rcs
from feh._claims import is_european
from feh._models.settings import Settings
from feh._pricing.valuation import Valuation
from tests.markets import EURUSD

FEH = feh.FastExcursionHeston(**EURUSD)
KNOCK_IN = feh.KnockIn("call", strike=3, maturity=2, lower=1.1, rebate=[0, 0.5])


def valuation(contract, model=FEH, method="auto"):
    return Valuation(model, contract, Settings.checked(1e-6, method, 100, 0, None))


def test_only_the_legs_that_follow_the_path_share_tol_and_are_simulated():
    plan = valuation(KNOCK_IN, method="simulation").plan
    options = [(settings.method, settings.tol) for _, settings in plan]
    assert options == [("auto", 1e-6), ("simulation", 5e-7), ("simulation", 5e-7)]
    call = feh.Vanilla("call", strike=1, maturity=1)
    assert feh.price(FEH, call, method="simulation", n=100, rng=0).method == "simulation"


@pytest.mark.parametrize(
    ("terms", "expected"),
    [(dict(dates=1), True), (dict(), False), (dict(dates=2), False), (dict(dates=1, upper=2), False)],
)
def test_a_european_claim_looks_at_one_interval_on_one_date(terms, expected):
    (leg,) = valuation(feh.NoTouch(maturity=1, lower=1, **terms)).replication.legs
    assert is_european(leg.claim) == expected


@pytest.mark.parametrize("rate", [0.1, -0.1])
def test_the_allowance_is_tol_times_the_size_whether_discounted_or_not(rate):
    valued = valuation(KNOCK_IN, replace(FEH, r=rate))
    assert valued.allowance(rcs.Estimate(0, 0, "solver")) == pytest.approx(1e-6 * 3 * np.exp(0.2))
    assert valued.allowance(rcs.Estimate(0, 0, "simulation")) == np.inf


def test_a_price_that_misses_tol_warns():
    assert inspect.signature(feh.price).parameters["tol"].default == 1e-6
    put = feh.Vanilla("put", strike=1e-3, maturity=100)
    with warnings.catch_warnings(action="error"):
        feh.price(FEH, put, tol=1e-14)
    with pytest.warns(rcs.AccuracyWarning):
        feh.price(replace(FEH, gamma=0), feh.NoTouch(maturity=1, lower=1.15), tol=1e-14)


def test_a_leg_of_no_amount_adds_nothing_even_if_it_is_infinite():
    parts = [rcs.Estimate(value, 0.5, "solver") for value in (3, 1)] + [
        rcs.Estimate(np.inf, np.inf, "solver")
    ]
    total = valuation(KNOCK_IN, replace(FEH, r=0)).weighted_sum(parts)
    assert total.value.tolist() == [2, -np.inf] and total.error.tolist() == [1, np.inf]


def test_opposite_infinities_are_unknown_and_a_price_is_never_negative():
    valued = valuation(replace(KNOCK_IN, rebate=0))
    assert valued.weighted_sum([rcs.Estimate(np.inf, 0, "solver")] * 2) == rcs.Estimate(0, np.inf, "solver")
    assert valued.price_from([rcs.Estimate(value, 1e-9, "solver") for value in (1, 1 + 1e-9)]).value == 0


def test_only_a_high_that_can_move_needs_a_mean():
    heavy = replace(FEH, sigma=1.5, rho=0.8, gamma=1)
    assert 0 < feh.price(heavy, feh.Lookback("put", maturity=0.1, strike=1), tol=1e-2).value < 1
    assert feh.price(replace(heavy, spot=0), feh.Lookback("put", maturity=1)).value == 0
    with pytest.raises(ValueError, match="the high has a mean only if"):
        feh.greeks(heavy, feh.Lookback("put", maturity=1))
