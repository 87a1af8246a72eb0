import pytest

import feh


@pytest.mark.parametrize(
    ("cells", "contract"),
    [
        (
            {"type": "One Touch", "upper": 2, "pay": "at hit", "start": "6M"},
            feh.OneTouch(maturity=1, upper=2, pay="hit", start=0.5),
        ),
        (
            {
                "type": "double no-touch",
                "lower": 1,
                "upper": 2,
                "rebate": 0,
                "pay": "expiry",
                "strike": "n/a",
            },
            feh.NoTouch(maturity=1, lower=1, upper=2),
        ),
        (
            {"type": "UP_AND_OUT", "option": "C", "strike": 1, "barrier": 2, "rebate": 0.1, "lower": "-"},
            feh.KnockOut("call", strike=1, maturity=1, upper=2, rebate=0.1),
        ),
        (
            {"type": "down-and-in", "option": "put", "strike": 2, "lower": 1},
            feh.KnockIn("put", strike=2, maturity=1, lower=1),
        ),
        (
            {"Product": "Barrier", "Barrier Type": "UO", "C/P": "C", "K": 1, "Barrier Level": 2},
            feh.KnockOut("call", strike=1, maturity=1, upper=2),
        ),
        ({"type": "RKI put", "strike": 2, "trigger": 1}, feh.KnockIn("put", strike=2, maturity=1, lower=1)),
        (
            {"Put/Call": "P", "Strike Price": 2, "Style": "European", "Settlement": "T+2"},
            feh.Vanilla("put", strike=2, maturity=1),
        ),
        ({"type": "put", "strike": 2, "barrier": "0.00", "end": 0}, feh.Vanilla("put", strike=2, maturity=1)),
        ({"type": "lookback", "option": "call", "extreme": 1}, feh.Lookback("call", maturity=1, extreme=1)),
        ({"type": "digital", "option": "put", "strike": 1}, feh.Digital("put", strike=1, maturity=1)),
    ],
)
def test_each_kind_of_contract(read, cells, contract):
    assert read(cells).contract == contract


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"type": "swap"}, "column type: 'swap' is not one of one-touch, no-touch"),
        ({"type": "one-touch"}, "needs a barrier in column lower or upper"),
        ({"type": "one-touch", "barrier": 1}, "column barrier: the barriers of this one-touch belong in"),
        ({"type": "one-touch", "lower": 1, "upper": 0}, "column upper: '0' is not positive"),
        ({"type": "one-touch", "lower": 2, "upper": 1}, "lower must be below upper, got 2.0"),
        ({"type": "double-no-touch", "lower": 1}, "column upper: the type double-no-touch needs a value"),
        ({"type": "no-touch", "lower": 1, "pay": "hit"}, "column pay: the type no-touch has no such term"),
        ({"type": "call", "strike": 1, "upper": 2}, "column upper: the type call has no such term"),
        ({"type": "call", "strike": 1, "option": "put"}, "column option: put contradicts the type call"),
        ({"type": "vanilla", "strike": 1}, "column option: the type vanilla needs a value"),
        (
            {"type": "up-and-in", "option": "c", "strike": 1, "lower": 2},
            "column lower: the type up-and-in has no",
        ),
        ({"type": "call", "strike": "1,250"}, "column strike: '1,250' could mean 1.25 or 1250"),
        ({"type": "call", "strike": 1, "Barrier Level": 2}, "column barrier: the type call has no such term"),
        ({"type": "barrier", "option": "c", "strike": 1, "upper": 2}, "whether the barrier knocks in or out"),
        ({"type": "Asian call", "strike": 1}, "column type: 'Asian call' is not one of"),
        ({"type": "put", "strike": 1, "Exercise": "American"}, "American exercise cannot be priced"),
        ({"type": "European KO call", "strike": 1, "upper": 2}, "could describe the exercise or the barrier"),
        ({"type": "digital call", "strike": 1, "knock": "out"}, "a digital that knocks out cannot be priced"),
        ({"type": "KO call", "strike": 1, "upper": 2, "rebate": 1, "pay": "expiry"}, "its rebate at the hit"),
        ({"type": "fixed lookback call"}, "a lookback with a fixed strike needs a value"),
        ({"type": "call", "strike": 1, "days": 30}, "column days: 30d contradicts the maturity 1Y"),
        ({"type": "call", "strike": 1, "Delivery date": "13M"}, "13M is 30 days from maturity"),
        ({"type": "call", "strike": 1, "notional": "1e200"}, "column notional: 1e+200 is beyond the limit"),
    ],
)
def test_a_bad_trade_is_named_with_its_place(read, cells, message):
    problem = read(cells).problem
    assert "input.csv, row 2" in problem and message in problem


def test_a_bad_row_keeps_its_place_and_costs_no_other(saved):
    bad, sound = feh.read_trades(saved("name,type,strike,maturity,notional\na,call,1,1,\nb,put,2,1,3"))
    assert (bad.name, bad.row) == ("a", 2) and bad.problem.endswith("column notional: a value is needed")
    assert (sound.contract, sound.notional, sound.row) == (feh.Vanilla("put", strike=2, maturity=1), 3, 3)


def test_a_file_without_types_is_refused_once(saved):
    with pytest.raises(ValueError, match="needs a column 'type'"):
        feh.read_trades(saved("name,maturity\na,1\nb,2"))
