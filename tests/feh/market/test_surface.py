"""One model for a whole surface."""

import dataclasses
import math

import numpy as np
import pytest
from scipy import integrate, optimize, special

import feh
import rcs
from feh._market.surface import MAX_SURFACE_SMILES
from tests.feh.cli.running import QUOTES

ENDS = [0.1, 0.5, 2.0]
PIECES = dict(
    r=[0.05, 0.03, 0.02],
    q=[0.01, 0.04, -0.01],
    sigma=[0.2, 0.12, 0.16],
    rho=[-0.6, 0.2, -0.3],
    gamma=[0.3, 0.6, 1.2],
)

pytestmark = pytest.mark.filterwarnings("error")


def volatility_by_lewis(k, count):
    """The Black volatility at log(strike/forward) = k after `count` of `PIECES`, by Lewis's integral."""
    lengths = np.diff([0, *ENDS[:count]])
    sigma, rho, gamma = (np.array(PIECES[name][:count]) for name in ("sigma", "rho", "gamma"))

    def integrand(u):
        s = 0.5 + 1j * u
        drift = 1 - sigma * rho * gamma * s
        cumulant = lengths @ ((drift - np.sqrt(drift**2 - (sigma * gamma) ** 2 * (s**2 - s))) / gamma**2)
        return np.exp(cumulant + (1 - s) * k).real / (u**2 + 0.25)

    call = 1 - integrate.quad(integrand, 0, np.inf, epsabs=1e-13, epsrel=1e-12, limit=500)[0] / math.pi

    def excess(deviation):
        d1 = -k / deviation + deviation / 2
        return special.ndtr(d1) - math.exp(k) * special.ndtr(d1 - deviation) - call

    return optimize.brentq(excess, 1e-3, 2, xtol=1e-14) / math.sqrt(ENDS[count - 1])


def smile_of_pieces(count):
    maturity = ENDS[count - 1]
    r, q = (np.diff([0, *ENDS[:count]]) @ PIECES[name][:count] / maturity for name in "rq")
    k = 0.15 * math.sqrt(maturity) * np.array([-1.5, -0.5, 0.3, 1.2])
    strikes = 100 * np.exp((r - q) * maturity + k)
    volatilities = [volatility_by_lewis(each, count) for each in k]
    return feh.StrikeQuotes(maturity=maturity, spot=100, r=r, q=q, strikes=strikes, volatilities=volatilities)


def fx(maturity, atm, **changes):
    terms = dict(spot=100, r=0, q=0, rr25=-0.01, bf25=0.003) | changes
    return feh.FxQuotes(maturity=maturity, atm=atm, **terms)


def test_a_piecewise_models_own_smiles_give_it_back_in_any_order():
    fit = feh.calibrate_surface(smile_of_pieces(count) for count in (2, 3, 1))
    for name, values in PIECES.items():
        assert getattr(fit.model, name).ends == pytest.approx(ENDS)
        assert getattr(fit.model, name).values == pytest.approx(values, abs=1e-6)
    assert [abs(residuals).max() < 1e-8 for residuals in fit.residuals] == [True] * 3


@pytest.mark.parametrize("conventions", [{}, dict(delta="spot-adjusted", butterfly="market")], ids=str)
def test_a_surface_fits_five_quotes_a_maturity_to_three_basis_points(conventions):
    quotes = feh.read_quotes(QUOTES)
    surface = feh.calibrate_surface(quotes, **conventions)
    separate = feh.calibrate(quotes, **conventions)
    assert np.abs(surface.residuals).max() < 3e-4
    for smile, fit in zip(surface.smiles, separate, strict=True):
        assert smile.strikes == pytest.approx(fit.strikes, rel=1e-4)
        calls = feh.Vanilla("call", strike=smile.strikes, maturity=smile.maturity)
        fitted = feh.implied_volatility(surface.model, calls).value
        assert smile.residuals == pytest.approx(fitted - smile.volatilities, abs=1e-8)


def test_a_calendar_arbitrage_gets_the_nearest_piece_and_later_smiles_are_still_met():
    with pytest.warns(rcs.AccuracyWarning, match="at maturity 2Y .* which is a calendar arbitrage") as caught:
        fit = feh.calibrate_surface([fx(1, 0.2), fx(2, 0.1, tenor="2Y"), fx(4, 0.2)])
    assert [warning.filename for warning in caught] == [__file__]
    assert fit.model.sigma.values[1] < 0.002
    assert fit.residuals[1] == pytest.approx(0.2 / math.sqrt(2) - 0.1, abs=0.01)
    assert abs(fit.residuals[2]).max() < 1e-8


def test_a_smile_that_flattens_too_fast_names_its_maturity():
    with pytest.warns(rcs.AccuracyWarning, match="at maturity 1.1 the best fit misses"):
        feh.calibrate_surface([fx(1, 0.1, bf25=0.008), fx(1.1, 0.11, bf25=0)])


def test_each_forward_is_kept_where_the_spots_differ():
    quotes = [fx(1, 0.1, r=0.02), fx(3, 0.1, spot=100.1, r=0.03, q=0.01)]
    model = feh.calibrate_surface(quotes).model
    carries = np.subtract(model.r.values, model.q.values) * [1, 2]
    assert model.spot * np.exp(carries.cumsum()) == pytest.approx([smile.forward for smile in quotes])


def test_bad_arguments_are_named():
    smile = fx(1, 0.1)
    with pytest.raises(ValueError, match="no time passes from maturity 1 to maturity 12M"):
        feh.calibrate_surface([smile, dataclasses.replace(smile, tenor="12M")])
    with pytest.raises(ValueError, match="the forward rate r from maturity 1 to maturity 1.0001 must"):
        feh.calibrate_surface([smile, fx(1.0001, 0.1, r=0.1)])
    with pytest.raises(ValueError, match="the number of smiles in quotes"):
        feh.calibrate_surface([smile] * (MAX_SURFACE_SMILES + 1))
