import pytest

import feh

CALL = {"type": "call", "strike": 1.25}
TOUCH = {"type": "one-touch", "upper": 1.3}


@pytest.mark.parametrize(
    ("cells", "notional"),
    [
        (CALL, 1),
        (CALL | {"notional": "250,000"}, 250_000),
        (CALL | {"notional": "(1,000,000)"}, -1e6),
        (CALL | {"Qty": "1.5m"}, 1.5e6),
        (CALL | {"Notional (mm)": 2}, 2e6),
        (CALL | {"notional": 5, "B/S": "S"}, -5),
        (CALL | {"notional": -5, "Direction": "Short"}, -5),
        (CALL | {"notional": 5, "side": "-1"}, -5),
        (CALL | {"notional": 5, "Contract size": 100, "Participation": "80%"}, 400),
        (CALL | {"notional": 1000, "pair": "EUR/USD", "Notional Ccy": "EUR"}, 1000),
        (CALL | {"Notional (USD)": 1000, "pair": "EURUSD"}, 800),
        (CALL | {"notional": "($1,000)", "strike": "$1.25", "pair": "EURUSD"}, -800),
        (CALL | {"notional": "1,000.00 €", "pair": "EURUSD"}, 1000),
        (CALL | {"notional": 3, "Underlying": "SPX", "Currency": "USD"}, 3),
        (TOUCH | {"Payout": 700, "Side": "Sell"}, -700),
        (TOUCH | {"Payout": 700, "notional": -1}, -700),
    ],
)
def test_the_units_that_are_held(read, cells, notional):
    assert read(cells).notional == pytest.approx(notional)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (CALL | {"notional": -5, "side": "buy"}, "a purchase contradicts the negative notional"),
        (CALL | {"side": "buy", "Long/Short": "short"}, "sell contradicts the side buy"),
        (CALL | {"currency": "EUR"}, "depends on the currency pair: add a column 'pair', or give --pair"),
        (
            CALL | {"pair": "EURUSD", "currency": "USD"},
            "could be the currency of the notional or of the price",
        ),
        (CALL | {"pair": "EURUSD", "Settlement ccy": "JPY"}, "a quanto cannot be priced"),
        (CALL | {"payout": 5}, "column payout: the type call has no such term"),
        (TOUCH | {"payout": 5, "notional": 7}, "give one of the two"),
        (TOUCH | {"pair": "EURUSD", "type": "USDJPY one-touch"}, "the row names two pairs"),
    ],
)
def test_an_amount_in_doubt_is_refused(read, cells, message):
    assert message in read(cells).problem


def test_a_row_needs_its_pair_where_the_file_has_several(saved):
    path = saved("pair,type,strike,maturity\nEURUSD,call,1.2,1\nUSDJPY,call,150,1\n,call,1.2,1")
    euro, yen, unnamed = feh.read_trades(path)
    assert (euro.pair, yen.pair) == ("EURUSD", "USDJPY") and "several pairs" in unnamed.problem


def test_one_currency_with_no_pair_warns_and_two_are_refused(saved):
    with pytest.warns(UserWarning, match=r"amounts are in EUR, but no pair is named \(--pair\)"):
        (trade,) = feh.read_trades(saved("type,strike,maturity,notional\n,USD,days,EUR m\ncall,1.1,73,2"))
    assert (trade.contract.maturity, trade.notional) == (0.2, 2e6)
    mixed = feh.read_trades(saved("type,strike,maturity,notional\ncall,1.1,1,€5\ncall,1.1,1,$5"))
    assert all("several pairs or currencies" in trade.problem for trade in mixed)


def test_a_rebate_for_the_whole_trade_is_warned_of(saved):
    rows = "type,strike,maturity,upper,rebate,notional\nKO call,1.1,1,1.3,0.005,1m\nKO call,1.1,1,1.3,5000,1m"
    with pytest.warns(UserWarning, match=r"from row 3: 1 rebate\(s\) exceed the strike"):
        feh.read_trades(saved(rows))
