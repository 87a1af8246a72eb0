import pytest
from hypothesis import given
from hypothesis import strategies as st

from feh._files.tables import values


@pytest.mark.parametrize(
    ("text", "decimal", "expected"),
    [
        ("1.25", ".", 1.25),
        ("1,25", "", 1.25),
        ("0,125", ".", 0.125),
        (".5", ",", 0.5),
        ("1.125", ".", 1.125),
        ("1,125", ",", 1.125),
        ("1,234.5", "", 1234.5),
        ("1.234,5", "", 1234.5),
        ("1.000.000", ".", 1e6),
        ("1\N{NO-BREAK SPACE}234,5", "", 1234.5),
        ("1'000'000", "", 1e6),
        ("1.5E-03", ".", 0.0015),
        ("1,5e+3", ",", 1500),
        ("\N{MINUS SIGN}2", ".", -2),
        ("(2.5)", ".", -2.5),
        ("2.5-", ".", -2.5),
        ("１．２５", ".", 1.25),
    ],
)
def test_numbers(text, decimal, expected):
    assert values.number(text, decimal) == expected


@pytest.mark.parametrize(
    "text", ["", ".", "-", "e5", "nan", "inf", "1e999", "1_000", "1,2,3", "1 2", "#N/A", "5%", "(-1)", "1.1²"]
)
def test_what_is_not_a_number(text):
    with pytest.raises(ValueError, match="is not a number"):
        values.number(text)


@pytest.mark.parametrize(("text", "decimal"), [("1,125", "."), ("1.125", ","), ("1.125", ""), ("1,125", "")])
def test_a_mark_that_may_group_thousands_is_not_guessed(text, decimal):
    with pytest.raises(ValueError, match="could mean 1.125 or 1125: write 1.1250 or 1125"):
        values.number(text, decimal)


def test_amounts_may_group_thousands():
    assert values.number("250,000", ".", thousands=True) == 250_000
    assert values.number("250.000", ",", thousands=True) == 250_000
    assert values.number("250.000", ".", thousands=True) == 250


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_any_float_is_read_back_with_either_mark(value):
    assert values.number(repr(value), ".") == value
    assert values.number(repr(value).replace(".", ","), ",") == value


def test_a_percentage_is_the_same_float_as_its_fraction():
    for percent, fraction in ("7.5%", 0.075), ("0,19 %", 0.0019), ("-1.1%", -0.011), ("(0.6%)", -0.006):
        assert values.fraction(percent, bare=2) == fraction
    assert values.fraction("750%", bare=2) == 7.5


def test_a_bare_percentage_is_refused():
    with pytest.raises(ValueError, match="could mean 7.5% or 750%"):
        values.fraction("7.5", bare=values.BARE_VOLATILITY)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        *[
            ("O/N", 1 / 365),
            ("TN", 2 / 365),
            ("3d", 3 / 365),
            ("SW", 7 / 365),
            ("2W", 14 / 365),
            ("1M", 1 / 12),
        ],
        *[("P3M", 0.25), ("18 months", 1.5), ("1,5Y", 1.5), ("1Y6M", 1.5), ("P1Y2M3D", 7 / 6 + 3 / 365)],
    ],
)
def test_tenors(text, expected):
    assert values.years(text) == pytest.approx(expected, rel=1e-15)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2027-03-19", "is not a time in years"),
        ("19.03.2027", "is not a time in years"),
        ("46465", "between 0 and 100"),
        ("1Q", "tenor"),
    ],
)
def test_what_is_not_a_maturity(text, message):
    with pytest.raises(ValueError, match=message):
        values.years(text)
