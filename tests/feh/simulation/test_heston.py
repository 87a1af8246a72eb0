"""The classical Heston model, against QuantLib and against its limit."""

import numpy as np
import pytest
from scipy import optimize

import feh
from feh._laws.samplers import ode
from tests.markets import EURUSD, agree
from tests.quantlib import heston_touch

MATURITY = 30 / 360
REGION = feh.below(1.15, MATURITY)


@pytest.mark.parametrize("reversion", [1, 10, 100, 1000])
def test_touches_agree_with_finite_differences(reversion):
    model = feh.Heston(**EURUSD, reversion=reversion)
    found = model.capacity(REGION, n=30_000, rng=0)
    assert abs(found.value - heston_touch(model, 1.15, days=30, grid=(100, 150, 75))) <= found.error < 0.015


def test_touches_approach_feh_and_not_frh():
    found = feh.Heston(**EURUSD, reversion=1e7).capacity(REGION, n=30_000, rng=0)
    assert agree(found, feh.FastExcursionHeston(**EURUSD).capacity(REGION))
    assert found.value > feh.FastReversionHeston(**EURUSD).capacity(REGION).value + 5 * found.error


def test_classical_parameters_give_the_same_vanilla_by_simulation_and_by_fourier():
    classical = dict(v0=0.09, kappa=1.5, theta=0.04, vol_of_vol=0.6, rho=-0.7)
    model, put = (
        feh.Heston.from_classical(spot=100, r=0.03, q=0, **classical),
        feh.Vanilla("put", strike=90, maturity=2),
    )
    assert (model.sigma, model.reversion, model.gamma, model.v0) == pytest.approx((0.2, 1.5, 2, 2.25))
    assert agree(feh.price(model, put), feh.price(model, put, method="simulation", n=30_000, rng=0))


def test_paths_of_the_random_ode_have_the_marginal_law():
    model = feh.Heston(**EURUSD | {"rho": -0.7, "gamma": 1}, reversion=10, v0=2)
    closes = np.array([model.sample(0.25, steps=256, rng=seed).close for seed in range(600)])
    levels = np.array([0.1, 0.5, 0.9])
    shares = np.mean(closes[:, None] <= model.quantile(levels, 0.25).value, axis=0)
    assert np.all(abs(shares - levels) <= 3 * np.sqrt(levels * (1 - levels) / 600))


@pytest.mark.parametrize("reversion", [1e-2, 30, 1e6])
def test_the_implicit_step_solves_its_equation(reversion):
    dx = np.full(300, 1e-3)
    b = np.cumsum(dx - 0.2 * np.sqrt(dx) * np.random.default_rng(0).standard_normal(300))
    expected = [0.0]
    for level in b:
        last = expected[-1]

        def equation(y, last=last, level=level):
            return (y - last) * (1 + reversion * (y - level)) - 1e-3

        expected.append(optimize.brentq(equation, max(last, level - 1 / reversion), 10, xtol=1e-15))
    assert ode.implicit(0, b, dx, 1, reversion) == pytest.approx(expected[1:], abs=1e-12)


def test_the_explicit_step_meets_the_implicit_one_on_a_fine_grid():
    model = feh.Heston(**EURUSD, reversion=10)
    implicit, explicit = (
        model.sample(0.25, steps=2**15, rng=0, scheme=name) for name in ("implicit", "explicit")
    )
    assert 0 < abs(implicit.y[:30_000] - explicit.y[:30_000]).max() < 1e-4
    with pytest.raises(ValueError, match="floor must be left out unless scheme='explicit', got 0.1"):
        model.sample(1, floor=0.1)
