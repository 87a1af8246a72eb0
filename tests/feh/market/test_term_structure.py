"""The market between the quoted maturities."""

import math

import numpy as np
import pytest

import feh
import rcs
from tests.feh.cli.running import QUOTES, ROOT

NO_RATES = dict(spot=100, r=0, q=0)


@pytest.fixture(scope="module")
def fits():
    return feh.calibrate(feh.read_quotes(QUOTES))


def calls(market, strikes, maturity):
    return feh.price(market.model_at(maturity), feh.Vanilla("call", strike=strikes, maturity=maturity)).value


def flat(maturity, atm, **market):
    return feh.FxQuotes(maturity=maturity, **NO_RATES | market, atm=atm, rr25=0, bf25=0)


@pytest.mark.filterwarnings("ignore:.* the fit runs away")
def test_a_pegged_currency_has_no_calendar_arbitrage():
    market = feh.TermStructure(feh.calibrate(feh.read_quotes(ROOT / "tests/data/quotes/pegged_quotes.csv")))
    prices = [calls(market, [7.6, 7.75, 7.8, 7.85, 8], maturity) for maturity in np.arange(1, 13) / 12]
    assert prices[2][2] == pytest.approx(0.0217, abs=5e-5)
    assert (np.diff(prices, axis=0) > 0).all()


@pytest.mark.filterwarnings("ignore:.* the fit runs away")
def test_a_call_between_two_long_skewed_smiles():
    quotes = [
        feh.FxQuotes(maturity=10, **NO_RATES, atm=0.14, rr25=-0.07, bf25=0),
        feh.FxQuotes(maturity=20, **NO_RATES, atm=0.18, rr25=-0.09, bf25=-0.013),
    ]
    market = feh.TermStructure(feh.calibrate(quotes, delta="forward-adjusted"))
    assert calls(market, 100, 12) == pytest.approx(18.4, abs=0.05)


def test_variance_and_rates_accrue_linearly_and_stay_flat_beyond_the_quotes():
    market = feh.TermStructure(feh.calibrate([flat(3, 0.2, r=0.04, q=0.01), flat(1, 0.1, r=0.02, q=0.03)]))
    expected = {0: (0.1, 0.02, 0.03), 1.5: (math.sqrt(0.0375 / 1.5), 0.03, 0.02), 9: (0.2, 0.04, 0.01)}
    for maturity, parameters in expected.items():
        model = market.model_at(maturity)
        assert (model.sigma, model.r, model.q) == pytest.approx(parameters)


def test_a_quoted_maturity_has_its_own_fit_and_the_market_is_continuous_there(fits):
    market = feh.TermStructure(fits)
    for fit in fits:
        assert market.model_at(fit.maturity) is fit.model
        for near in map(market.model_at, fit.maturity * np.array([1 - 1e-7, 1 + 1e-7])):
            assert (near.rho, near.gamma) == pytest.approx((fit.model.rho, fit.model.gamma), abs=1e-6)


def test_falling_variance_is_reported():
    market = feh.TermStructure(feh.calibrate([flat(1, 0.2), flat(2, 0.1)]))
    with pytest.warns(rcs.AccuracyWarning, match="total variance falls from maturity 1 to maturity 2"):
        market.model_at(1.5)


def test_a_surface_is_one_model_at_every_maturity():
    surface = feh.calibrate_surface([flat(1, 0.1), flat(2, 0.2)])
    assert feh.TermStructure(surface).model_at(1.5) is surface.model
    with pytest.raises(TypeError, match="give a SurfaceFit whole"):
        feh.TermStructure(surface.smiles)


def test_bad_arguments_are_named(fits):
    with pytest.raises(ValueError, match="fits must differ in maturity, got two at maturity 1W"):
        feh.TermStructure([fits[0], *fits])
    with pytest.raises(ValueError, match="at least one Fit"):
        feh.TermStructure([])
    with pytest.raises(ValueError, match="maturity must .* got -1"):
        feh.TermStructure(fits).model_at(-1)
