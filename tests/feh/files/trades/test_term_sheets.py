"""Windows, dates, barriers that move, and touches that pay the asset."""

import math
from pathlib import Path

import numpy as np
import pytest

import feh
import rcs

TOUCH = {"type": "one-touch", "lower": 1.1}
TODAY = {"As of": "2027-01-01"}


@pytest.mark.parametrize(
    ("cells", "terms"),
    [
        ({"Window Start": "3M", "Window End": "6M"}, {"start": 0.25, "end": 0.5}),
        (TODAY | {"start": "2026-12-01", "end": "15-Mar-27", "maturity": "2028-01-01"}, {"end": 0.2}),
        ({"monitoring": "Continuous", "end": "1Y"}, {}),
        ({"monitoring": "Daily"}, {"dates": 365}),
        ({"monitoring": "business days"}, {"dates": 252}),
        ({"monitoring": "3M"}, {"dates": 4}),
        ({"monitoring": "quarterly", "start": "6M"}, {"start": 0.5, "dates": [0.75, 1]}),
        ({"Barrier Style": "European"}, {"dates": [1]}),
        ({"dates": "12.0", "end": "6M"}, {"dates": 12, "end": 0.5}),
        ({"dates": "0.5 3M", "monitoring": "quarterly"}, {"dates": [0.25, 0.5]}),
        (TODAY | {"Fixing dates": "1 Dec 2026; 15/03/2027; 01/01/2028"}, {"dates": [0.2, 1]}),
        ({"dates": "[0.25,0.5]"}, {"dates": [0.25, 0.5]}),
        (TODAY | {"dates": "15 Mar 2027, 1 Jan 2028"}, {"dates": [0.2, 1]}),
        (TODAY | {"dates": "March 15, 2027"}, {"dates": [0.2]}),
        ({"Window From": "3M", "Window To": "6M", "pays": "domestic"}, {"start": 0.25, "end": 0.5}),
        ({"payout": "asset", "pay": "hit"}, {"payout": "asset", "pay": "hit"}),
        ({"pair": "EURUSD", "Payout Ccy": "EUR"}, {"payout": "asset"}),
        ({"pair": "EURUSD", "Payout Ccy": "USD"}, {}),
    ],
)
def test_when_a_barrier_is_watched_and_what_it_pays(read, cells, terms):
    assert read(TOUCH | cells).contract == feh.OneTouch(maturity=1, lower=1.1, **terms)


def test_a_touch_and_a_no_touch_that_pay_the_base_currency_add_up_to_it(read):
    model = feh.FastExcursionHeston(spot=1.16, r=0.05, q=0.02, sigma=0.07, rho=0, gamma=0)
    cells = {"pair": "EURUSD", "Payout Ccy": "EUR", "lower": 1.1}
    touch, no_touch = (feh.price(model, read(cells | {"type": kind}).contract) for kind in ("OT", "NT"))
    assert 0.2 < touch.value < 0.4
    assert (touch + no_touch).value == pytest.approx(1.16 * math.exp(-0.02))


def test_a_stepped_barrier_is_a_union_of_rectangles(read):
    region = read(TOUCH | {"lower": "1.10 until 3M; 1.05", "upper": 1.3}).contract.region
    assert set(region.parts) == {
        rcs.Rectangle(price=(0, 1.1), time=(0, 0.25)),
        rcs.Rectangle(price=(0, 1.05), time=(0.25, 1)),
        rcs.Rectangle(price=(1.3, math.inf), time=(0, 1)),
    }


@pytest.mark.parametrize(("side", "outward"), [("lower", -1), ("upper", 1)])
@pytest.mark.parametrize(
    ("cells", "times", "levels"),
    [
        ({"level": "1.1 to 1.2"}, [0, 1], [1.1, 1.2]),
        ({"level": "1.2 to 1.1", "start": "3M", "end": "9M"}, [0.25, 0.75], [1.2, 1.1]),
        ({"level": "1.1 until 6M; 1.1 to 1.3"}, [0, 0.5, 1], [1.1, 1.1, 1.3]),
        (TODAY | {"level": "1.1 to 1.3", "start": "2026-01-01"}, [0, 1], [1.2, 1.3]),
    ],
)
def test_a_sloping_barrier_bounds_the_prices_beyond_it(read, side, outward, cells, times, levels):
    cells = {side if heading == "level" else heading: cell for heading, cell in cells.items()}
    region = read({"type": "no-touch"} | cells).contract.region
    for time in np.linspace(times[0], times[-1], 7):
        level = np.interp(time, times, levels)
        assert [(level + outward * gap, time) in region for gap in (-1e-9, 1e-9, 1)] == [False, True, True]


def test_a_region_in_well_known_text(read):
    region = read({"type": "one-touch", "region": "LINESTRING (1.1 0, 1.2 1)"}).contract.region
    assert rcs.hausdorff(region, rcs.Graph([1.1, 1.2], [0, 1])).value < 1e-9


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"start": "6M", "end": "3M"}, "must lie in order within the maturity"),
        ({"end": 0}, "0 could mean today, or that there is no window"),
        ({"monitoring": "discrete"}, "'discrete' is not one of daily"),
        ({"monitoring": "continuous", "dates": 4}, "says in two ways"),
        ({"monitoring": "daily", "maturity": "99Y"}, "more than the limit of 10,000"),
        ({"dates": "6M 2Y"}, "dates must"),
        (TODAY | {"dates": "2026-05-01"}, "no date that is still to come"),
        ({"lower": "1.1 to 3M"}, "a value is not a number"),
        ({"lower": "1.1 until 6M; 1.0 until 3M; 0.9"}, "steps whose ends increase"),
        ({"lower": "1.1 until 6M"}, "must last to the end"),
        ({"region": "POINT (1 1)"}, "give one or the other"),
        ({"lower": "", "region": "POLYGON ((1 1"}, "is not well-known text"),
        ({"type": "digital put", "strike": 1, "lower": "", "payout": "asset"}, "digital that pays the asset"),
        (
            {"type": "call", "strike": 1, "lower": "", "end": "1M"},
            "column end: the type call has no such term",
        ),
    ],
)
def test_what_cannot_be_honoured_is_refused(read, cells, message):
    assert message in read(TOUCH | cells).problem


def test_a_sale_that_is_watched_daily_for_a_month():
    euro, yen = feh.read_trades(Path(__file__).parents[3] / "data/sold_and_two_pairs.csv")
    assert (euro.notional, euro.pair, yen.notional, yen.pair) == (-1e6, "EURUSD", 1e6, "USDJPY")
    assert (euro.contract.upper, euro.contract.end) == (1.22, 1 / 12)
    assert euro.contract.dates == pytest.approx(np.arange(1, 31) / 360)
