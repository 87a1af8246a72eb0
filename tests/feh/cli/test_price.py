import csv
import math
import warnings

import pytest

import feh
from tests.feh.cli.running import QUOTES, ROOT, TRADES, market_flags, run
from tests.markets import EURUSD

MODEL = feh.FastExcursionHeston(**EURUSD)
TOUCHES = "name,type,maturity,lower\n" + "".join(f"T{i},one-touch,1M,1.1{i}\n" for i in range(5))


def priced(path, *flags, **market):
    result = run("price", path, "--json", *market_flags(**market), *flags)
    return result, result.json["trades"]


@pytest.fixture
def calls(monkeypatch):
    """The contracts that `feh.price` is given. It refuses a barrier of 1.13, and warns at 1.14."""
    seen, price = [], feh.price

    def spy(model, contract, **options):
        seen.append(contract)
        lowers = contract.lower if contract.shape else [contract.lower]
        if 1.13 in lowers:
            raise ValueError("unlucky")
        if 1.14 in lowers and model.excursions:
            warnings.warn("rough", stacklevel=1)
        return price(model, contract, **options)

    monkeypatch.setattr(feh._pricing, "price", spy)
    return seen


def test_the_example_agrees_with_the_library_trade_by_trade():
    result, trades = priced(TRADES, "--greeks", "none", "--tol", "1e-4")
    assert (result.status, result.err, len(trades)) == (0, "", 8)
    expected = {
        "Touch 1.14": (1e5, feh.OneTouch(maturity=1 / 12, lower=1.14)),
        "Touch at hit": (5e4, feh.OneTouch(maturity=0.25, upper=1.2, pay="hit")),
        "Knock-in": (-3e6, feh.KnockIn("put", strike=1.15, maturity=1 / 3, lower=1.11)),
    }
    for name, (notional, contract) in expected.items():
        (trade,) = (trade for trade in trades if trade["name"] == name)
        for key, estimate in [
            ("feh", feh.price(MODEL, contract)),
            ("premium", feh.excursion_premium(MODEL, contract)),
        ]:
            assert (
                abs(trade[key] - notional * estimate.value)
                <= trade[f"{key}_error"] + abs(notional) * estimate.error
            )
        assert trade["frh"] == pytest.approx(trade["feh"] - trade["premium"])


def test_greeks_are_those_of_black_scholes_times_the_notional(saved):
    path = saved("type,strike,maturity,notional\ncall,100,1,-10\nput,100,1,2")
    _, (call, put) = priced(path, "--greeks", "all", spot=100, r=0, q=0, sigma=0.2, gamma=0)
    delta, density = (1 + math.erf(0.1 / math.sqrt(2))) / 2, math.exp(-0.005) / math.sqrt(2 * math.pi)
    assert (call["delta"], put["delta"]) == pytest.approx((-10 * delta, 2 * (delta - 1)), rel=1e-5)
    assert (put["gamma"], put["vega"]) == pytest.approx((2 * density / 20, 200 * density), rel=1e-4)
    assert (put["theta"], put["d_q"]) == pytest.approx((-20 * density, 200 * (1 - delta)), rel=1e-4)
    assert put["model_gamma"] == 0


def test_like_trades_are_priced_in_one_call_for_each_model(saved, calls):
    result, trades = priced(saved(TOUCHES.replace("1.13", "1.15")), "--greeks", "none", gamma=0)
    assert [contract.shape for contract in calls] == [(5,), (5,)]
    assert [trade["name"] for trade in sorted(trades, key=lambda t: t["feh"])] == [
        "T0",
        "T1",
        "T2",
        "T4",
        "T3",
    ]
    assert result.status == 0 and "among rows 2, 3, 4, 5, 6: rough" in result.err


def test_bad_trades_fail_the_status_and_cost_no_others(saved, calls):
    result, trades = priced(saved(TOUCHES.replace("1.11", "low")), "--greeks", "delta", gamma=0)
    assert result.status == 1
    assert [trade["delta"] is not None for trade in trades] == [True, False, True, False, True]
    assert trades[1]["problem"].endswith("row 3, column lower: 'low' is not a number")
    assert trades[3]["problem"].endswith("row 5: unlucky")
    assert result.err.splitlines()[-2:] == [f"feh: error: {trades[index]['problem']}" for index in (1, 3)]


def test_a_trade_without_greeks_keeps_its_price(saved):
    result, (trade,) = priced(saved("type,strike,maturity\nput,1,1"), spot=0)
    assert result.status == 1 and "spot" in trade["problem"]
    assert (trade["feh"], trade["delta"]) == (pytest.approx(math.exp(-0.05)), None)


def test_names_stay_text_in_a_spreadsheet(saved, tmp_path):
    path = saved("name,type,strike,maturity,notional\n=1+1,put,1,1,-1\nZoë,@cmd,1,1,1")
    run("price", path, "--greeks", "none", "-o", tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_bytes().startswith(b"\xef\xbb\xbfrow,name,")
    formula, accented = csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines())
    assert (formula["name"], accented["name"]) == ("'=1+1", "Zoë")
    assert float(formula["feh"]) < 0 and accented["feh"] == ""


def test_a_quoted_option_is_repriced_from_the_quotes(saved):
    quotes = saved(
        "maturity,spot,r,q,strike,vol\n1,100,0,0,90,22%\n1,100,0,0,100,20%\n1,100,0,0,110,19%", "q.csv"
    )
    trades = saved("type,strike,maturity\ncall,100,1Y\ncall,100,2Y")
    result = run("price", trades, "--quotes", quotes, "--greeks", "none", "--json")
    assert result.json["trades"][0]["feh"] == pytest.approx(100 * math.erf(0.1 / math.sqrt(2)), abs=1e-5)
    assert "also used for 1 later trade" in result.err
    moved = run("price", trades, "--quotes", quotes, "--spot", 105, "--greeks", "none", "--json")
    assert moved.json["trades"][0]["model_spot"] == 105
    assert moved.json["trades"][0]["model_rho"] == result.json["trades"][0]["model_rho"]


def test_nothing_is_assumed_or_ignored_in_silence(saved):
    path = saved("type,strike,maturity,rebat\nput,1,1,0.1")
    status, out, err = run("price", path, "--spot", 1, "--sigma", 0.2, "--greeks", "none")
    assert status == 0 and out.splitlines()[3].split() == [
        "row",
        "notional",
        "FEH",
        "FRH",
        "premium",
        "error",
    ]
    assert "unknown columns ['rebat']" in err and "assuming r 0.05, q 0.02, rho 0.05, gamma 0.2" in err
    assert "needs --quotes" in run("price", path, "--delta", "forward").err


def test_reversion_and_v0_add_hestons_price(saved):
    path = saved("type,maturity,lower,notional\none-touch,1M,1.15,-10")
    _, (trade,) = priced(path, "--greeks", "none", "--reversion", 50, "--v0", 2)
    heston = feh.Heston(**EURUSD, reversion=50, v0=2)
    assert trade["heston"] == -10 * feh.price(heston, feh.OneTouch(maturity=1 / 12, lower=1.15)).value
    assert trade["heston"] < trade["feh"] < trade["frh"]
    assert "needs --reversion" in run("price", path, "--v0", 2).err


def test_a_surface_prices_a_window_that_is_given_in_real_dates(saved):
    path = saved("type,maturity,lower,end\none-touch,05/04/2027,1.14,04/02/2027")
    flags = "--quotes", QUOTES, "--surface", "--greeks=none", "--tol=1e-4", "--valuation-date=2027-01-04"
    assert "could mean 2027-04-05 or 2027-05-04: give --date-order" in run("price", path, *flags).err
    (trade,) = run("price", path, *flags, "--date-order=dmy", "--json").json["trades"]
    model = feh.calibrate_surface(feh.read_quotes(QUOTES)).model
    touch = feh.OneTouch(maturity=91 / 365, lower=1.14, end=31 / 365)
    assert trade["feh"] == feh.price(model, touch, tol=1e-4).value


def test_a_daily_sale_has_no_premium_and_a_yen_trade_no_price_on_the_euros_market():
    result, (euro, yen) = priced(ROOT / "tests/data/sold_and_two_pairs.csv", "--greeks", "none")
    watched = feh.KnockOut("call", strike=1.16, maturity=0.25, upper=1.22, end=1 / 12, dates=90)
    assert euro["feh"] == pytest.approx(-1e6 * feh.price(MODEL, watched).value, abs=2)
    assert (euro["premium"], yen["feh"], result.status) == (0, None, 1)
    assert "row 3: a trade on USDJPY cannot be priced on the market of EURUSD" in result.err
