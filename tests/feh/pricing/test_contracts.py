"""What each contract pays: its terms, its windows, dates and regions, and the checks on them."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

import feh
import rcs
from tests.markets import EURUSD, agree

FEH = feh.FastExcursionHeston(**EURUSD)
BLACK_SCHOLES = replace(FEH, gamma=0)
# With no volatility the price is 100·exp(0.1t), which passes 102 at t = 0.198 and 105 at t = 0.488.
RISING = feh.FastExcursionHeston(spot=100, r=0.1, q=0, sigma=0, rho=0, gamma=0)
WEDGE = rcs.from_shapely(shapely.Polygon([(0, 0), (1.12, 0), (1.15, 0.25), (0, 0.25)]))


def is_touched(**terms):
    return feh.price(RISING, feh.OneTouch(maturity=1, **terms), forward=True).value.round(9).tolist()


def chance(model, **terms):
    return feh.price(model, feh.OneTouch(**terms), forward=True, tol=1e-5)


def test_a_barrier_is_watched_only_in_its_window():
    assert is_touched(upper=105, end=[0.48, 0.49]) == [0, 1]
    assert is_touched(lower=102, start=[0.19, 0.2]) == [1, 0]
    band = rcs.Rectangle(price=(102, 105))
    assert is_touched(region=band, start=[0, 0, 0.48, 0.49], end=[0.19, 0.2, 1, 1]) == [0, 1, 1, 0]
    assert is_touched(region=feh.below(101, 0.2), start=[0, 0.3]) == [1, 0]
    assert is_touched(region=feh.below([99, 101], 0)) == [0, 1]


def test_a_barrier_is_watched_only_on_those_dates_that_lie_in_its_window():
    assert is_touched(lower=[102, 103], dates=4) == [0, 1]  # today is not one of a count of dates
    assert is_touched(lower=[99, 100], dates=np.array([0, 0.5, 1])) == [0, 1]
    assert is_touched(upper=110, dates=4, end=[0.99, 1]) == [0, 1]
    assert is_touched(lower=104, dates=[0.6, 0.3], start=[0.3, 0.31]) == [1, 0]
    assert is_touched(region=rcs.Rectangle(price=([102, 103], 105)), dates=4) == [1, 0]


def test_a_digital_pays_at_its_own_maturity_and_at_its_strike():
    digitals = feh.Digital("call", strike=[[100], [102]], maturity=[0, 0.19, 0.2])
    assert feh.price(RISING, digitals, forward=True).value.tolist() == [[1, 1, 1], [0, 0, 1]]


def test_a_date_that_rounding_puts_just_outside_a_window_is_kept():
    exactly = chance(FEH, maturity=0.3, lower=1.15, dates=[0.1])
    assert agree(chance(FEH, maturity=0.3, lower=1.15, dates=3, start=0.1, end=0.1), exactly)
    assert agree(chance(FEH, maturity=0.3, region=feh.below(1.15, 0.15, start=0.1), dates=3), exactly)
    assert feh.OneTouch(maturity=0.3, lower=1, dates=[0.1 + 0.2]).shape == ()


def test_a_region_stands_for_the_barriers_and_ends_with_the_contract():
    terms = dict(strike=1.16, maturity=0.25, rebate=0.01)
    corridor = feh.below(1.1, 5) | feh.above(1.22, 5)
    for kind in feh.KnockOut, feh.KnockIn:
        by_levels = feh.price(FEH, kind("put", **terms, lower=1.1, upper=1.22))
        assert agree(feh.price(FEH, kind("put", **terms, region=corridor)), by_levels)
    assert chance(FEH, maturity=0.25, region=feh.below(1.15, 2, start=1)).value == 0


def test_a_shape_is_cut_to_the_window_and_sliced_on_the_dates():
    for start, end in (0.15, 0.25), (0, 0.2):
        cut = chance(BLACK_SCHOLES, maturity=0.25, region=WEDGE, start=start, end=end)
        assert agree(cut, BLACK_SCHOLES.capacity(WEDGE & rcs.Rectangle(time=(start, end)), tol=1e-5))
    steps = feh.below(1.135, 0.125, start=0.125) | feh.below(1.15, 0.25, start=0.25)
    lid = feh.above(1.2, 0.25)
    dated = chance(FEH, maturity=0.25, region=WEDGE | lid, dates=2)
    assert agree(dated, chance(FEH, maturity=0.25, region=steps | lid, dates=2))
    with pytest.raises(ValueError, match="must be single numbers where they cut a region"):
        feh.OneTouch(maturity=[0.2, 0.1], region=WEDGE)
    assert feh.OneTouch(maturity=[0.25, 0.5], region=WEDGE).shape == (2,)


def test_an_exponential_barrier_is_a_flat_one_under_less_carry():
    times = np.linspace(0, 0.25, 9)
    edge = np.column_stack([1.13 * np.exp(0.04 * times), times])
    sloping = rcs.from_shapely(shapely.Polygon([(0, 0), *edge, (0, 0.25)]))
    flat = chance(replace(FEH, q=FEH.q + 0.04), maturity=0.25, lower=1.13)
    assert chance(FEH, maturity=0.25, region=sloping).value == pytest.approx(flat.value, abs=2e-5)


def test_a_touch_that_pays_the_asset_is_a_cash_touch_seen_from_the_other_currency():
    abroad = replace(BLACK_SCHOLES, spot=1 / 1.16, r=0.02, q=0.05)
    for pay in "expiry", "hit":
        asset = feh.price(BLACK_SCHOLES, feh.OneTouch(maturity=0.5, upper=1.2, pay=pay, payout="asset"))
        assert agree(asset, 1.16 * feh.price(abroad, feh.OneTouch(maturity=0.5, lower=1 / 1.2, pay=pay)))


@pytest.mark.parametrize("model", [FEH, FEH.without_excursions()], ids=["FEH", "FRH"])
def test_an_asset_that_yields_nothing_is_worth_the_same_at_the_hit_and_at_expiry(model):
    at_hit, at_expiry = (
        feh.price(
            replace(model, q=0), feh.OneTouch(maturity=0.1, lower=1.14, pay=pay, payout="asset"), tol=1e-4
        )
        for pay in ("hit", "expiry")
    )
    assert agree(at_hit, at_expiry)


def test_both_rates_accrue_over_their_pieces():
    model = replace(FEH, r=feh.Piecewise([0.5, 1], [0.01, 0.07]), q=feh.Piecewise([0.25, 1], [0.08, -0.02]))
    bond = np.exp(-0.01 * 0.5 - 0.07 * 1.5)
    asset = 1.16 * np.exp(-0.08 * 0.25 + 0.02 * 1.75)
    for contract, expected in (
        (feh.Vanilla("call", strike=0, maturity=2), asset),
        (feh.Vanilla("put", strike=100, maturity=2), 100 * bond - asset),
        (feh.Digital("call", strike=0, maturity=2), bond),
        (feh.OneTouch(maturity=2, lower=2, payout="asset"), asset),
        (feh.OneTouch(maturity=2, lower=2, payout="asset", pay="hit"), 1.16),
        (feh.OneTouch(maturity=2, lower=100, dates=[0.75], pay="hit"), np.exp(-0.01 * 0.5 - 0.07 * 0.25)),
        (feh.KnockIn("put", strike=1, maturity=2, upper=np.inf, rebate=3), 3 * bond),
    ):
        assert feh.price(model, contract).value == pytest.approx(expected, rel=1e-9), contract
    assert feh.price(model, feh.Vanilla("call", strike=0, maturity=2), forward=True).value == pytest.approx(
        asset / bond
    )


@pytest.mark.parametrize(
    ("terms", "payoff"),
    [
        (dict(option="call"), 100 * np.expm1(0.1)),
        (dict(option="call", extreme=90), 100 * np.exp(0.1) - 90),
        (dict(option="put"), 0),
        (dict(option="put", extreme=120), 120 - 100 * np.exp(0.1)),
        (dict(option="call", strike=95, extreme=105), 100 * np.exp(0.1) - 95),
        (dict(option="call", strike=115, extreme=120), 5),
        (dict(option="call", strike=115), 0),
        (dict(option="put", strike=104), 4),
        (dict(option="put", strike=104, extreme=97), 7),
    ],
)
def test_what_a_lookback_pays_on_a_certain_path(terms, payoff):
    found = feh.price(RISING, feh.Lookback(**terms, maturity=1), forward=True, tol=1e-4)
    assert found.value == pytest.approx(payoff, abs=found.error + 1e-12) and found.error < 0.02


def test_tol_is_relative_to_the_largest_sum_in_the_contract():
    terms = dict(maturity=1, lower=1)
    sizes = [
        contract.size(2.0)
        for contract in (
            feh.OneTouch(**terms),
            feh.OneTouch(**terms, payout="asset"),
            feh.Digital("put", strike=3, maturity=1),
            feh.Vanilla("put", strike=3, maturity=1),
            feh.KnockOut("put", strike=3, rebate=4, **terms),
            feh.Lookback("put", strike=3, extreme=5, maturity=1),
        )
    ]
    assert sizes == [1, 2, 1, 3, 4, 5]


def test_contracts_are_values():
    touch = feh.OneTouch(maturity=1, lower=[1, 2], dates=[0.5, 0.25, 0.5])
    same = feh.OneTouch(maturity=1.0, lower=np.array([1.0, 2.0]), dates=(0.25, 0.5))
    assert touch == same and hash(touch) == hash(same)
    assert touch != replace(touch, lower=[[1, 2]]) and touch != replace(touch, pay="hit") and touch != 1
    assert feh.Vanilla("put", strike=1, maturity=1) != feh.Digital("put", strike=1, maturity=1)
    assert repr(feh.KnockIn("put", strike=1, maturity=1, lower=0.5)) == (
        "KnockIn('put', maturity=1.0, strike=1.0, lower=0.5)"
    )
    assert feh.NoTouch(maturity=[[1], [2]], region=feh.below([1, 2, 3], 1)).shape == (2, 3)
    assert feh.NoTouch(maturity=1, lower=[], dates=3).shape == (0,)


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        (dict(), "needs a barrier, got lower=None and upper=None"),
        (dict(lower=2, upper=2), "lower must be below upper, got 2.0"),
        (dict(lower=3, upper=2), "lower must be below upper, got 3.0"),
        (dict(region=rcs.union(feh.below(np.arange(1001), 1)), dates=10_000), "dates in all the trades"),
        (dict(lower=-1), "lower must be at least 0, got -1.0"),
        (dict(upper=1, region=WEDGE), "region takes the place of lower and upper"),
        (dict(region=(0, 1)), "region must be a closed set"),
        (dict(lower=1, start=2), "start must be no later than maturity, got 2.0"),
        (dict(lower=1, end=2), "end must be no later than maturity, got 2.0"),
        (dict(lower=1, start=0.5, end=0.4), "start must be no later than end, got 0.5"),
        (dict(lower=1, dates=0), "dates, as a count, must be between 1 and 10,000, got 0"),
        (dict(lower=1, dates=0.5), "dates, as a count, must be a whole number, got 0.5"),
        (dict(lower=1, dates=[]), "the number of dates must be between 1 and 10,000, got 0"),
        (dict(lower=1, dates=[[0.5]]), "dates must be a count or one list of times"),
        (dict(lower=1, dates=[0.5, 1.5]), "dates must be no later than maturity, got 1.5"),
        (dict(lower=1, dates=[-0.5, 1]), "dates must be at least 0, got -0.5"),
        (dict(lower=1, dates=2, start=0.6, end=0.9), "start must leave one of the dates between it and end"),
        (dict(lower=np.ones(1001), dates=10_000), "the number of dates in all the trades must be between"),
        (dict(lower=[1, 2], start=[0, 0, 0]), "shapes do not broadcast"),
        (dict(lower=1, pay="now"), "pay must be one of 'expiry', 'hit', got 'now'"),
        (dict(lower=1, payout="EUR"), "payout must be one of 'cash', 'asset', got 'EUR'"),
    ],
)
def test_a_bad_barrier_is_named(terms, message):
    with pytest.raises((TypeError, ValueError), match=message):
        feh.OneTouch(maturity=1, **terms)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (
            lambda: feh.Vanilla("Call", strike=1, maturity=1),
            "option must be one of 'call', 'put', got 'Call'",
        ),
        (lambda: feh.Digital("put", strike=-1, maturity=1), "strike must be at least 0, got -1.0"),
        (lambda: feh.Vanilla("put", strike=1, maturity=101), "maturity must be at most 100, got 101.0"),
        (lambda: feh.KnockIn("put", strike=1, maturity=1, lower=1, rebate=-1), "rebate must be at least 0"),
        (lambda: feh.Lookback("put", maturity=1, extreme=np.inf), "extreme must be finite"),
        (lambda: feh.Lookback("put", maturity=1, strike=np.nan), "strike must be finite"),
    ],
)
def test_a_bad_option_is_named(make, message):
    with pytest.raises(ValueError, match=message):
        make()
