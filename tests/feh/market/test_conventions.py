"""The conventions of FX quotes, checked with QuantLib's delta calculator."""

import math

import numpy as np
import pytest
import QuantLib as ql
from scipy import optimize, special

import feh
from feh._market.conventions import Conventions
from feh._market.quotes import Quotes

MARKET = dict(spot=1.16, r=0.04, q=0.015)
SMILE = feh.FxQuotes(maturity=2, **MARKET, atm=0.11, rr25=-0.012, bf25=0.004, rr10=-0.024, bf10=0.014)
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


def calculator(side, convention, volatility):
    discounts = math.exp(-0.08), math.exp(-0.03)
    return ql.BlackDeltaCalculator(side, DELTAS[convention], 1.16, *discounts, volatility * math.sqrt(2))


def quantlib_strike(delta, convention, volatility):
    side = ql.Option.Call if delta > 0 else ql.Option.Put
    return calculator(side, convention, volatility).strikeFromDelta(delta)


def strike(convention, delta, volatility, q=0.0):
    """log(strike/forward) at one year."""
    quotes = Quotes(maturity=1, spot=1, r=0, q=q)
    return Conventions(convention, "straddle", "smile").strike(quotes, delta, volatility)


def adjusted_call_delta(k, volatility):
    return math.exp(k) * special.ndtr(-k / volatility - volatility / 2)


@pytest.mark.parametrize("delta", DELTAS)
@pytest.mark.parametrize("atm", ATMS)
def test_conventions_give_quantlibs_strikes(delta, atm):
    (fit,) = feh.calibrate([SMILE], delta=delta, atm=atm)
    assert fit.volatilities == pytest.approx([0.136, 0.12, 0.11, 0.108, 0.112])
    expected = [
        quantlib_strike(-0.10, delta, 0.136),
        quantlib_strike(-0.25, delta, 0.12),
        calculator(ql.Option.Call, delta, 0.11).atmStrike(ATMS[atm]),
        quantlib_strike(0.25, delta, 0.108),
        quantlib_strike(0.10, delta, 0.112),
    ]
    assert fit.strikes == pytest.approx(expected, rel=1e-8)


def test_quotes_by_delta_are_the_same_smile_in_any_order():
    by_delta = feh.DeltaQuotes(
        maturity=2,
        **MARKET,
        deltas=[0.1, -0.25, 0.5, -0.1, 0.25],
        volatilities=[0.112, 0.12, 0.11, 0.136, 0.108],
    )
    one, other = feh.calibrate([by_delta, SMILE])
    assert one.strikes == pytest.approx(other.strikes, rel=1e-12)
    assert one.model.gamma == pytest.approx(other.model.gamma)


@pytest.mark.parametrize("volatility", [0.02, 0.5, 1.5, 4])
def test_an_adjusted_call_delta_is_met_above_its_peak_and_refused_beyond_it(volatility):
    peak = optimize.minimize_scalar(
        lambda k: -adjusted_call_delta(k, volatility), bracket=(-volatility, 0), tol=1e-12
    )
    k = strike("forward-adjusted", -peak.fun * (1 - 1e-6), volatility)
    assert k > peak.x
    assert adjusted_call_delta(k, volatility) == pytest.approx(-peak.fun * (1 - 1e-6), rel=1e-12)
    with pytest.raises(ValueError, match="no strike has a forward-adjusted delta of 0.* at a volatility of"):
        strike("forward-adjusted", -peak.fun * (1 + 1e-6), volatility)


@pytest.mark.parametrize("volatility", [0.02, 4])
@pytest.mark.parametrize("q", [0, 1.2, 2])
def test_an_adjusted_put_has_every_delta(volatility, q):
    """At q = 2 its forward delta is beyond -1, where a plain delta has no strike."""
    k = strike("spot-adjusted", -0.25, volatility, q)
    assert math.exp(k - q) * special.ndtr(k / volatility + volatility / 2) == pytest.approx(0.25, rel=1e-11)


@pytest.mark.parametrize(("convention", "delta"), [("spot", 0.25), ("spot", -0.25), ("spot-adjusted", 0.25)])
@pytest.mark.parametrize("discount", [0.25, 0.2])
def test_a_spot_delta_cannot_reach_the_foreign_discount_factor(convention, delta, discount):
    with pytest.raises(ValueError, match=f"no strike has a {convention} delta of {delta}"):
        strike(convention, delta, 0.1, q=-math.log(discount))


@pytest.mark.parametrize("volatility", [0, -0.1])
def test_a_volatility_that_is_not_positive_has_no_strike(volatility):
    with pytest.raises(ValueError, match=f"at a volatility of {volatility}: check the quotes"):
        strike("forward", 0.25, volatility)


@pytest.mark.parametrize("name", ["delta", "atm", "butterfly"])
def test_an_unknown_convention_is_refused(name):
    with pytest.raises(ValueError, match=f"{name} must be .* got 'fwd'"):
        feh.calibrate([SMILE], **{name: "fwd"})


@pytest.mark.parametrize("wings", [{0.25: "25"}, {0.1: "10"}, {0.25: "25", 0.1: "10"}], ids=str)
def test_a_market_butterfly_reprices_the_brokers_strangle(wings):
    spreads = {kind + name: getattr(SMILE, kind + name) for kind in ("rr", "bf") for name in wings.values()}
    smile = feh.FxQuotes(maturity=2, **MARKET, atm=0.11, **spreads)
    (fit,) = feh.calibrate([smile], delta="forward-adjusted", butterfly="market")
    for place, (delta, name) in enumerate(wings.items(), 1):
        put = len(wings) - place
        call = len(wings) + place
        volatility = 0.11 + spreads[f"bf{name}"]
        strikes = [quantlib_strike(side, "forward-adjusted", volatility) for side in (-delta, delta)]
        legs = feh.Vanilla("call", strike=strikes, maturity=2)
        missed = np.mean(fit.residuals[[put, call]])
        flat = feh.FastExcursionHeston(**MARKET, sigma=volatility + missed, rho=0, gamma=0)
        assert feh.price(fit.model, legs).value.sum() == pytest.approx(feh.price(flat, legs).value.sum())
        assert fit.volatilities[call] - fit.volatilities[put] == pytest.approx(spreads[f"rr{name}"])
        assert abs(missed) < (1e-9 if len(wings) == 1 else 5e-4)
