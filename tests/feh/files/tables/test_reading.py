from pathlib import Path

import pytest

from tests.feh.files.tables.opening import read_table

COLUMNS = {"name": (), "type": (), "maturity": ("expiry",), "lower": ("lower barrier",), "notional": ()}
HEADER = "name,type,maturity,lower,notional\n"
ROW = "a,touch,1M,1.15,2000\n"


def contents(path, **options):
    return [
        (row.text("type"), row.time("maturity"), row.number("lower"), row.number("notional", thousands=True))
        for row in read_table(path, COLUMNS, text=["name", "type"], **options)
    ]


@pytest.mark.parametrize(
    "content",
    [
        'name,type,"Expiry\n(months)","Lower\r\nbarrier",notional\na,touch,1,1.15,2000',
        HEADER + ",,months,USD,thousands\na,touch,1,1.15,2",
        HEADER + "(text),(text),(years),(price),[EUR]\n" + ROW,
        HEADER + ROW + "Total,,,,2000",
        HEADER + ",,-,-,-\n" + "a,touch,1M,$1.15,2000 €",
        HEADER + ROW + ",,,Grand total:,2000\n" + HEADER,
        "sep=;\nBook of 5 May\n\nname;type;maturity;lower;notional\na;touch;1M;1,15;2.000",
        "| type | maturity | lower | notional |\n|---|---:|:-:|---|\n| touch | 1M | 1.15 | 2000 |",
        HEADER + "Total,touch,1M,1.15,2000",
        HEADER + '"a\nb",touch,1M,1.15,"2,000"',
        (HEADER + ROW).encode("utf-16-be"),
    ],
    ids=range(11),
)
def test_a_table_as_people_save_it(saved, content):
    assert contents(saved(content)) == [("touch", 1 / 12, 1.15, 2000)]


def test_a_heading_wrapped_inside_quotes():
    path = Path(__file__).parents[3] / "data/wrapped_heading.csv"
    assert contents(path) == [("one-touch", 1 / 12, 1.15, 1000)]


@pytest.mark.parametrize("mark", ["NaN", "#N/A", "#N/A N/A", "NULL", "n/a", "-"])
def test_a_mark_for_no_value_is_an_empty_cell(saved, mark):
    (row,) = read_table(saved(HEADER + f"a,touch,1M,{mark},#REF!"), COLUMNS)
    assert "lower" not in row and "notional" in row


def test_western_accents_are_read_and_another_code_page_needs_its_flag(saved):
    with pytest.warns(UserWarning, match="read as Windows-1252"):
        (row,) = read_table(saved((HEADER + "Société Zoë" + ROW[1:]).encode("cp1252")), COLUMNS)
    assert row.text("name") == "Société Zoë"
    path = saved((HEADER + "Сделка" + ROW[1:]).encode("cp1251"))
    with pytest.raises(ValueError, match="row 2, column name: .*--encoding"):
        read_table(path, COLUMNS).rows[0].text("name")
    assert read_table(path, COLUMNS, encoding="cp1251").rows[0].text("name") == "Сделка"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("\n \n", "is empty"),
        (ROW, "has no header"),
        (HEADER, "has no rows under its header in row 1"),
        (b"PK\x03\x04", "is a workbook"),
        (HEADER + ",,years,pips,\n" + ROW, "row 2: 'pips' is not a known unit"),
        (HEADER + "a,touch,1M,1.15,2,000", "if 2,000 is one number, write it without the comma"),
        (HEADER + "\n" * 100_000, "more than the limit of 100,000"),
        (HEADER + "x" * 10**7, "larger than the limit of 10 MB"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_what_cannot_be_read(saved, content, message):
    with pytest.raises(ValueError, match=message):
        contents(saved(content))
