import dataclasses
import io
import sys
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest
import threadpoolctl

import feh
from rcs._support import progress
from tests.markets import EURUSD

MODEL = feh.FastExcursionHeston(**EURUSD)
BLACK_SCHOLES = dataclasses.replace(MODEL, gamma=0)
TOUCH = feh.OneTouch(maturity=0.08, lower=1.15)
CALL = feh.Vanilla("call", strike=1.16, maturity=0.5)


def test_a_data_frame_takes_the_result_with_a_gap_for_each_bad_trade():
    book = [feh.Trade(TOUCH, -1000, "sale"), feh.RefusedTrade("unreadable", "bad"), CALL]
    with pytest.warns(UserWarning, match="1 of 3 trades have a problem. The first is: unreadable"):
        frame = pd.DataFrame(feh.price_book(book, MODEL, greeks=["delta"]))
    assert list(frame["name"]) == ["sale", "bad", ""] and list(frame["feh"].isna()) == [False, True, False]
    discount = feh.price(MODEL, feh.Digital("call", strike=0, maturity=0.08)).value
    assert frame["feh"][0] == pytest.approx(-571.019 * discount, abs=2e-3)
    assert frame["premium"][0] == pytest.approx(-107.136 * discount, abs=3e-3)
    assert 0 < frame["feh_error"][0] <= 1e-3
    assert frame["delta"][2] == pytest.approx(feh.greeks(MODEL, CALL).delta.value)
    assert (frame["premium"][2], frame["type"][0]) == (0, "one-touch")


def test_an_executor_changes_no_figure_and_blas_keeps_to_one_thread(monkeypatch):
    threads = set()
    price = feh.price

    def spy(*arguments, **options):
        pools = threadpoolctl.threadpool_info()
        threads.update(pool["num_threads"] for pool in pools if pool["user_api"] == "blas")
        return price(*arguments, **options)

    monkeypatch.setattr(feh._pricing, "price", spy)
    book = [dataclasses.replace(TOUCH, maturity=days / 365) for days in (30, 10, 20)]
    with threadpoolctl.threadpool_limits(2), ThreadPoolExecutor(2) as executor:
        records = feh.price_book(book, BLACK_SCHOLES, greeks="none", executor=executor)
    assert threads <= {1}
    assert records == feh.price_book(book, BLACK_SCHOLES, greeks="none")
    assert [record["feh"] for record in records] == [price(BLACK_SCHOLES, trade).value for trade in book]


def test_progress_shows_on_a_terminal(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr(progress, "SECONDS_BEFORE_PROGRESS", 0)
    monkeypatch.setattr(sys, "stderr", Terminal())
    feh.price_book([CALL, CALL], BLACK_SCHOLES, greeks="none")
    assert "0/2" in sys.stderr.getvalue() and "trade" in sys.stderr.getvalue()


def test_a_heston_market_is_priced_beside_its_limits():
    heston = feh.Heston(**EURUSD, reversion=3, v0=2)
    (given,) = feh.price_book([CALL], heston, greeks="none")
    (added,) = feh.price_book([CALL], MODEL, greeks="none", reversion=3, v0=2)
    assert given == added
    assert (given["heston"], given["feh"]) == (feh.price(heston, CALL).value, feh.price(MODEL, CALL).value)


@pytest.mark.parametrize(
    ("levels", "pair", "priced"),
    [
        ({"EURUSD": 1.2, "ｅur/usd": 1.1, "USDJPY": 150}, None, [True, True, False]),
        ({"EURUSD": 1.2, "GBPUSD": 1.3}, None, [False, False]),
        ({"EURUSD": 1.2, "GBPUSD": 1.3}, "GBP/USD", [False, True]),
        ({"USDJPY": 150}, None, [False]),
    ],
)
def test_a_trade_is_never_priced_on_the_market_of_another_pair(levels, pair, priced):
    book = [feh.Trade(dataclasses.replace(CALL, strike=strike), pair=name) for name, strike in levels.items()]
    with pytest.warns(UserWarning, match="cannot be priced on the market of|--pair"):
        records = feh.price_book(book, BLACK_SCHOLES, greeks="none", pair=pair)
    assert [record["feh"] is not None for record in records] == priced


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"trades": "trades.csv"}, TypeError, "trades must be a list of trades"),
        ({"trades": [feh.OneTouch(maturity=[1, 2], lower=1)]}, ValueError, "contract must be a single one"),
        ({"market": "quotes.csv"}, TypeError, "market must be a model"),
        ({"greeks": ["vanna"]}, ValueError, "greeks must be .*'vanna'"),
        ({"v0": 2}, ValueError, "v0 belongs to the Heston model"),
        ({"reversion": -1}, ValueError, "reversion must be"),
        ({"overrides": {"vol": 0.1}}, ValueError, "a key of overrides"),
        ({"executor": 4}, TypeError, "executor must be"),
    ],
)
def test_bad_arguments(arguments, error, message):
    with pytest.raises(error, match=message):
        feh.price_book(**{"trades": [CALL], "market": MODEL} | arguments)


def test_an_empty_book():
    assert feh.price_book([], MODEL) == []
