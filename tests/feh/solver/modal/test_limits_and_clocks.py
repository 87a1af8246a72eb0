"""The modal solver against the finite elements, with which it shares only the generator's parameters."""

from dataclasses import replace

import numpy as np
import pytest

import feh
from tests.feh.solver.oracles import CGMY, by_elements, by_modes, touch_by_reflection
from tests.markets import EURUSD, agree, desk_trades

FEH = feh.FastExcursionHeston(spot=100, r=0.06, q=0.01, sigma=0.2, rho=-0.5, gamma=0.4)
MARKET = dict(spot=100, r=0.06, q=0.01, sigma=0.2)
MODELS = {
    "FEH": FEH,
    "FRH": FEH.without_excursions(),
    "Variance Gamma": feh.Subordinated(**MARKET, clock=feh.Gamma(nu=0.1), theta=-0.14).without_excursions(),
    "stable": feh.Subordinated(**MARKET, clock=feh.Stable(alpha=0.6)),
    "jumps": feh.Subordinated(**MARKET, clock=feh.Drift(speed=0.5) + feh.CompoundPoisson(rate=5, size=0.1)),
    "CGMY": CGMY(c=1, g=9, m=8, y=0.5).model(spot=100, r=0.06, q=0.01),
}
CONTRACTS = {
    "at hit": feh.OneTouch(maturity=0.5, lower=90, upper=115, pay="hit"),
    "asset": feh.OneTouch(maturity=0.5, upper=110, pay="hit", payout="asset"),
    "call": feh.KnockOut("call", strike=98, maturity=0.5, lower=90),
    "put beyond its barrier": feh.KnockOut("put", strike=120, maturity=0.5, upper=110),
    "window": feh.KnockOut("put", strike=100, maturity=0.5, lower=88, start=0.1, end=0.3),
}


@pytest.mark.parametrize("contract", CONTRACTS.values(), ids=CONTRACTS)
@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_the_finite_elements_agree(model, contract):
    with by_modes():
        modal = feh.price(model, contract)
    with by_elements():
        assert agree(modal, feh.price(model, contract, tol=1e-5))


def test_every_desk_trade_is_resolved_by_the_modes():
    with by_modes():
        for label, model, contract in desk_trades():
            size = model.spot if isinstance(contract, feh.KnockOut) else 1
            assert feh.price(model, contract).error <= 1e-6 * size, label


@pytest.mark.parametrize("side", [feh.below, feh.above])
def test_digits_survive_on_both_sides_of_a_strong_skew(side):
    """There the modes are nearly parallel, and a careless sum over them cancels to nothing."""
    model = feh.FastExcursionHeston(spot=100, r=0.04, q=0.013, sigma=0.2, rho=-0.85, gamma=1.1)
    region = side(82 if side is feh.below else 122, 1)
    with by_modes():
        modal = model.capacity(region)
    with by_elements():
        assert agree(modal, model.capacity(region, tol=1e-8))


@pytest.mark.parametrize("clock", [feh.Stable(alpha=0.25), feh.TemperedStable(alpha=0.9, nu=0.1)], ids=repr)
def test_clocks_with_jumps_of_every_size_obey_the_reflection_principle(clock):
    model = feh.Subordinated(spot=100, r=0, q=0, sigma=0.4, clock=clock)
    with by_modes():
        assert agree(model.capacity(feh.below(80, 2)), touch_by_reflection(model, 80, 2))


def test_a_negative_rate_makes_a_late_hit_worth_more():
    region = feh.below(95, 2)
    with by_modes():
        modal = FEH.capacity(region, discount=-0.3)
    with by_elements():
        assert agree(modal, FEH.capacity(region, discount=-0.3)) and modal > FEH.capacity(region)


@pytest.mark.parametrize("kind", [feh.FastExcursionHeston, feh.FastReversionHeston])
def test_an_interpolated_ladder_matches_its_barriers_one_by_one(kind):
    model = kind(**EURUSD)
    barriers = np.random.default_rng(0).permutation(1.16 - np.geomspace(1e-6, 0.3, 2000))
    with by_modes():
        ladder = model.capacity(feh.below(barriers, 0.08))
        assert all(
            agree(ladder[index], model.capacity(feh.below(barriers[index], 0.08))) for index in range(6)
        )


def test_many_corridors_strikes_and_maturities_share_their_modes():
    rng = np.random.default_rng(0)
    ranges = dict(strike=(80, 125), maturity=(0.1, 2), lower=(80, 99), upper=(101, 130))
    terms = {name: rng.uniform(*ends, 400) for name, ends in ranges.items()}
    with by_modes():
        book = feh.price(FEH, feh.KnockOut("call", **terms))
        for index in range(0, 400, 57):
            one = feh.KnockOut("call", **{name: column[index] for name, column in terms.items()})
            assert agree(book[index], feh.price(FEH, one))


def test_what_the_modes_do_not_resolve_goes_to_the_finite_elements():
    model = replace(MODELS["jumps"], clock=feh.CompoundPoisson(rate=20, size=0.05, shape=3), r=0.01)
    with by_modes(), pytest.raises(AssertionError, match="the modes fell short"):
        model.capacity(feh.below(90, 0.5))
    assert agree(model.capacity(feh.below(90, 0.5)), touch_by_reflection(model, 90, 0.5))
