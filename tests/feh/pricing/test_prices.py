"""Prices of every contract: known values, parities and bounds."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate

import feh
from tests.markets import EURUSD, agree
from tests.studies import greeks, prices
from tests.studies.cases import cases

FEH, FRH = feh.FastExcursionHeston(**EURUSD), feh.FastReversionHeston(**EURUSD)
GAMMA = feh.Subordinated(spot=1.16, r=0.05, q=0.02, sigma=0.07, clock=feh.Gamma(nu=0.03), theta=-0.05)
MODELS = pytest.mark.parametrize("model", [FEH, FRH, GAMMA], ids=["FEH", "FRH", "Gamma"])


def black_scholes(**market):
    return feh.FastExcursionHeston(**market, rho=0, gamma=0)


@pytest.mark.parametrize(
    ("sweep", "count"),
    [
        (prices.europeans, 6),
        (prices.hestons, 8),
        (prices.spitzer_lookbacks, 2),
        (greeks.closed_forms, 12),
        (prices.gaussian_term_sheets, 2),
    ],
)
def test_errors_cover_independent_values(sweep, count):
    found = cases(sweep, count)
    assert [case for case in found if not case.covered] == []
    assert np.median([case.found.error / case.unit for case in found]) < 1e-4


def test_a_short_wide_double_no_touch():
    found = feh.price(
        black_scholes(spot=100, r=0.02, q=0, sigma=0.2), feh.NoTouch(maturity=30 / 365, lower=80, upper=125)
    )
    assert f"{found:.8f}" == "0.99815876"


def test_pay_at_hit_under_negative_rates():
    """The usual formula takes the root of a negative number here. The density of the hit does not."""
    r, q, sigma, gap = -0.0075, -0.005, 0.06, np.log(1.10 / 1.05)

    def discounted_density(t):
        miss = gap - (r - q - sigma**2 / 2) * t
        return gap / sigma / np.sqrt(2 * np.pi * t**3) * np.exp(-r * t - miss**2 / (2 * sigma**2 * t))

    model, touch = (
        black_scholes(spot=1.05, r=r, q=q, sigma=sigma),
        feh.OneTouch(maturity=1, upper=1.1, pay="hit"),
    )
    expected = integrate.quad(discounted_density, 0, 1, epsabs=1e-13)[0]
    assert feh.price(model, touch).value == pytest.approx(expected, abs=1e-12)
    assert feh.price(replace(model, gamma=1e-7), touch).value == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("gamma", [0, 0.2])
def test_barriers_at_a_vanishing_volatility_follow_the_forward(gamma):
    model = feh.FastExcursionHeston(spot=100, r=0.03, q=0.01, sigma=1e-7, rho=0, gamma=gamma)
    terms = dict(strike=105, maturity=1, upper=[101, 107], rebate=4)
    put, discount = 105 - 100 * np.exp(0.02), np.exp(-0.03)
    assert feh.price(model, feh.KnockOut("put", **terms)).value == pytest.approx(
        [4 / 1.01**1.5, put * discount]
    )
    assert feh.price(model, feh.KnockIn("put", **terms)).value == pytest.approx(
        [put * discount, 4 * discount]
    )


def test_a_short_variance_gamma_call():
    model = feh.Subordinated(spot=100, r=0.05, q=0, sigma=0.12, clock=feh.Gamma(nu=0.2), theta=-0.14)
    assert f"{feh.price(model, feh.Vanilla('call', strike=98, maturity=9 / 360)):.5f}" == "2.35984"


@pytest.mark.parametrize(
    "contract",
    [
        feh.Vanilla("put", strike=1.16, maturity=0.08),
        feh.Digital("call", strike=1.16, maturity=0.08),
        feh.NoTouch(maturity=0.08, lower=1.14, upper=1.19),
        feh.KnockIn("call", strike=1.16, maturity=0.08, lower=1.15, rebate=0.01),
        feh.Lookback("call", maturity=0.08, extreme=1.15),
    ],
    ids=lambda contract: type(contract).__name__,
)
def test_an_array_of_spots_gives_an_array_and_simulation_agrees(contract):
    together = feh.price(replace(FEH, spot=[1.1, 1.16, 1.18]), contract, tol=1e-5)
    assert together.shape == (3,) and agree(together[1], feh.price(FEH, contract, tol=1e-5))
    simulated = feh.price(FEH, contract, method="simulation", n=20_000, rng=0)
    assert abs(simulated.value - together[1].value) <= 1.5 * simulated.error


@MODELS
@pytest.mark.parametrize("option", ["call", "put"])
def test_knock_in_and_knock_out_make_the_vanilla_and_keep_to_their_bounds(model, option):
    terms = dict(strike=[0, 1.1, 1.16, 1.3], maturity=0.25)
    vanilla = feh.price(model, feh.Vanilla(option, **terms)).value
    born, dying = (
        feh.price(model, kind(option, **terms, lower=1.12, upper=1.22), tol=1e-4).value
        for kind in (feh.KnockIn, feh.KnockOut)
    )
    assert born + dying == pytest.approx(vanilla, abs=1e-14) and min(*born, *dying) >= 0


@MODELS
def test_a_breached_barrier_gives_the_settled_value(model):
    terms, discount = dict(maturity=0.5, lower=1.2), np.exp(-0.025)
    call = feh.price(model, feh.Vanilla("call", strike=1.1, maturity=0.5)).value
    for contract, settled in (
        (feh.OneTouch(**terms), discount),
        (feh.OneTouch(**terms, pay="hit"), 1),
        (feh.NoTouch(**terms), 0),
        (feh.KnockOut("call", strike=1.1, **terms, rebate=0.3), 0.3),
        (feh.KnockIn("call", strike=1.1, **terms, rebate=0.3), call),
    ):
        assert feh.price(model, contract).value == pytest.approx(settled, abs=1e-15)


@MODELS
def test_paying_at_the_hit_is_the_stieltjes_integral_of_the_touch_probability(model):
    model, dates = replace(model, r=0.3, q=0.27), 0.5 * np.linspace(0, 1, 33) ** 2
    touched = model.capacity(feh.below(1.13, dates), tol=1e-5).value * np.exp(-0.3 * dates)
    found = feh.price(model, feh.OneTouch(maturity=0.5, lower=1.13, pay="hit"), tol=1e-5)
    assert found.value == pytest.approx(touched[-1] + 0.3 * integrate.simpson(touched, x=dates), abs=2e-5)


def test_parity_uses_the_true_mean_where_the_close_is_no_martingale():
    model = feh.FastExcursionHeston(spot=1, r=0, q=0, sigma=1.5, rho=0.8, gamma=2)
    call, put = (
        feh.price(model, feh.Vanilla(option, strike=0.9, maturity=1)).value for option in ("call", "put")
    )
    assert call - put == pytest.approx(np.exp(-0.7) - 0.9) == model.mean(1).value - 0.9
    with pytest.raises(ValueError, match="the high has a mean only if sigma·rho·gamma < 1, got 2.4"):
        feh.price(model, feh.Lookback("put", maturity=1))


def test_one_piece_gives_the_constant_price():
    flat = replace(FEH, **{name: feh.Piecewise([0.01], [EURUSD[name]]) for name in EURUSD if name != "spot"})
    for contract in feh.OneTouch(maturity=0.08, lower=1.15, pay="hit"), feh.Lookback("put", maturity=0.08):
        assert feh.price(flat, contract) == feh.price(FEH, contract)


def test_a_piecewise_volatility_is_a_change_of_time():
    """Under Black-Scholes with no carry, only the total variance counts."""
    stepped = black_scholes(spot=100, r=0, q=0, sigma=feh.Piecewise([0.25, 1], [0.1, 0.3]))
    level = replace(stepped, sigma=np.sqrt(0.25 * 0.1**2 + 0.75 * 0.3**2))
    for contract in (
        feh.Digital("call", strike=105, maturity=1),
        feh.KnockIn("put", strike=100, maturity=1, lower=85, rebate=1),
        feh.Lookback("call", maturity=1, strike=110),
    ):
        assert agree(feh.price(stepped, contract, tol=1e-4), feh.price(level, contract))


def test_a_heston_variance_that_reverts_to_almost_nothing():
    model = feh.Heston.from_classical(
        spot=100, r=0.05, q=0, v0=0.04, kappa=1, theta=1e-8, vol_of_vol=0.3, rho=-0.5
    )
    assert f"{feh.price(model, feh.Vanilla('call', strike=100, maturity=1)):.6f}" == "8.729671"
