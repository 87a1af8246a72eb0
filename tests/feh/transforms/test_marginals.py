"""The law of the close."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import feh
from tests.feh.pricing import oracles
from tests.markets import EURUSD

FEH = feh.FastExcursionHeston(**EURUSD)
CASES = [{}, {"gamma": 1e-8}, {"gamma": 0}, {"gamma": 3}, {"rho": 1}, {"rho": -1}]


@pytest.mark.parametrize("changes", CASES, ids=str)
def test_the_cdf_is_monotone_and_reaches_zero_and_one(changes):
    reach = np.geomspace(1e-4, 600, 200)
    found = replace(FEH, **changes).cdf(1.16 * np.exp(np.r_[-reach[::-1], reach]), 0.08).value
    assert np.all(np.diff(found) >= 0) and found[0] < 1e-300 and found[-1] == 1


@pytest.mark.parametrize("changes", CASES, ids=str)
def test_quantiles_invert_the_cdf(changes):
    model, levels = replace(FEH, **changes), np.array([1e-12, 0.01, 0.5, 0.999])
    assert model.cdf(model.quantile(levels, 0.08).value, 0.08).value == pytest.approx(levels, rel=1e-8)


def test_the_close_is_scipys_normal_inverse_gaussian():
    alpha, beta, delta, mu = FEH.to_nig()
    law = stats.norminvgauss(alpha * delta / 4, beta * delta / 4, (0.03 + mu) / 4, delta / 4)
    prices = np.array([1.05, 1.16, 1.25])
    assert FEH.density(prices, 0.25).value == pytest.approx(
        law.pdf(np.log(prices / 1.16)) / prices, rel=1e-11
    )
    assert FEH.cdf(prices, 0.25).value == pytest.approx(law.cdf(np.log(prices / 1.16)), abs=1e-8)


@pytest.mark.parametrize("changes", [{}, dict(sigma=1.5, rho=0.8, gamma=2)])
def test_nig_parameters_go_there_and_back(changes):
    model = replace(FEH, **changes)
    back = feh.FastExcursionHeston.from_nig(spot=1.16, r=0.05, q=0.02, **model.to_nig()._asdict())
    assert (back.sigma, back.rho, back.gamma) == pytest.approx((model.sigma, model.rho, model.gamma))


def test_the_articles_nig_parameters():
    assert f"{FEH.from_nig(spot=1, r=0, q=0, alpha=40, beta=6, delta=11).sigma:.4f}" == "0.5345"


@pytest.mark.parametrize("reversion", [1e-3, 1, 1e3])
def test_hestons_characteristic_function_solves_its_riccati_equations(reversion):
    model = feh.Heston(**EURUSD | dict(q=0.05, rho=-0.7, gamma=1), reversion=reversion, v0=2)
    for u in 0.1, 10, 60:
        expected = np.exp(oracles.heston_exponent(model, 1j * u, 0.5))
        assert model.characteristic_function(u, 0.5) == pytest.approx(expected, abs=1e-10)


def test_hestons_characteristic_function_tends_to_the_limit_like_one_over_reversion():
    u, speeds = np.geomspace(0.1, 500, 30), np.array([1e4, 1e6, 1e8])
    limit = FEH.characteristic_function(u, 0.08)
    gaps = [
        abs(feh.Heston(**EURUSD, reversion=a).characteristic_function(u, 0.08) - limit).max() for a in speeds
    ]
    assert gaps * speeds == pytest.approx(gaps[0] * speeds[0], rel=1e-2)


def test_a_close_without_randomness_is_a_point():
    still, forward = replace(FEH, sigma=0), 1.16 * np.exp(0.03)
    assert still.cdf(forward * np.array([0.999, 1.001]), 1).value.tolist() == [0, 1]
    assert still.quantile(0.3, 1).value == pytest.approx(forward)
    assert FEH.cdf([1.159, 1.16], 0).value.tolist() == [0, 1] and replace(FEH, spot=0).cdf(0, 1).value == 1
