"""The classical Heston model, against the solver and against its limit."""

import numpy as np
import pytest
from scipy import optimize

import feh
from feh._laws.samplers import ode
from tests.feh.simulation.common import FEH, FRH, assert_covers, simulated
from tests.markets import EURUSD

MATURITY = 30 / 360
REGION = feh.below(1.15, MATURITY)


@pytest.mark.parametrize("reversion", [1, 30, 1000])
def test_simulated_touches_agree_with_the_solver(reversion):
    model = feh.Heston(**EURUSD, reversion=reversion)
    assert_covers(
        model.capacity(REGION, **simulated(6000)), model.capacity(REGION, method="solver", tol=1e-4), 0.025
    )


def test_simulated_touches_approach_feh_and_not_frh():
    found = feh.Heston(**EURUSD, reversion=1e7).capacity(REGION, **simulated(4000, steps=32))
    assert_covers(found, FEH.capacity(REGION), 0.025)
    assert found.value > FRH.capacity(REGION).value + 4 * found.error


@pytest.mark.parametrize("theta", [1e-8, 0])
def test_a_long_run_variance_may_be_as_small_as_zero(theta):
    classical = dict(v0=0.04, kappa=1, theta=theta, vol_of_vol=0.3, rho=-0.5)
    model = feh.Heston.from_classical(spot=100, r=0.05, q=0, **classical)
    call = feh.Vanilla("call", strike=100, maturity=1)
    assert feh.price(model, call).value == pytest.approx(8.729671, abs=2e-6)
    assert_covers(feh.price(model, call, **simulated(10_000)), 8.729671, 0.7)


def test_classical_parameters_are_refused_in_their_own_terms():
    with pytest.raises(ValueError, match="theta must be at least 0, got -0.01"):
        feh.Heston.from_classical(spot=1, r=0, q=0, v0=0.04, kappa=1, theta=-0.01, vol_of_vol=0.3, rho=0)


def test_classical_parameters_give_the_same_vanilla_by_simulation_and_by_fourier():
    classical = dict(v0=0.09, kappa=1.5, theta=0.04, vol_of_vol=0.6, rho=-0.7)
    model = feh.Heston.from_classical(spot=100, r=0.03, q=0, **classical)
    put = feh.Vanilla("put", strike=90, maturity=2)
    assert (model.sigma, model.reversion, model.gamma, model.v0) == pytest.approx((0.2, 1.5, 2, 2.25))
    assert_covers(feh.price(model, put, **simulated(20_000)), feh.price(model, put), 0.5)


def test_paths_of_the_random_ode_have_the_marginal_law():
    model = feh.Heston(**EURUSD | {"rho": -0.7, "gamma": 1}, reversion=10, v0=2)
    closes = np.array([model.sample(0.25, steps=256, rng=seed).close for seed in range(300)])
    levels = np.array([0.1, 0.5, 0.9])
    shares = np.mean(closes[:, None] <= model.quantile(levels, 0.25).value, axis=0)
    assert np.all(abs(shares - levels) <= 3 * np.sqrt(levels * (1 - levels) / 300))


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
