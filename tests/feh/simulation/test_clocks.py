"""The built-in clocks, and a user's own."""

import numpy as np
import pytest

import feh
from tests.markets import agree

MARKET = dict(spot=100, r=0.05, q=0.01, sigma=0.2)
REGION = feh.below(95, 0.5)
CLOCKS = [
    feh.InverseGaussian(gamma=0.4),
    feh.Gamma(nu=0.2),
    feh.Stable(alpha=0.7),
    feh.TemperedStable(alpha=0.4, nu=0.1),
]
EXTREME_CLOCKS = [
    feh.InverseGaussian(gamma=50),
    feh.InverseGaussian(gamma=1e-8),
    feh.Stable(alpha=0.2),
    feh.Stable(alpha=0.95),
    feh.TemperedStable(alpha=0.1, nu=1e-3),
    feh.TemperedStable(alpha=0.9, nu=5),
]


class Exponent(feh.Clock):
    """Steady at half speed, with twenty exponential jumps a year."""

    def laplace_exponent(self, lam):
        return lam / 2 + 20 * lam / (40 + lam)


class Sampler(feh.Clock):
    def increments(self, dt, size, rng):
        return dt / 2 + rng.gamma(rng.poisson(20 * dt, size), 1 / 40)


class Both(Exponent, Sampler):
    pass


@pytest.mark.parametrize("clock", [*CLOCKS, *EXTREME_CLOCKS], ids=repr)
@pytest.mark.parametrize("dt", [0.01, 2])
def test_increments_have_the_laplace_transform(clock, dt):
    draws = clock.increments(dt, 40_000, np.random.default_rng(0))
    lam = np.array([0.3, 1, 3]) / np.median(draws)
    values = np.exp(-lam[:, None] * draws)
    miss = abs(values.mean(axis=1) - np.exp(-dt * clock.laplace_exponent(lam)))
    assert np.all(miss <= 4 * values.std(axis=1) / 200 + 1e-14)


@pytest.mark.parametrize("clock", [*CLOCKS, Both()], ids=repr)
@pytest.mark.parametrize("excursions", [True, False])
def test_solver_and_simulation_agree_with_carry(clock, excursions):
    model = feh.Subordinated(**MARKET, clock=clock, excursions=excursions)
    for region in REGION, feh.above(106, 0.5):
        solved = model.capacity(region, tol=1e-4)
        simulated = model.capacity(region, method="simulation", n=20_000, rng=0)
        assert solved.error <= 1e-4 and abs(solved.value - simulated.value) <= 1.5 * simulated.error < 0.03


def test_an_exponent_alone_gives_prices_and_a_sampler_alone_gives_simulation():
    analytic, sampled = (feh.Subordinated(**MARKET, clock=clock) for clock in (Exponent(), Sampler()))
    simulated = sampled.capacity(REGION, n=20_000, rng=0)
    assert simulated.method == "simulation" and agree(simulated, analytic.capacity(REGION, tol=1e-4))
    with pytest.raises(NotImplementedError, match="Exponent has no sampler"):
        analytic.sample(1)
    with pytest.raises(NotImplementedError, match="Sampler has no Laplace exponent"):
        sampled.cdf(100, 1)


def test_a_clock_alone_can_move_the_price():
    model = feh.Subordinated(**MARKET | {"sigma": 0}, clock=feh.Gamma(nu=0.05), theta=-0.3)
    for region in feh.below(97, 0.5), feh.above(104, 0.5):
        assert agree(
            model.capacity(region, tol=1e-3), model.capacity(region, method="simulation", n=5000, rng=0)
        )


def test_the_tail_rate_of_a_users_clock_is_found():
    assert Exponent().tail_rate == pytest.approx(40, rel=1e-9)


@pytest.mark.parametrize("clock", [feh.Gamma(nu=0.2), Both()], ids=repr)
def test_any_theta_leaves_a_martingale(clock):
    close = feh.Subordinated(**MARKET, clock=clock, theta=-0.3).sample_ohlc(1, n=50_000, steps=2, rng=0).close
    assert abs(close.mean() - 100 * np.exp(0.04)) <= 3 * close.std() / np.sqrt(len(close))


@pytest.mark.parametrize(("clock", "bound"), [(feh.Gamma(nu=4), "0.25"), (feh.Stable(alpha=0.5), "0")])
def test_a_missing_martingale_drift_gives_the_inequality(clock, bound):
    with pytest.raises(ValueError, match=rf"needs theta \+ sigma²/2 < {bound}, got 0.32"):
        feh.Subordinated(**MARKET, clock=clock, theta=0.3)


@pytest.mark.parametrize("clock", EXTREME_CLOCKS, ids=repr)
@pytest.mark.parametrize("excursions", [True, False])
def test_extreme_clocks_take_the_steps_asked_for(clock, excursions):
    model = feh.Subordinated(**MARKET, clock=clock, excursions=excursions)
    path, bars = model.sample(1, steps=2000, rng=0), model.sample_ohlc(1, n=1000, rng=0)
    assert len(path.x) == 2001 and path.y[-1] == 1 and np.isfinite(path.z).all()
    assert np.all((bars.low <= bars.close) & (bars.close <= bars.high) & (bars.high < np.inf))
