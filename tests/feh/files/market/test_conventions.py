import pytest

import feh
from tests.feh.cli.running import run

MARKET = dict(spot=150, r=0.005, q=0.045)
HEADER = "tenor,atm,rr25,bf25"
SMILE = "2Y,10%,-1%,0.3%"


@pytest.mark.parametrize(
    ("headings", "cells", "conventions"),
    [
        ("Delta type", "Fwd", dict(delta="forward")),
        ("DeltaConvention", "PaSpot", dict(delta="spot-adjusted")),
        ("Convention", "Forward delta (premium adjusted)", dict(delta="forward-adjusted")),
        ("Delta style,Premium included", "forward,TRUE", dict(delta="forward-adjusted")),
        ("Delta type,Premium adjusted,ATM type", "spot pips,no,DNS", {}),
        ("ATM convention,BF type", "ATMF,Broker fly", dict(atm="forward", butterfly="market")),
        ("Delta type", "#N/A", {}),
    ],
)
def test_a_column_of_conventions_is_honoured(saved, headings, cells, conventions):
    (stated,) = feh.calibrate(feh.read_quotes(saved(f"{HEADER},{headings}\n{SMILE},{cells}"), **MARKET))
    (given,) = feh.calibrate(feh.read_quotes(saved(f"{HEADER}\n{SMILE}"), **MARKET), **conventions)
    assert stated.model == given.model


@pytest.mark.parametrize(
    ("header", "atm", "butterfly"),
    [
        ("T,ATMF,RR25,25D Market Strangle", "forward", "market"),
        ("T,DN,RR25D,MS25D", "straddle", "market"),
        ("T,ATM vol,25RR,25 fly", None, None),
    ],
)
def test_a_heading_may_state_its_convention(saved, header, atm, butterfly):
    (smile,) = feh.read_quotes(saved(f"{header}\n{SMILE}"), **MARKET)
    assert (smile.atm_convention, smile.butterfly_convention) == (atm, butterfly)


def test_each_smile_of_a_surface_has_its_own_convention(saved):
    path = saved("tenor,25P,ATM,25C,delta type\n1Y,11%,10%,10%,\n2Y,11%,10%,10%,forward")
    quotes = feh.read_quotes(path, **MARKET)
    short, long = feh.calibrate_surface(quotes, delta="spot-adjusted").smiles
    assert short.strikes == pytest.approx(feh.calibrate(quotes, delta="spot-adjusted")[0].strikes)
    forward = feh.DeltaQuotes(maturity=2, deltas=[-0.25, 0.5, 0.25], volatilities=[0.11, 0.1, 0.1], **MARKET)
    assert long.strikes == pytest.approx(feh.calibrate([forward], delta="forward")[0].strikes)


def test_the_command_states_the_conventions_that_served(saved):
    path = saved(f"{HEADER},delta type\n1Y,10%,-1%,0.3%,spot\n{SMILE},fwd")
    result = run("calibrate", path, "--spot=150", "--r=0", "--q=0", "--delta=spot-adjusted")
    assert "delta spot and forward, atm straddle" in result.out
    assert "which outranks --delta spot-adjusted" in result.err


@pytest.mark.parametrize(
    ("headings", "cells", "message"),
    [
        ("Delta type", "sticky", "row 2, column delta_type: 'sticky' is not one of spot, forward"),
        ("Premium adjusted", "yes", "say spot or forward"),
        ("Delta type,Premium adjusted", "spot pa,no", "and another that it is not"),
    ],
)
def test_an_unclear_convention_is_refused(saved, headings, cells, message):
    with pytest.raises(ValueError, match=message):
        feh.read_quotes(saved(f"{HEADER},{headings}\n{SMILE},{cells}"), **MARKET)


def test_a_convention_of_a_smile_is_checked():
    with pytest.raises(ValueError, match="atm_convention must be .* got 'dns'"):
        feh.FxQuotes(maturity=1, atm=0.1, rr25=0, bf25=0, atm_convention="dns", **MARKET)


def test_the_label_of_a_row_may_state_its_convention(saved):
    (smile,) = feh.read_quotes(saved("delta,1Y\n25P,11%\nATMF,10%\n25C,10%"), **MARKET)
    assert smile.atm_convention == "forward"
