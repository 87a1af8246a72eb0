import pytest

import feh

CALL = {"type": "call", "strike": 1.25, "notional": 10}


@pytest.mark.parametrize(
    "column",
    [
        *("KO=1.3", "KnockOutLevel=1.3", "Barier=1.3", "Barrier ref=1.3", "Cap=1.3", "Averaging=Arithmetic"),
        *(
            "Client side=Sell",
            "Action=SELL",
            "Way=S",
            "Bought=FALSE",
            "Sold=Y",
            "Weight=0",
            "No. of options=3",
        ),
        *("Market=USDJPY", "Status=Expired", "Category=Digital", "Strike currency=USD", "Vol=7%"),
        *("Pos=-1", "Dir=-1", "Amt=500", "Shares=500", "Mult=100", "LB=1.1", "Security=AAPL", "Avg=Yes"),
        *("Check=daily", "Last Date=3M", "Active=No", "State=Knocked", "Feature=Window", "Sens=Vente"),
        *("Asset=TRUE", "Region=1.1 0, 1.2 1"),
    ],
)
def test_an_unread_term_refuses_its_row_until_it_is_ignored(read, column):
    heading, cell = column.split("=")
    assert f"column {heading!r}: {cell!r} may change the price" in read(CALL | {heading: cell}).problem
    assert read(CALL | {heading: cell}, ignore=heading).notional == 10


def test_harmless_columns_only_warn(saved):
    columns = {
        **{"Trader": "Long", "Owner": "Bob", "Region": "EMEA", "Rating": "A", "Comment": "knock out at 1.3?"},
        **{"Trade Date": "2026-01-05", "Premium amount": "12", "Expiry cut": "NY", "Settlement account": "7"},
        **{
            "Category": "Vanilla",
            "Status": "Live",
            "Active": "Yes",
            "Bucket": "3M",
            "Asset class": "FX",
            "Sold": "No",
            "Cap": "0",
            "KO": "#N/A",
        },
    }
    path = saved(
        f"trade,type,strike,maturity,{','.join(columns)}\nT1,call,1.25,1,{','.join(columns.values())}"
    )
    with pytest.warns(UserWarning, match="ignoring the unknown columns") as caught:
        (trade,) = feh.read_trades(path)
    assert (trade.name, trade.contract) == ("T1", feh.Vanilla("call", strike=1.25, maturity=1))
    assert all(heading[:10] in str(caught[0].message) for heading in columns)
    assert caught[0].filename == __file__


def test_two_columns_for_one_term_name_the_flag_that_settles_it(read):
    with pytest.raises(ValueError, match="'notional' and 'Qty' both name the column notional: .* --ignore"):
        read(CALL | {"Qty": 3})
    assert read(CALL | {"Qty": 3}, ignore=["notional"]).notional == 3
