"""Barriers that are watched on dates."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import special, stats

import feh
import rcs
from tests.feh.solver.term_sheets.markets import FEH, FRH, SURFACE
from tests.markets import agree


def survival_by_quadrature(model, lower, upper, dates):
    """The chance of surviving each date, from SciPy's NIG density. No interval may span two pieces."""
    nodes, weights = special.roots_legendre(160)
    low, high = np.log([lower / model.spot, upper / model.spot])
    nodes = low + (high - low) * (nodes + 1) / 2
    masses, starts, chances = np.ones(1), np.zeros(1), []
    for date, duration in zip(dates, np.diff(dates, prepend=0), strict=True):
        piece = {name: float(getattr(model, name)(date)) for name in ("r", "q", "sigma", "rho", "gamma")}
        alpha, beta, delta, mu = feh.FastReversionHeston(spot=1, **piece).to_nig()
        scale = delta * duration
        centre = (mu + piece["r"] - piece["q"]) * duration
        density = stats.norminvgauss(alpha * scale, beta * scale, centre, scale).pdf(nodes[:, None] - starts)
        masses, starts = density @ masses * weights * (high - low) / 2, nodes
        chances.append(masses.sum())
    return np.array(chances)


def test_uneven_dates_under_changing_parameters_agree_with_quadrature():
    dates = np.array([0.1, 0.25, 0.33, 0.5, 0.7, 0.81])
    hit_on = -np.diff(survival_by_quadrature(SURFACE, 1.08, 1.27, dates), prepend=1)
    accrued = np.cumsum(SURFACE.r(dates) * np.diff(dates, prepend=0))
    touch = feh.OneTouch(maturity=1, lower=1.08, upper=1.27, dates=dates, pay="hit")
    found = feh.price(SURFACE, touch, tol=1e-8)
    assert abs(found.value - hit_on @ np.exp(-accrued)) <= found.error <= 1e-8


@pytest.mark.parametrize("clock", [feh.Gamma(nu=0.2), feh.Stable(alpha=0.7)], ids=["light", "heavy"])
def test_dates_out_of_reach_leave_the_marginal_law_of_any_clock(clock):
    model = feh.Subordinated(spot=100, r=0.05, q=0.02, sigma=0.2, clock=clock)
    region = rcs.union(feh.above(1e90, np.arange(1, 6) / 10, start=np.arange(1, 6) / 10))
    found = model.capacity(region | feh.below(93, 0.6, start=0.6))
    assert found.method == "solver" and found.error <= 1e-6 and agree(found, model.cdf(93, 0.6))


def test_dates_have_no_excursion_premium():
    contract = feh.KnockOut("call", strike=1.16, maturity=1, upper=1.3, dates=12)
    assert agree(feh.price(SURFACE, contract), feh.price(SURFACE.without_excursions(), contract))


def test_many_dates_tend_to_the_continuous_price_without_excursions():
    touch = feh.OneTouch(maturity=0.25, lower=1.12)
    without, with_excursions = (feh.price(model, touch).value for model in (FRH, FEH))
    gaps = [without - feh.price(FEH, replace(touch, dates=count)).value for count in (100, 1000, 10_000)]
    assert 0 < 5 * gaps[2] < gaps[1] < gaps[0] / 5
    assert gaps[2] < (with_excursions - without) / 100


def test_a_ladder_of_barriers_on_dates_agrees_with_single_solves():
    barriers = np.array([1.05, 1.12, 1.16, 1.2])
    ladder = feh.price(FEH, feh.KnockOut("put", strike=1.2, maturity=0.5, lower=barriers, dates=26))
    for index in 1, 3:
        single = feh.KnockOut("put", strike=1.2, maturity=0.5, lower=barriers[index], dates=26)
        assert agree(ladder[index], feh.price(FEH, single))


def test_a_date_today_is_settled_by_the_spot():
    touch = feh.OneTouch(maturity=1, lower=[1.16, 0.1], dates=[0, 0.2, 0.4, 0.6, 0.8, 1])
    found = feh.price(FEH, touch, forward=True)
    assert found.value[0] == 1 and found.error[0] == 0 and found.value[1] <= found.error[1]


@pytest.mark.parametrize("barrier", [1.165, 1.22])
def test_theta_of_a_daily_barrier_is_sharp(barrier):
    def call(passed):
        dates = np.arange(1, 31) / 365 - passed
        return feh.KnockOut("call", strike=1.14, maturity=0.25 - passed, upper=barrier, dates=dates)

    step = 1e-4
    slope = (feh.price(FEH, call(step), tol=1e-9) - feh.price(FEH, call(-step), tol=1e-9)) / (2 * step)
    theta = feh.greeks(FEH, call(0)).theta
    assert agree(theta, slope) and theta.error < 0.01
