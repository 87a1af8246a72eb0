import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

from feh import read_quotes, read_trades
from tests.feh.files.strategies import QUOTES, TRADES, damaged, resaved


@pytest.mark.parametrize("table", QUOTES, ids=["fx", "strikes"])
@given(data=st.data())
def test_quotes_do_not_depend_on_how_they_are_saved(saved, table, data):
    def numbers(content):
        return [vars(smile) | {"tenor": smile.tenor.upper()} for smile in read_quotes(saved(content))]

    assert numbers(data.draw(resaved(table))) == numbers(table)


@given(resaved(TRADES))
def test_trades_do_not_depend_on_how_they_are_saved(saved, content):
    def positions(content):
        return [(trade.contract, trade.notional) for trade in read_trades(saved(content))]

    assert positions(content) == positions(TRADES)


@pytest.mark.parametrize(
    ("read", "table"),
    [(read_quotes, QUOTES[0]), (read_quotes, QUOTES[1]), (read_trades, TRADES)],
    ids=["fx", "strikes", "trades"],
)
@given(data=st.data())
def test_any_bytes_are_read_or_refused_by_name(saved, read, table, data):
    path = saved(data.draw(damaged(table) | st.binary(max_size=80)))
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        try:
            assert read(path)
        except ValueError as error:
            assert str(error).startswith(str(path))
