import math
import pickle

import pytest

from feh import FxQuotes, StrikeQuotes, read_quotes

HEADER = "tenor,spot,r,q,atm,rr25,bf25\n"
CLEAN = HEADER + "1M,1.125,4.25%,-0.5%,7.5%,0.25%,0.17%\n6M,1.125,4%,0%,8%,-0.4%,0.2%\n"
EXPECTED = [
    FxQuotes(
        tenor="1M", maturity=1 / 12, spot=1.125, r=0.0425, q=-0.005, atm=0.075, rr25=0.0025, bf25=0.0017
    ),
    FxQuotes(tenor="6M", maturity=0.5, spot=1.125, r=0.04, q=0, atm=0.08, rr25=-0.004, bf25=0.002),
]
BY_STRIKE = "maturity,spot,r,q,strike,vol\n1,100,0,0,90,22%\n1,100,0,0,100,20%\n1,100,0,0,110,19%\n"
LINES = CLEAN.splitlines()

SAVED_FORMS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": "\n".join(
        ",".join(f'"{cell}"'.replace(".", ",") for cell in line.split(",")) for line in LINES
    ),
    "capitals and spaces": CLEAN.upper().replace(",", " , "),
    "synonyms": CLEAN.replace(HEADER, "Tenor,Spot,Domestic rate,r_foreign,ATM vol,25D RR,BF 25\n"),
    "title and empty rows": 'sep=,\n"Spot, ATM, and so on\n\n' + CLEAN.replace("\n", "\n,,,\n \n"),
    "comment and repeated header": "\n".join([*LINES[:2], "# then, later", *LINES[::2]]),
    "trailing separators": HEADER + "".join(line + ",\n" for line in LINES[1:]),
    "other order": "\n".join(",".join(line.split(",")[::-1]) for line in [LINES[0], *LINES[:0:-1]]),
    "Markdown fence": f"```csv\n{CLEAN}```\n",
    "fractions": CLEAN.replace("7.5%", "0.075").replace("0.25%", "2.5e-3"),
    "percent in the header": "tenor,spot,r %,q (%),atm [%],rr25_pct,bf25 (in %)\n"
    + "\n".join(LINES[1:]).replace("%", ""),
}


@pytest.mark.parametrize("form", SAVED_FORMS)
def test_files_as_people_save_them(saved, form):
    assert read_quotes(saved(SAVED_FORMS[form])) == EXPECTED


def test_an_unknown_column_is_ignored_aloud(saved):
    with pytest.warns(UserWarning, match=r"ignoring the unknown columns \['desk'\]"):
        assert read_quotes(saved("\n".join("desk," + line for line in LINES))) == EXPECTED


def test_discount_factors_and_forwards_give_the_rates(saved):
    header = "tenor,maturity,spot,df_domestic,df_foreign,forward,atm,rr25,bf25\n"
    one, two = read_quotes(saved(header + "1Y,1.01,2,0.95,1.01,,9%,0,0\n2Y,2.02,2,0.9,,2.1,9%,0,0"))
    assert (one.tenor, one.maturity) == ("1Y", 1.01)
    assert (math.exp(-one.r * 1.01), math.exp(-one.q * 1.01)) == pytest.approx((0.95, 1.01))
    assert two.forward == pytest.approx(2.1)


def test_strike_rows_are_grouped_by_maturity(saved):
    short, long = read_quotes(
        saved(BY_STRIKE + "".join(f"3M,100,1%,0,{k},0.3\n" for k in (95, 99, 104, 120)))
    )
    assert short == StrikeQuotes(
        maturity=0.25, spot=100, r=0.01, q=0, strikes=[95, 99, 104, 120], volatilities=[0.3] * 4
    )
    assert (long.strikes, long.volatilities) == ((90, 100, 110), (0.22, 0.2, 0.19))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("7.5%", "7.5"), "input.csv, row 2, column atm: '7.5' could mean 7.5% or 750%"),
        (CLEAN.replace("0.17%", "0.17"), "row 2, column bf25: '0.17' could mean 0.17% or 17%"),
        (CLEAN.replace(",4%", ",4"), "row 3, column r: '4' could mean 4% or 400%"),
        (CLEAN.replace("8%", "eight"), "row 3, column atm: 'eight' is not a number"),
        (CLEAN.replace("-0.4%", "-20%"), r"row 3: at maturity 0.5, the lower wing's volatility, atm \+ bf25"),
        (CLEAN.replace("6M", "1m"), "row 3: maturity 0.0833333 is already quoted in row 2"),
        (CLEAN.replace("6M,1.125", "6M,1,125"), "row 3: 8 cells under a header of 7: if 1,125 is one number"),
        (CLEAN.replace(",q,", ",,"), "row 2: a value is needed in column q, or from --q"),
        (CLEAN.replace(",q,", ",rd,"), "row 1: 'r' and 'rd' both name the column r"),
        (
            CLEAN.replace(",", ";").replace("7.5", "7,5"),
            "row 2, column spot: '1.125' could mean 1.125 or 1125",
        ),
        (BY_STRIKE.replace("110", "100"), "no smile of three live quotes, .* the maturity 1 of row 2"),
        (BY_STRIKE.replace("100,0,0,110", "101,0,0,110"), "row 4: spot is 101 here but 100 in row 2"),
        (HEADER, "no rows under its header"),
        ("\n".join(LINES[1:]), "has no header"),
        (" \n", "is empty"),
        (b"PK\x03\x04" + bytes(50), "save the sheet as CSV"),
    ],
    ids=lambda value: value[-25:] if isinstance(value, str) else "bytes",
)
def test_a_fault_is_named_with_its_place(saved, content, message):
    with pytest.raises(ValueError, match=message):
        read_quotes(saved(content))


def test_windows_1252_is_read_aloud_and_another_code_page_by_name(saved):
    content = "tenor,maturity,spot,r,q,atm,rr25,bf25\n{},1,1,0,0,9%,0,0"
    with pytest.warns(UserWarning, match="is read as Windows-1252"):
        assert read_quotes(saved(content.format("1 año").encode("cp1252")))[0].tenor == "1 año"
    assert read_quotes(saved(content.format("1 год").encode("cp1251")), encoding="cp1251")[0].tenor == "1 год"


def test_arguments_are_checked(saved):
    with pytest.raises(TypeError, match="path must be the name of a file, got 0"):
        read_quotes(0)
    with pytest.raises(ValueError, match="encoding must name a text encoding, got 'hex'"):
        read_quotes(saved(CLEAN), encoding="hex")
    with pytest.raises(ValueError, match="grid must be .* got 'delta'"):
        read_quotes(saved(CLEAN), grid="delta")
    with pytest.raises(ValueError, match="spot must .* got -1"):
        read_quotes(saved(CLEAN), spot=-1)


def test_quotes_pickle(saved):
    quotes = EXPECTED + read_quotes(saved(BY_STRIKE))
    assert pickle.loads(pickle.dumps(quotes)) == quotes


@pytest.mark.parametrize(
    "rates",
    [
        *("dom_ir,for_ir", "Depo Dom,Depo For", "rd_cc,rf_cc", "i_d,i_f", "ccy2 depo,ccy1 depo"),
        *("terms rate,base rate", "domestic_ccy_rate,foreign_ccy_rate", "rf,q", "rf_rate,div", "rate,rf"),
        "risk_free_interest_rate,continuous_dividend_yield",
    ],
)
def test_a_rate_is_known_by_the_words_of_its_heading(saved, rates):
    assert read_quotes(saved(CLEAN.replace("r,q", rates))) == EXPECTED


@pytest.mark.parametrize("content", ["atm,rr25,bf25\n0.9,-0.2,0.1", "25P,ATM,25C\n1.1,0.9,0.95"])
def test_a_pegged_currency_in_bare_per_cent_is_not_read_in_silence(saved, content):
    market = dict(spot=7.8, r=0, q=0, maturity=1)
    with pytest.warns(UserWarning, match="'0.9' in row 2 is read as a volatility of 90%: give --percent"):
        smiles = read_quotes(saved(content), **market)
    assert read_quotes(saved(content), **market, percent=False) == smiles


def test_one_outsize_volatility_among_fractions_is_left_out(saved):
    market = dict(spot=100, r=0, q=0, maturity=1)
    with pytest.warns(UserWarning, match="row 2, .* '2.5' at the strike 20 is too large for a fraction"):
        (smile,) = read_quotes(saved("strike,iv\n20,2.5\n90,0.62\n100,0.6\n110,0.59"), **market)
    assert smile.strikes == (90, 100, 110)
    with pytest.raises(ValueError, match="'2.5' could mean 2.5% or 250%"):
        read_quotes(saved("strike,iv\n80,2.5\n90,1.9\n100,1.8\n110,1.7"), **market)
