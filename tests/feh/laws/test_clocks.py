"""The built-in clocks, and a user's own."""

import numpy as np
import pytest

import feh
from tests.feh.simulation.common import assert_covers, simulated

MARKET = dict(spot=100, r=0.05, q=0.01, sigma=0.2)
REGION = feh.below(95, 0.5)
CLOCKS = [
    feh.InverseGaussian(gamma=0.4),
    feh.Gamma(nu=0.2),
    feh.Stable(alpha=0.7),
    feh.TemperedStable(alpha=0.4, nu=0.1),
    feh.CompoundPoisson(rate=20, size=0.05, shape=3),
    feh.Drift(speed=0.3) + feh.CompoundPoisson(rate=5, size=0.1, shape=np.inf),
    feh.Gamma(nu=0.2) + feh.InverseGaussian(gamma=0.4),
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
    draws = clock.increments(dt, 10_000, np.random.default_rng(0))
    lam = np.array([0.3, 1, 3]) / np.median(draws[draws > 0])
    values = np.exp(-lam[:, None] * draws)
    miss = abs(values.mean(axis=1) - np.exp(-dt * clock.laplace_exponent(lam)))
    assert np.all(miss <= 4 * values.std(axis=1) / 100 + 1e-14)


@pytest.mark.parametrize("clock", CLOCKS, ids=repr)
@pytest.mark.parametrize("excursions", [True, False])
def test_solver_and_simulation_agree_with_carry(clock, excursions):
    model = feh.Subordinated(**MARKET, clock=clock, excursions=excursions)
    region = feh.below(90, 0.5) | feh.above(120, 0.5)
    assert_covers(
        model.capacity(region, **simulated(6000, steps=32)), model.capacity(region, tol=1e-3), 0.025
    )


def test_a_clock_from_parts_is_the_one_written_by_hand():
    parts = sum([feh.Drift(speed=0.25), feh.CompoundPoisson(rate=20, size=1 / 40), feh.Drift(speed=0.25)])
    lam = np.array([1e-9, 3, -39, 5 + 70j])
    assert parts.laplace_exponent(lam) == pytest.approx(Exponent().laplace_exponent(lam), rel=1e-13)
    assert parts.tail_rate == 40 and parts.complete and len(parts.terms) == 3
    assert not (parts + Sampler()).has_exponent and not (parts + CLOCKS[4]).complete
    with pytest.raises(TypeError, match="unsupported operand"):
        parts + 1


def test_a_drift_alone_is_black_scholes():
    model = feh.Subordinated(**MARKET, clock=feh.Drift(speed=4))
    black_scholes = feh.FastExcursionHeston(**MARKET | {"sigma": 0.4}, rho=0, gamma=0)
    assert model.capacity(REGION).value == pytest.approx(black_scholes.capacity(REGION).value, abs=1e-6)


@pytest.mark.parametrize(
    ("clock", "hits_points"),
    [
        (feh.InverseGaussian(gamma=0.4), False),
        (feh.InverseGaussian(gamma=0.4) + feh.Drift(speed=1e-3), True),
        (feh.Gamma(nu=0.2), True),
        (feh.Stable(alpha=0.7), True),
    ],
    ids=repr,
)
def test_kestens_theorem_says_which_closes_hit_points(clock, hits_points):
    model = feh.Subordinated(**MARKET, clock=clock)
    assert model.law.hits_points and model.without_excursions().law.hits_points == hits_points


def test_an_exponent_alone_gives_prices_and_a_sampler_alone_gives_simulation():
    analytic, sampled = (feh.Subordinated(**MARKET, clock=clock) for clock in (Exponent(), Sampler()))
    assert_covers(sampled.capacity(REGION, n=5000, rng=0), analytic.capacity(REGION, tol=1e-4), 0.025)
    with pytest.raises(NotImplementedError, match="Exponent has no sampler"):
        analytic.sample(1)
    with pytest.raises(NotImplementedError, match="Sampler has no Laplace exponent"):
        sampled.cdf(100, 1)


def test_a_clock_alone_can_move_the_price():
    model = feh.Subordinated(**MARKET | {"sigma": 0}, clock=feh.Gamma(nu=0.05), theta=-0.3)
    for region in feh.below(97, 0.5), feh.above(104, 0.5):
        assert_covers(model.capacity(region, **simulated(3000)), model.capacity(region, tol=1e-3), 0.04)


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
    path, bars = model.sample(1, steps=2000, rng=0), model.sample_ohlc(1, n=200, rng=0)
    assert len(path.x) == 2001 and path.y[-1] == 1 and np.isfinite(path.z).all()
    assert np.all((bars.low <= bars.close) & (bars.close <= bars.high) & (bars.high < np.inf))
