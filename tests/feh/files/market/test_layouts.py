"""One smile in the layouts that desks and vendors have."""

import dataclasses
import datetime

import pytest

from feh import DeltaQuotes, FxQuotes, StrikeQuotes, read_quotes
from tests.feh.cli.running import ROOT

DATA = ROOT / "tests/data/quotes"
MARKET = dict(spot=1.2, r=0.04, q=0.02)
TODAY = "2027-03-22"  # 73 days, a fifth of a year, before 3 June

FX = FxQuotes(maturity=0.2, **MARKET, atm=0.07, rr25=-0.003, bf25=0.002)
BY_DELTA = DeltaQuotes(maturity=0.2, **MARKET, deltas=[-0.25, 0.5, 0.1], volatilities=[0.09, 0.08, 0.085])
BY_STRIKE = StrikeQuotes(maturity=0.2, **MARKET, strikes=[1.08, 1.2, 1.32], volatilities=[0.22, 0.2, 0.19])

LAYOUTS = {
    "long headings": (FX, "Expiry,ATM Vol,25 Delta Risk Reversal,25D Fly\n73D,7%,-0.3%,0.2%"),
    "no delta named": (FX, "days,atm,rr,bf\n73,7%,-0.3%,0.2%"),
    "wrapped, with units and a total": (
        FX,
        'T,"ATM\nvol",RR25,BF25\ny,%,%,%\n0.2,7,-0.3,0.2\nTotal,7,-0.3,0.2',
    ),
    "no 10-delta quotes": (FX, "T,atm,rr25,bf25,rr10,bf10\n0.2,7%,-0.3%,0.2%,#N/A,NaN"),
    "bid and ask beneath": (
        FX,
        "Exp,ATM,,25D RR,,25D BF,\n,Bid,Ask,Bid,Ask,Bid,Ask\n73D,6%,8%,-.4%,-.2%,.1%,.3%",
    ),
    "deltas beneath spreads": (FX, "T,ATM,RR,,BF,\n,,25D,10D,25D,10D\n0.2,7%,-.3%,,.2%,"),
    "deltas beneath options": (BY_DELTA, "T,Put,,Call\n,25D,ATM,10D\n0.2,9%,8%,8.5%"),
    "days across": (BY_DELTA, ",73D\n25P,9%\nATM,8%\n10C,8.5%"),
    "instruments down": (FX, ",73 days\nATM,7%\n25RR,-0.3%\n25BF,0.2%"),
    "instruments listed": (FX, "tenor,type,value\n73D,ATM,7%\n73D,25RR,-0.3%\n73D,25BF,0.2%"),
    "instrument and delta": (FX, "T,type,delta,vol\n0.2,ATM,,7%\n0.2,RR,25,-0.3%\n0.2,BF,25,0.2%"),
    "a date": (FX, "expiry,atm,rr25,bf25\n3-Jun-27,7%,-0.3%,0.2%"),
    "dates that settle their order": (FX, "as of,expiry,atm,rr25,bf25\n22/03/2027,03/06/2027,7%,-0.3%,0.2%"),
    "lettered deltas": (BY_DELTA, "Tenor,25P,ATM,10C\nP73D,9%,8%,8.5%"),
    "worded deltas": (BY_DELTA, ",25D Put,ATM,10D Call\n0.2,9%,8%,8.5%"),
    "a title in the corner": (BY_DELTA, "EURUSD,25P,ATM,10C\n73D,9%,8%,8.5%"),
    "deltas down": (BY_DELTA, "Delta,2027-06-03\n25P,9%\nATM,8%\n10C,8.5%"),
    "signed deltas listed": (BY_DELTA, "T,delta,vol\n0.2,-0.25,9%\n0.2,0.5,8%\n0.2,0.1,8.5%"),
    "deltas with a side": (BY_DELTA, "T,delta,cp,vol\n0.2,25,P,9%\n0.2,50,C,8%\n0.2,90,P,8.5%"),
    "strikes across": (BY_STRIKE, "T,1.08,1.2,1.32\n0.2,22%,20%,19%"),
    "exponents across": (BY_STRIKE, "T,1.08E+00,12E-01,1.32\n0.2,22%,20%,19%"),
    "strikes down": (BY_STRIKE, "Strike,73D\n1.08,22%\n1.2,20%\n1.32,19%"),
    "moneyness across": (BY_STRIKE, "Tenor,90%,100%,110%\n73D,22%,20%,19%"),
    "moneyness listed": (BY_STRIKE, "T,K/S,iv\n0.2,0.9,0.22\n0.2,1,0.2\n0.2,1.1,0.19"),
    "merged maturities": (BY_STRIKE, "tenor,strike,vol\n73D,1.08,22%\n,1.2,20%\n,1.32,19%"),
    "calls and puts": (BY_STRIKE, "T,IV,Strike,IV\n0.2,25%,1.08,22%\n0.2,-,1.2,20%\n0.2,19%,1.32,17%"),
    "symbols": (
        BY_STRIKE,
        "contractSymbol,strike,impliedVolatility\n"
        "X270603P00001080,1.08,0.22\nX270603C00001080,1.08,0.3\nX270603P00001200,1.2,0.2\n"
        "X270603C00001320,1.32,0.19",
    ),
}

pytestmark = pytest.mark.filterwarnings("error")


def assert_same(smile, expected):
    assert type(smile) is type(expected)
    for name, value in vars(dataclasses.replace(expected, tenor=smile.tenor)).items():
        assert getattr(smile, name) == pytest.approx(value), name


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(saved, layout):
    expected, content = LAYOUTS[layout]
    (smile,) = read_quotes(saved(content), **MARKET, valuation_date=TODAY)
    assert_same(smile, expected)


@pytest.mark.parametrize(
    "rates", ["r_dom,r_for", "rd,rf", "Domestic Yield,Foreign Yield", "USD rate,EUR rate", "r_usd,r_eur"]
)
def test_names_of_the_rates(saved, rates):
    (smile,) = read_quotes(saved(f"pair,T,S0,{rates},atm,rr25,bf25\nEURUSD,0.2,1.2,4%,2%,7%,-0.3%,0.2%"))
    assert smile == FX


def test_a_file_with_usual_names():
    assert read_quotes(DATA / "rate_names.csv") == [dataclasses.replace(FX, maturity=1 / 12, tenor="1M")]


def test_bare_deltas_are_read_aloud_as_calls_unless_told():
    arguments = dict(**MARKET, percent=True)
    with pytest.warns(UserWarning, match="75 is the 25-delta put: give --grid"):
        short, long = read_quotes(DATA / "delta_grid.csv", **arguments)
    assert (short.maturity, long.maturity) == (0.25, 1)
    assert short.deltas == (0.1, 0.25, 0.5, -0.25, -0.1)
    assert short.volatilities == (0.084, 0.081, 0.08, 0.083, 0.088)
    assert read_quotes(DATA / "delta_grid.csv", **arguments, grid="call-delta") == [short, long]
    puts, _ = read_quotes(DATA / "delta_grid.csv", **arguments, grid="put-delta")
    assert puts.deltas == (-0.1, -0.25, 0.5, 0.25, 0.1)


@pytest.mark.parametrize("maturity", [0.2, "73D", "2027-06-03", datetime.date(2027, 6, 3)], ids=str)
def test_arguments_give_what_the_file_lacks(saved, maturity):
    path = saved("Strike,IV\n1.08,22\n1.2,20\n1.32,19")
    assert read_quotes(path, **MARKET, maturity=maturity, percent=True, valuation_date=TODAY) == [BY_STRIKE]


def test_rates_in_per_cent_have_a_setting_of_their_own(saved):
    path = saved("T,spot,r,q,atm,rr25,bf25\n0.2,1.2,4,2,7,-0.3,0.2")
    assert read_quotes(path, percent=True, percent_rates=True) == [FX]
    with pytest.raises(ValueError, match="row 2, column r: '4' could mean .* --percent-rates"):
        read_quotes(path, percent=True)


def test_strikes_with_grouped_thousands(saved):
    path = saved('T,strike,vol\n1,"3,800",0.25\n1,"4,100",0.2\n1,"4,400",0.18')
    assert read_quotes(path, spot=4127.5, r=0, q=0)[0].strikes == (3800, 4100, 4400)
    with pytest.raises(ValueError, match="at the strike 4100 is over 30 deviations from the forward"):
        read_quotes(path, spot=4.1275, r=0, q=0)


@pytest.mark.parametrize(
    "column",
    [
        ["pair", "EURUSD", "eur/usd", "EURUSD"],
        ["as of", "10:00", "10:05", "10:05"],
        ["as of", "2027-03-22 10:00", "2027-03-22 10:05", "22-Mar-27"],
        ["as of", "03/04/2027 10:00", "03/04/2027 10:05", ""],
        ["moneyness,K/S", "ITM,0.9", "ATM,1", "OTM,1.1"],
        ["type", "ITM", "ATM", "OTM"],
    ],
    ids=lambda column: column[1],
)
def test_a_column_that_the_first_release_passed_over_does_no_harm(saved, column):
    lines = zip(["T,strike,vol", "0.2,1.08,22%", "0.2,1.2,20%", "0.2,1.32,19%"], column, strict=True)
    assert read_quotes(saved("\n".join(map(",".join, lines))), **MARKET) == [BY_STRIKE]


def test_tenors(saved):
    rows = "".join(f"{tenor},7%,0,0\n" for tenor in ("1Y6M", "SW", "TN", "P3M", "O/N"))
    smiles = read_quotes(saved("tenor,atm,rr25,bf25\n" + rows), **MARKET)
    expected = {"O/N": 1 / 365, "TN": 2 / 365, "SW": 7 / 365, "P3M": 0.25, "1Y6M": 1.5}
    assert {smile.tenor: smile.maturity for smile in smiles} == pytest.approx(expected)


def test_a_stale_quote_in_a_chain_is_named_and_left_out():
    with pytest.warns(
        UserWarning, match="leaving out row 5, column volatility, where '0.2%' at the strike 335"
    ):
        (smile,) = read_quotes(DATA / "chain_stale_iv.csv")
    assert smile.strikes == (280, 300, 310)


@pytest.mark.parametrize("dead", ["", "0", "-1%", "#N/A", "#DIV/0!", "1e-5", "2%", "150%"])
def test_a_dead_quote_is_named_and_left_out(saved, dead):
    path = saved(f"T,strike,vol\n0.2,1.08,22%\n0.2,1.15,{dead}\n0.2,1.2,20%\n0.2,1.32,19%")
    with pytest.warns(UserWarning, match="leaving out row 3, column volatility") as caught:
        assert read_quotes(path, **MARKET) == [BY_STRIKE]
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("T,atm,rr25,bf25,rr10,bf10\n0.2,7%,-0.3%,0.2%,1%,", "10-delta wings of row 2, which has no bf10"),
        ("T,atm,rr25,bf25\n0.2,7%,-0.3%,0.2%\n1Y,0,0,0", "row 3, column atm, where '0' is no volatility"),
        ("T,atm,rr25,bf25\n0.2,7%,-0.3%,0.2%\n1Y,7%,,0", "25-delta wings of row 3, which has no rr25"),
        ("T,atm,rr25,bf25\n2027-03-19,7%,0,0\n0.2,7%,-0.3%,0.2%", "of row 2, which has expired"),
        ("T,atm,rr25,bf25\n0.2,7%,-0.3%,0.2%\nSource: the desk", "row 3, which holds only words"),
        ("T,spot,atm,rr25,bf25\n0.2,1.2,7%,-0.3%,0.2%", "gives spot itself, which outranks the argument"),
    ],
    ids=lambda text: text[-20:],
)
def test_whatever_is_not_read_is_said(saved, content, message):
    with pytest.warns(UserWarning, match=message):
        assert read_quotes(saved(content), **MARKET, valuation_date=TODAY) == [FX]


@pytest.mark.parametrize(
    ("content", "arguments", "message"),
    [
        ("T,atm,rr25,bf25\n1,7%,0,0", {"r": None, "q": None}, "column r and q, or from --r and --q"),
        ("T,USD rate,EUR rate,atm,rr,bf\n1,4%,2%,7%,0,0", {"r": None}, "or name the pair in a title"),
        ("atm,rr25,bf25\n7%,0,0", {}, "column maturity, or from --maturity"),
        ("T,25P,ATM,25C\n1,9,8,8.5", {}, "'9' could mean 9% or 900%: .* give --percent"),
        ("T,20,30,45\n1,9%,8%,8%", {"spot": 30}, "could be deltas, strikes or moneyness: give --grid"),
        ("expiry,atm,rr,bf\n2027-06-03,7%,0,0", {}, "needs a valuation date: give --valuation-date"),
        ("expiry,atm,rr,bf\n03/06/2027,7%,0,0", {"valuation_date": TODAY}, "give --date-order"),
        ("pair,T,atm,rr,bf\nEURUSD,1,7%,0,0\nUSDJPY,2,9%,0,0", {}, "row 3, column pair: .* one underlying"),
        ("as of,T,atm,rr,bf\n2027-03-19,1,7%,0,0\n2027-03-22,2,7%,0,0", {}, "row 3, .* on one day"),
        ("T,strike,bid,ask\n1,1.2,0.1,0.11", {}, "Prices must be turned into implied volatilities"),
        ("T,strike,vol\n1,1,9%\n1,2,9%\n,3,9%\n1,4,9%", {}, "row 4: a value is needed in column maturity"),
    ],
    ids=lambda value: value[-20:] if isinstance(value, str) else "",
)
def test_an_ambiguous_file_is_refused_with_the_remedy(saved, content, arguments, message):
    with pytest.raises(ValueError, match=message):
        read_quotes(saved(content), **MARKET | arguments)


@pytest.mark.parametrize(
    ("content", "row"),
    [
        ("10,25,ATM,25,10\n9%,8%,7%,7.5%,8%", 1),
        ("EURUSD\n\ntenor,spot,10D,25D,ATM,25D,10D\n3M,1.2,9%,8%,7%,7.5%,8%", 3),
        ("T;0,1;0,25;0,5;0,25;0,1\n1;9%;8%;7%;7,5%;8%", 1),
        ("T,25%,50%,25%\n1,8%,7%,7.5%", 1),
        ("T,25D,,ATM,,25D,\n,Bid,Ask,Bid,Ask,Bid,Ask\n1,8%,9%,7%,8%,7%,8%", 1),
        ("delta,3M\n10,9%\n25,8%\nATM,7%\n25,7.5%\n10,8%", 5),
        ("T,delta,vol\n1,25,8%\n1,50,7%\n1,25,7.5%", 4),
    ],
)
def test_deltas_that_do_not_say_which_side_is_the_puts_are_refused(saved, content, row):
    with pytest.raises(ValueError, match=f"row {row}: .* which side is the puts: .* 25P and 25C"):
        read_quotes(saved(content), **MARKET, maturity=0.25)


def test_marked_deltas_may_have_the_puts_on_either_side(saved):
    (smile,) = read_quotes(saved("10C,25C,ATM,25P,10P\n9%,8%,7%,7.5%,8%"), **MARKET, maturity=0.25)
    assert smile.deltas == (0.1, 0.25, 0.5, -0.25, -0.1)


def test_one_date_among_the_headings_settles_the_order_of_the_others(saved):
    path = saved("delta,03/06/2027,19/07/2027\n25P,9%,9%\nATM,8%,8%\n10C,8.5%,8.5%")
    assert read_quotes(path, **MARKET, valuation_date=TODAY)[0].maturity == pytest.approx(0.2)
