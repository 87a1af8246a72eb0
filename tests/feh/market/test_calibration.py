"""Fits to smiles, and the conventions of FX quotes, checked with QuantLib's delta calculator."""

import numpy as np
import pytest
import QuantLib as ql

import feh
import rcs
from tests.markets import log_uniform

MARKET = dict(spot=1.16, r=0.04, q=0.015)
SMILE = feh.FxQuotes(maturity=2, **MARKET, atm=0.11, rr25=-0.012, bf25=0.004)
DELTAS = {
    "spot": ql.DeltaVolQuote.Spot,
    "forward": ql.DeltaVolQuote.Fwd,
    "spot-adjusted": ql.DeltaVolQuote.PaSpot,
    "forward-adjusted": ql.DeltaVolQuote.PaFwd,
}
ATMS = {
    "straddle": ql.DeltaVolQuote.AtmDeltaNeutral,
    "forward": ql.DeltaVolQuote.AtmFwd,
    "spot": ql.DeltaVolQuote.AtmSpot,
}


def calculator(side, delta, volatility):
    return ql.BlackDeltaCalculator(
        side, DELTAS[delta], 1.16, np.exp(-0.08), np.exp(-0.03), volatility * 2**0.5
    )


@pytest.mark.parametrize("seed", range(12))
def test_a_models_own_smile_gives_the_model_back(seed):
    rng = np.random.default_rng(seed)
    maturity, sigma = log_uniform(rng, 1 / 365, 10), log_uniform(rng, 0.02, 0.6)
    shape = dict(sigma=sigma, rho=rng.uniform(-0.9, 0.3), gamma=np.sqrt(maturity) * rng.uniform(0.1, 1.5))
    strikes = 1.16 * np.exp(0.025 * maturity + sigma * np.sqrt(maturity) * np.linspace(-1.5, 1.5, 3 + seed))
    puts = feh.Vanilla("put", strike=strikes, maturity=maturity)
    smile = feh.implied_volatility(feh.FastExcursionHeston(**MARKET, **shape), puts).value
    (fit,) = feh.calibrate(
        [feh.StrikeQuotes(maturity=maturity, **MARKET, strikes=strikes, volatilities=smile)]
    )
    assert {name: getattr(fit.model, name) for name in shape} == pytest.approx(shape, abs=1e-6)


@pytest.mark.parametrize("delta", DELTAS)
@pytest.mark.parametrize("atm", ATMS)
def test_conventions_give_quantlibs_strikes(delta, atm):
    (fit,) = feh.calibrate([SMILE], delta=delta, atm=atm)
    assert fit.volatilities == pytest.approx([0.12, 0.11, 0.108]) and abs(fit.residuals).max() < 1e-9
    expected = [
        calculator(ql.Option.Put, delta, 0.12).strikeFromDelta(-0.25),
        calculator(ql.Option.Call, delta, 0.11).atmStrike(ATMS[atm]),
        calculator(ql.Option.Call, delta, 0.108).strikeFromDelta(0.25),
    ]
    assert fit.strikes == pytest.approx(expected, rel=1e-8)


def test_a_market_butterfly_reprices_the_brokers_strangle():
    (fit,) = feh.calibrate([SMILE], butterfly="market")
    legs = [
        feh.Vanilla(name, strike=calculator(side, "spot", 0.114).strikeFromDelta(side / 4), maturity=2)
        for name, side in (("put", ql.Option.Put), ("call", ql.Option.Call))
    ]
    flat = feh.FastExcursionHeston(**MARKET, sigma=0.114, rho=0, gamma=0)
    fitted, quoted = (sum(feh.price(model, leg).value for leg in legs) for model in (fit.model, flat))
    assert fitted == pytest.approx(quoted, rel=1e-6) and fit.volatilities[2] - fit.volatilities[
        0
    ] == pytest.approx(-0.012)


def test_a_flat_smile_is_black_scholes_and_a_frown_warns():
    flat, frown = (feh.FxQuotes(maturity=1, **MARKET, atm=0.1, rr25=0, bf25=bf) for bf in (0, -0.02))
    assert feh.calibrate([flat])[0].model.gamma == 0
    with pytest.warns(rcs.AccuracyWarning, match="at maturity 1 the best fit misses a quote by 1.3"):
        feh.calibrate([frown])
