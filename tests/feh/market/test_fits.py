"""A fit to each smile, and the warnings that come with a doubtful one."""

import warnings

import numpy as np
import pytest

import feh
import rcs
from feh._market.fits import MAX_SMILES
from feh._market.smile import Shape, smile
from tests.markets import log_uniform

MARKET = dict(spot=1.16, r=0.04, q=0.015)
FLAT = feh.FxQuotes(maturity=1, **MARKET, atm=0.1, rr25=0, bf25=0)

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("seed", range(12))
def test_a_models_own_smile_gives_the_model_back(seed):
    rng = np.random.default_rng(seed)
    maturity = log_uniform(rng, 1 / 365, 10)
    sigma = log_uniform(rng, 0.02, 0.6)
    shape = dict(sigma=sigma, rho=rng.uniform(-0.9, 0.3), gamma=np.sqrt(maturity) * rng.uniform(0.1, 1.5))
    strikes = 1.16 * np.exp(0.025 * maturity + sigma * np.sqrt(maturity) * np.linspace(-1.5, 1.5, 3 + seed))
    puts = feh.Vanilla("put", strike=strikes, maturity=maturity)
    quoted = feh.implied_volatility(feh.FastExcursionHeston(**MARKET, **shape), puts).value
    quotes = feh.StrikeQuotes(maturity=maturity, **MARKET, strikes=strikes, volatilities=quoted)
    (fit,) = feh.calibrate([quotes])
    assert {name: getattr(fit.model, name) for name in shape} == pytest.approx(shape, abs=1e-6)


@pytest.mark.parametrize(
    "shape",
    [Shape(0.1, 0, 0), Shape(0.002, 0.3, 1), Shape(0.3, -1, 0.4), Shape(0.5, 0.9, 2), Shape(3, -0.8, 60)],
    ids=str,
)
def test_the_quick_smile_is_the_models_implied_volatility(shape):
    k = min(shape.deviation, 0.5) * np.array([-3, -1, 0, 0.5, 1.5])
    model = feh.FastExcursionHeston(spot=1, r=0, q=0, **shape.parameters(1)._asdict())
    expected = feh.implied_volatility(model, feh.Vanilla("call", strike=np.exp(k), maturity=1), tol=1e-9)
    assert smile([shape], k).deviations == pytest.approx(expected.value, abs=1e-8)


def test_the_smiles_derivatives_are_its_differences():
    def moved(step):
        last = Shape(0.2 * np.exp(step[0]), -0.4 + step[1], 1.1 * np.exp(step[2]))
        return smile([Shape(0.1, 0.2, 0.7), last], np.array([-0.5, 0, 0.3]))

    differences = [(moved(step).deviations - moved(-step).deviations) / 2e-5 for step in 1e-5 * np.eye(3)]
    assert moved(np.zeros(3)).jacobian == pytest.approx(np.transpose(differences), abs=1e-8)


def test_a_residual_is_the_models_volatility_less_the_quote():
    quotes = feh.FxQuotes(maturity=1, **MARKET, atm=0.1, rr25=0.01, bf25=0.003, rr10=0.022, bf10=0.007)
    (fit,) = feh.calibrate(quotes)
    fitted = feh.implied_volatility(fit.model, feh.Vanilla("call", strike=fit.strikes, maturity=1)).value
    assert abs(fit.residuals).max() > 3e-4
    assert fit.residuals == pytest.approx(fitted - fit.volatilities, abs=1e-8)


@pytest.mark.parametrize("butterfly", ["smile", "market"])
def test_a_flat_smile_is_black_scholes(butterfly):
    (fit,) = feh.calibrate([FLAT], butterfly=butterfly)
    assert (fit.model.sigma, fit.model.rho, fit.model.gamma) == pytest.approx((0.1, 0, 0), abs=1e-12)


@pytest.mark.parametrize(
    ("quotes", "conventions", "cause"),
    [
        (
            dict(maturity=1, **MARKET, atm=0.1, rr25=0, bf25=-0.02),
            {},
            "at maturity 1 the best fit misses a quote by 1.3.* since the smile has .* curvature",
        ),
        (
            dict(maturity=1, tenor="1Y", **MARKET, atm=0.1, rr25=-0.02, bf25=-0.002),
            {},
            "at maturity 1Y .* too little curvature, and rho stops at -1",
        ),
        (
            dict(maturity=10, spot=110, r=0.01, q=0.04, atm=0.12, rr25=-0.04, bf25=0.005),
            {},
            "at maturity 10 .* the fit runs away, to sigma = .* barrier prices from it mean little",
        ),
        (
            dict(maturity=25, spot=110, r=0.015, q=0.04, atm=0.15, rr25=-0.05, bf25=0.005),
            {},
            "at maturity 25 the strikes from the put to the call are 134.3, 78, 53.71, which do not rise",
        ),
        (
            dict(maturity=20, spot=100, r=0, q=0, atm=0.18, rr25=-0.09, bf25=-0.013),
            dict(delta="forward-adjusted", butterfly="market"),
            "at maturity 20 .* gamma stops at its bound; the fit runs away",
        ),
    ],
    ids=["frown", "skew", "runaway", "crossed", "strangle"],
)
def test_a_doubtful_fit_warns_the_caller_once_with_its_cause(quotes, conventions, cause):
    with pytest.warns(rcs.AccuracyWarning, match=cause) as caught:
        feh.calibrate([feh.FxQuotes(**quotes)], **conventions)
    assert [warning.filename for warning in caught] == [__file__]


def test_a_wider_tolerance_lets_a_miss_pass():
    (fit,) = feh.calibrate([feh.FxQuotes(maturity=1, **MARKET, atm=0.1, rr25=0, bf25=-0.02)], tol=0.02)
    assert abs(fit.residuals).max() == pytest.approx(0.04 / 3, abs=1e-4)  # as the best flat smile does


@pytest.mark.parametrize("seed", range(40))
def test_wild_quotes_are_fitted_or_refused_and_never_missed_in_silence(seed):
    rng = np.random.default_rng(seed)
    atm = log_uniform(rng, 0.005, 1.5)
    spreads = dict(rr25=atm * rng.uniform(-0.7, 0.7), bf25=atm * rng.uniform(-0.1, 0.4))
    quotes = feh.FxQuotes(maturity=log_uniform(rng, 1 / 365, 30), **MARKET, atm=atm, **spreads)
    conventions = dict(
        delta=["spot", "forward-adjusted"][seed % 2], butterfly=["smile", "market"][seed % 5 == 0]
    )
    with warnings.catch_warnings(record=True, action="always", category=rcs.AccuracyWarning) as caught:
        try:
            (fit,) = feh.calibrate([quotes], **conventions)
        except ValueError as error:
            assert str(error).startswith("at maturity")
            return
    assert np.isfinite(fit.residuals).all()
    assert fit.model.sigma * fit.model.rho * fit.model.gamma <= 1 + 1e-12
    assert caught or abs(fit.residuals).max() <= 0.005


def by_strike(strikes, volatilities):
    return feh.StrikeQuotes(maturity=1, **MARKET, strikes=strikes, volatilities=volatilities)


@pytest.mark.parametrize(
    ("call", "kind", "message"),
    [
        (lambda: feh.calibrate("quotes.csv"), TypeError, "quotes must be a list of FxQuotes.* 'quotes.csv'"),
        (lambda: feh.calibrate([]), ValueError, "the number of smiles in quotes .* got 0"),
        (lambda: feh.calibrate([FLAT] * (MAX_SMILES + 1)), ValueError, "the number of smiles in quotes"),
        (lambda: feh.calibrate([by_strike([1, 2, 90], [0.1] * 3)]), ValueError, "within 30 standard dev"),
        (lambda: by_strike([1, 2, 3], [0.1, 0.1]), ValueError, r"one length, got shapes \(3,\) and \(2,\)"),
        (lambda: by_strike([1, 2, 2], [0.1] * 3), ValueError, "strikes must hold 3 different values"),
        (lambda: feh.FxQuotes(maturity=1, **MARKET, atm=0.1), TypeError, "needs rr25 and bf25, or rr10"),
        (
            lambda: feh.FxQuotes(maturity=1, **MARKET, atm=0.1, rr10=0),
            ValueError,
            "rr10 and bf10 go together",
        ),
        (
            lambda: feh.DeltaQuotes(maturity=1, **MARKET, deltas=[10, 25, 50], volatilities=[0.1] * 3),
            ValueError,
            "deltas must .* got 10",
        ),
    ],
)
def test_bad_arguments_are_named(call, kind, message):
    with pytest.raises(kind, match=message):
        call()
