"""Hypothesis strategies for files: the same table saved in another way, and a table with damage."""

import csv
import io

from hypothesis import strategies as st

QUOTES = [
    "tenor,spot,r,df_foreign,atm,rr25,bf25\n3M,1.16,4%,0.9951,7%,0.35%,0.2%",
    "maturity,spot,r,q,strike,vol\n0.5,100,0.01,0,90,0.22\n0.5,100,0.01,0,100,0.2\n0.5,100,0.01,0,110,0.19",
]
TRADES = """\
name,type,option,strike,maturity,lower,upper,rebate,pay,start,extreme,notional
a,one-touch,,,1M,1.15,,,hit,1W,,1000
b,knock-out,call,1.16,0.25,1.1,1.22,0.01,,,,-2.5
c,lookback,put,,1Y,,,,,,1.2,1
d,digital,put,1.1,2W,,,,,,,1"""

AWKWARD = [
    *("", " ", "-", "nan", "inf", "-inf", "#N/A", "=1+1", '"', "\0", "\n", "\x1b[2J", "٣", "²", "1_0", "0x1"),
    *("0", "-0", "1", "-1", "7.5", "1,5", "1,500", "1.2.3", "%", "99%", "199%", "900%", "-150%", "1e-9%"),
    *("5e-324", "1e-300", "1e-100", "1e-12", "1e12", "1e100", "1e308", "1e999", "9" * 400),
    *("ON", "0D", "100Y", "101Y", "2026-01-31", "call", "no-touch", "knock-in", "hit"),
]


@st.composite
def resaved(draw, table):
    """The bytes of `table` as some spreadsheet might save it."""
    separator, newline = draw(st.sampled_from(",;\t|")), draw(st.sampled_from(["\n", "\r\n", "\r"]))
    decimal, pad = draw(st.sampled_from(".,")), draw(st.sampled_from(["", " ", "\N{NO-BREAK SPACE}"]))
    case = draw(st.sampled_from([str.lower, str.upper, str.title]))
    rows = [line.split(",") for line in table.splitlines()]
    order = draw(st.permutations(range(len(rows[0]))))
    rows = [[pad + case(row[index]).replace(".", decimal) + pad for index in order] for row in rows]
    for empty in draw(st.lists(st.sampled_from([[], [""] * len(order)]), max_size=2)):
        rows.insert(draw(st.integers(0, len(rows))), empty)
    stream = io.StringIO(newline="")
    quoting = draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
    writer = csv.writer(stream, delimiter=separator, lineterminator=newline, quoting=quoting)
    writer.writerows([["Desk report, as of today"]] * draw(st.booleans()) + rows)
    return stream.getvalue().encode(draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le"])))


@st.composite
def damaged(draw, table):
    """The bytes of `table` with a few cells replaced, and perhaps a stretch overwritten."""
    rows = [line.split(",") for line in table.splitlines()]
    for _ in range(draw(st.integers(1, 2))):
        row = rows[draw(st.integers(1, len(rows) - 1))]
        row[draw(st.integers(0, len(row) - 1))] = draw(st.sampled_from(AWKWARD) | st.floats(0, 2).map(repr))
    content = "\n".join(map(",".join, rows)).encode()
    if draw(st.integers(0, 3)) == 3:
        start = draw(st.integers(0, len(content)))
        content = content[:start] + draw(st.binary(max_size=6)) + content[start + draw(st.integers(0, 40)) :]
    return content
