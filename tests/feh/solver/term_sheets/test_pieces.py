"""Parameters that change with time, and payment of the asset."""

from dataclasses import replace

import numpy as np
import pytest

import feh
import rcs
from tests.feh.solver.term_sheets.markets import ENDS, FEH, FRH, SURFACE, steps
from tests.markets import agree


@pytest.mark.parametrize("model", [FEH, FRH], ids=["FEH", "FRH"])
@pytest.mark.parametrize(
    "contract",
    [
        feh.KnockOut("call", strike=[1.1, 1.2], maturity=1, lower=1.1, rebate=0.02),
        feh.KnockOut("put", strike=1.2, maturity=1, upper=1.22, start=0.3, end=0.7),
        feh.OneTouch(maturity=1, upper=[1.2, 1.3], pay="hit", payout="asset"),
    ],
    ids=["rebate", "window", "asset"],
)
def test_pieces_that_all_but_agree_give_the_price_of_the_modal_solver(model, contract):
    pieces = replace(model, sigma=feh.Piecewise(ENDS, model.sigma + np.array([0, 1e-13, 0])))
    found = feh.price(pieces, contract)
    assert np.all(found.error <= 1.3e-6) and agree(found, feh.price(model, contract, tol=1e-8))


def test_without_carry_black_scholes_sees_only_the_total_variance():
    model = replace(SURFACE, r=0, q=0, gamma=0)
    flat = replace(model, rho=0, sigma=np.sqrt(np.diff(ENDS, prepend=0) @ np.square(model.sigma.values)))
    contract = feh.KnockOut("call", strike=1.15, maturity=1, lower=1.05, upper=1.35)
    assert agree(feh.price(model, contract), feh.price(flat, contract))


def test_a_hit_is_discounted_at_the_rates_before_it():
    """The rate changes where the window opens, so the first rate only scales the price."""
    region = feh.below(1.12, 1, start=0.5)
    found = FEH.capacity(region, discount=feh.Piecewise([0.5, 1], [-0.3, 0.1]))
    assert agree(found, FEH.capacity(region, discount=0.1) * np.exp(0.4 * 0.5))


@pytest.mark.parametrize("excursions", [True, False])
def test_the_asset_at_the_hit_and_the_asset_that_survives_add_up_to_the_spot(excursions):
    """Without a yield the discounted close is a martingale, which may be stopped at the hit."""
    model = replace(SURFACE if excursions else SURFACE.without_excursions(), q=0)
    terms = dict(maturity=1, region=steps([1.1, 1.13, 1.08], [0, 0.3, 0.6, 1]))
    at_hit = feh.price(model, feh.OneTouch(pay="hit", payout="asset", **terms))
    surviving = feh.price(model, feh.KnockOut("call", strike=0, **terms))
    assert 0.3 < at_hit.value < 1 and agree(at_hit + surviving, rcs.Estimate(1.16, 0, "exact"))


def test_under_black_scholes_the_asset_is_worth_the_barrier_at_the_hit():
    model, touch = replace(SURFACE, gamma=0), feh.OneTouch(maturity=1, upper=1.25, pay="hit")
    assert agree(feh.price(model, replace(touch, payout="asset")), feh.price(model, touch) * 1.25)


def test_without_volatility_the_forward_is_followed_through_the_pieces():
    model = replace(FEH, spot=1, sigma=0, q=0, r=feh.Piecewise([0.5, 1], [0.1, -0.3]))
    up = feh.price(model, feh.OneTouch(maturity=1, upper=np.exp([0.04, 0.06]), pay="hit"))
    down = feh.price(model, feh.OneTouch(maturity=1, lower=np.exp(-0.04), pay="hit"))
    on_dates = feh.price(model, feh.OneTouch(maturity=1, lower=np.exp(-0.03), dates=5, pay="hit"))
    assert up.value == pytest.approx([np.exp(-0.04), 0]) and not up.error.any()
    assert down.value == pytest.approx(np.exp(0.04)) and on_dates.value == pytest.approx(np.exp(0.04))


@pytest.mark.parametrize("dates", [None, 50])
def test_a_vanishing_volatility_gives_the_prices_without_one(dates):
    still = replace(SURFACE, sigma=0)
    touch = feh.OneTouch(maturity=1, upper=[1.165, 1.19, 1.21], dates=dates, pay="hit")
    found = feh.price(replace(SURFACE, sigma=1e-9), touch)
    assert np.all(found.error <= 1e-6) and agree(found, feh.price(still, touch))
    assert found.value[1] > 0.9 and found.value[2] == 0


def test_a_price_of_zero_is_hit_when_a_lower_barrier_starts_and_never_by_an_upper_one():
    model = replace(SURFACE, spot=0)
    touch = feh.price(model, feh.OneTouch(maturity=1, lower=1.1, start=0.2, pay="hit"))
    put = feh.price(model, feh.KnockOut("put", strike=2, maturity=1, upper=1.3), forward=True)
    assert touch.value == pytest.approx(np.exp(-0.05 * 0.2)) and put.value == pytest.approx(2)


def test_each_maturity_of_a_batch_takes_its_own_pieces():
    batch = feh.price(SURFACE, feh.NoTouch(maturity=[0, 0.2, 0.4], lower=1.1), forward=True)
    first = {name: getattr(SURFACE, name).values[0] for name in ("r", "q", "sigma", "rho", "gamma")}
    alone = feh.price(replace(SURFACE, **first), feh.NoTouch(maturity=0.2, lower=1.1), forward=True)
    assert batch.value[0] == 1 and agree(batch[1], alone) and batch.value[2] < batch.value[1] - 0.1


def test_a_short_first_piece_does_not_blur_theta():
    touch = feh.OneTouch(maturity=0.5, lower=1.12)
    sigma = feh.Piecewise([1 / 365, 1], [0.07, 0.07 + 1e-9])
    theta = feh.greeks(replace(FEH, sigma=sigma), touch).theta
    assert agree(theta, feh.greeks(FEH, touch).theta) and theta.error < 2e-3 * abs(theta.value)
