import pytest

import feh

COLUMNS = (
    "type",
    "option",
    "strike",
    "lower",
    "upper",
    "barrier",
    "rebate",
    "pay",
    "start",
    "extreme",
    "notional",
)


@pytest.fixture
def read(saved):
    """Read a one-year trade with these cells, from a file in which a sound trade follows it."""

    def read(**cells):
        rows = {"notional": "1", **cells}, {"type": "put", "strike": "2", "notional": "3"}
        lines = [",".join(f'"{row.get(column, "")}"' for column in COLUMNS) + ",1Y" for row in rows]
        trade, sound = feh.read_trades(saved("\n".join([",".join(COLUMNS) + ",maturity", *lines])))
        assert (sound.contract, sound.notional) == (feh.Vanilla("put", strike=2, maturity=1), 3)
        return trade

    return read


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
        ({"type": "lookback", "option": "call", "extreme": 1}, feh.Lookback("call", maturity=1, extreme=1)),
        ({"type": "digital", "option": "put", "strike": 1}, feh.Digital("put", strike=1, maturity=1)),
    ],
)
def test_each_kind_of_contract(read, cells, contract):
    assert read(**cells).contract == contract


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
        ({"type": "call", "strike": 1, "notional": ""}, "column notional: a value is needed"),
        ({"type": "call", "strike": 1, "notional": "1e200"}, "column notional: 1e+200 is beyond the limit"),
    ],
)
def test_a_bad_trade_is_named_and_the_next_is_kept(read, cells, message):
    problem = read(**cells).problem
    assert "input.csv, row 2" in problem and message in problem


@pytest.mark.parametrize(("text", "notional"), [("250,000", 250_000), ("(1,000,000)", -1e6), ("1 500", 1500)])
def test_a_notional_may_group_its_thousands(read, text, notional):
    assert read(type="call", strike=1.5, notional=text).notional == notional


def test_a_file_without_types_is_refused_once(saved):
    with pytest.raises(ValueError, match="needs a column 'type'"):
        feh.read_trades(saved("name,maturity\na,1\nb,2"))
