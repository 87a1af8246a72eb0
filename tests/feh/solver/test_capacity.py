"""What a capacity functional must do, on every kind of region that the solver takes."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import feh
import rcs
from tests.feh.pricing import formulas
from tests.markets import EURUSD, HOUR, agree

FEH, FRH = feh.FastExcursionHeston(**EURUSD), feh.FastReversionHeston(**EURUSD)
MARKETS = st.fixed_dictionaries(
    {
        "spot": st.just(1),
        "r": st.floats(-0.02, 0.1),
        "q": st.floats(-0.02, 0.1),
        "sigma": st.floats(0.05, 1.5),
        "rho": st.floats(-0.95, 0.95),
        "gamma": st.floats(0, 1),
    }
)
MATURITIES = st.floats(0.02, 5)
SIDES = st.sampled_from([(feh.below, -1), (feh.above, 1)])

WEDGE = rcs.Graph([1.1, 1.15], [0, 1]) | rcs.Graph([1.25, 1.2], [0, 1])  # two barriers that close in

both = pytest.mark.parametrize("model", [FEH, FRH], ids=["FEH", "FRH"])


def at_most(first, second):
    return np.all(first.value <= second.value + first.error + second.error)


@pytest.mark.filterwarnings("ignore::rcs.AccuracyWarning")
@settings(max_examples=15)
@given(MARKETS, MATURITIES, SIDES)
def test_capacities_are_ordered_by_barrier_maturity_and_excursions(market, maturity, side):
    barriers = np.exp(side[1] * market["sigma"] * np.sqrt(maturity) * np.array([0.05, 0.3, 1, 3]))
    region, model = side[0](barriers, [[maturity / 2], [maturity]]), feh.FastExcursionHeston(**market)
    full, bare = model.capacity(region, tol=1e-4), model.without_excursions().capacity(region, tol=1e-4)
    assert at_most(bare, full)
    for found in full, bare:
        assert np.all((found.value >= 0) & (found.value <= 1))
        assert at_most(found[:, 1:], found[:, :-1]) and at_most(found[0], found[1])


@settings(max_examples=30)
@given(MARKETS, st.floats(HOUR, 10), SIDES, st.floats(0.01, 3), st.sampled_from([0, 1e-9]))
def test_gamma_zero_is_black_scholes(market, maturity, side, deviations, gamma):
    """At exactly zero by a closed form, and next to it by the modes."""
    barrier = np.exp(side[1] * deviations * market["sigma"] * np.sqrt(maturity))
    touch = feh.OneTouch(maturity=maturity, **{"upper" if side[1] > 0 else "lower": barrier})
    expected = formulas.price(touch, 1, market["r"], market["q"], market["sigma"], 0, maturity)
    found = feh.price(feh.FastExcursionHeston(**market | {"gamma": gamma}), touch)
    assert abs(found.value - expected) <= found.error + 1e-12 + 1000 * gamma


@both
def test_a_breached_barrier_is_hit_and_no_time_hits_nothing_else(model):
    assert model.capacity(feh.below([1.16, 1.2], 0.08)) == rcs.Estimate([1, 1], 0, "solver")
    assert model.capacity(feh.above([0, 1.16], 0.08)) == rcs.Estimate([1, 1], 0, "solver")
    assert model.capacity(feh.below([1.15, 1.16], 0)).value.tolist() == [0, 1]
    assert model.capacity(feh.below(0, 1)).value == model.capacity(rcs.EMPTY).value == 0


@both
def test_a_price_of_zero_stays_there_and_one_without_volatility_follows_the_forward(model):
    dead, still = replace(model, spot=0), replace(model, sigma=0)
    assert dead.capacity(feh.below(0, 1)).value == 1 and dead.capacity(feh.above(1e-9, 1)).value == 0
    assert still.capacity(feh.above(1.16 * np.exp([0.029, 0.031]), 1)).value.tolist() == [1, 0]
    assert still.capacity(feh.below(1.159, 1)).value == 0


@both
def test_batches_agree_with_single_solves(model):
    spots, barriers, maturities = np.array([1.16, 1.17]), np.array([1.15, 1.12]), np.array([0.02, 1])
    batch = replace(model, spot=spots[:, None, None]).capacity(
        feh.below(barriers[:, None], maturities), tol=1e-4
    )
    assert batch.shape == (2, 2, 2)
    for i, j, k in (0, 0, 1), (1, 1, 0):
        single = replace(model, spot=spots[i]).capacity(feh.below(barriers[j], maturities[k]), tol=1e-4)
        assert agree(batch[i, j, k], single)


@both
def test_a_window_lies_between_its_last_date_and_the_whole(model):
    found = model.capacity(feh.below(1.15, 0.08, start=[0, 1e-6, 0.04, 0.08]), tol=1e-4)
    assert at_most(found[1:], found[:-1]) and found[0].value - found[1].value < 1e-3
    assert agree(found[3], model.cdf(1.15, 0.08))


def test_a_connected_set_misses_a_rectangle_on_one_side_or_the_other():
    box = FEH.capacity(rcs.Rectangle((1.14, 1.15), (0.04, 0.08)))
    under, over = FEH.capacity(feh.below(1.15, 0.08, 0.04)), FEH.capacity(feh.above(1.14, 0.08, 0.04))
    assert agree(box, under + over - 1)


def test_a_set_that_jumps_over_every_price_meets_one_only_at_the_start():
    level, at_spot = (rcs.Rectangle(price=(price, price), time=(0, 0.08)) for price in (1.15, 1.16))
    assert [(FRH.capacity(each).value, FRH.capacity(each).error) for each in (level, at_spot)] == [
        (0, 0),
        (1, 0),
    ]
    assert agree(FRH.capacity(level | feh.above(1.18, 0.08)), FRH.capacity(feh.above(1.18, 0.08)))
    assert agree(FEH.capacity(level), FEH.capacity(feh.below(1.15, 0.08)))


def test_capacities_are_completely_alternating():
    down, up = feh.below(1.14, 0.08), feh.above(1.18, 0.08)
    either, first, second = (FEH.capacity(region) for region in (down | up, down, up))
    assert max(first.value, second.value) < either.value < first.value + second.value


def test_an_inverse_gaussian_clock_is_feh_without_correlation():
    market, region = {name: EURUSD[name] for name in ("spot", "r", "q", "sigma")}, feh.below(1.15, 0.08)
    for clock in feh.InverseGaussian(gamma=0.2), feh.TemperedStable(alpha=0.5, nu=0.04):
        model = feh.Subordinated(**market, clock=clock)
        assert agree(model.capacity(region), replace(FEH, rho=0).capacity(region))
        assert agree(model.without_excursions().capacity(region), replace(FRH, rho=0).capacity(region))


@both
def test_strong_carry_leaves_no_ripples_from_the_cut(model):
    """The hit is sure, and its time is nearly the gap over the speed."""
    model = replace(model, spot=100, r=0.03, q=0.01, sigma=1e-3)
    found = model.capacity(feh.above(101, 1), discount=0.03)
    assert found.error <= 1e-6 and found.value == pytest.approx(1.01**-1.5, abs=3e-5)


def test_a_tolerance_out_of_reach_warns_and_keeps_the_true_error():
    with pytest.warns(rcs.AccuracyWarning, match="tol=1e-14 was not met"):
        finest = FEH.capacity(feh.below(1.15, 0.08), tol=1e-14)
    assert 1e-14 < finest.error < 1e-9 and agree(finest, FEH.capacity(feh.below(1.15, 0.08), tol=1e-9))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: replace(FEH, sigma=-0.1), "sigma must be at least 0, got -0.1"),
        (lambda: replace(FEH, rho=1.5), "rho must be at most 1, got 1.5"),
        (lambda: replace(FEH, gamma=np.nan), "gamma must be finite, got nan"),
        (lambda: feh.below([1, np.nan], 1), "barrier must be finite, got nan at index 1"),
        (lambda: feh.below(1, 1, start=2), "start must be at most the maturity, got 2.0"),
        (lambda: feh.above([1, 2], [1, 2, 3]), r"barrier has shape \(2,\), maturity has shape \(3,\)"),
        (lambda: FEH.capacity(feh.below(1, 1), tol=0), "tol must be at least 1e-14, got 0"),
        (lambda: FEH.capacity(WEDGE, method="solver"), "method must be 'auto' or 'simulation'"),
        (lambda: FEH.capacity(rcs.Rectangle(price=(0, 1))), "region must end by time 100, got inf"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
