"""Implied volatilities."""

from dataclasses import replace

import numpy as np
import pytest

import feh
from feh._transforms.black import black
from tests.markets import EURUSD, HOUR

FEH = feh.FastExcursionHeston(**EURUSD)
BLACK_SCHOLES = feh.FastExcursionHeston(spot=4127.83, r=0.01, q=0, sigma=0.2, rho=0, gamma=0)


@pytest.mark.parametrize("maturity", [HOUR, 1 / 365, 30])
@pytest.mark.parametrize("option", ["call", "put"])
def test_it_is_flat_under_black_scholes_even_where_the_price_underflows(option, maturity):
    strikes = [1, 2600, 4100, 4127.83, 5000, 1e6]
    found = feh.implied_volatility(BLACK_SCHOLES, feh.Vanilla(option, strike=strikes, maturity=maturity))
    assert found.value == pytest.approx(0.2, abs=1e-10) and found.error.max() < 1e-9


def test_a_piecewise_volatility_implies_its_root_mean_square():
    model = replace(
        BLACK_SCHOLES, sigma=feh.Piecewise([0.25, 1], [0.1, 0.3]), q=feh.Piecewise([0.5, 1], [0.07, 0.01])
    )
    found = feh.implied_volatility(model, feh.Vanilla("call", strike=[1e-3, 4000, 1e9], maturity=1))
    assert found.value == pytest.approx(np.sqrt(0.25 * 0.1**2 + 0.75 * 0.3**2), abs=1e-10)


@pytest.mark.parametrize(
    "model", [FEH, replace(FEH, sigma=1.5, rho=0.8, gamma=2)], ids=["FEH", "no martingale"]
)
def test_blacks_formula_gives_the_price_back(model):
    forward = 1.16 * np.exp(0.03)
    puts = feh.Vanilla("put", strike=np.array([1.0, 1.2, 1.4]), maturity=1)
    volatility = feh.implied_volatility(model, puts).value
    back = forward * black("put", np.log(puts.strike / forward), 1, volatility)
    assert back == pytest.approx(feh.price(model, puts, forward=True).value, rel=1e-10)


def test_a_simulated_volatility_covers_the_exact_one():
    call = feh.Vanilla("call", strike=1.15, maturity=0.5)
    found = feh.implied_volatility(FEH, call, method="simulation", n=20_000, rng=0)
    assert abs(found.value - feh.implied_volatility(FEH, call).value) < found.error < 0.01


def test_a_call_below_its_intrinsic_value_has_none():
    with pytest.raises(ValueError, match="strike must give a call worth its intrinsic value"):
        feh.implied_volatility(
            replace(FEH, sigma=1.5, rho=0.8, gamma=2), feh.Vanilla("call", strike=0.1, maturity=1)
        )
