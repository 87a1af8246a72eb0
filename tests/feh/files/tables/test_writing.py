import csv
import io

import pytest

from feh._files.tables import writing


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "\t=1", "＝1+1"])
def test_a_name_cannot_become_a_formula(name):
    (row,) = csv.DictReader(io.StringIO(writing.as_csv([{"name": name, "price": -0.1 / 3}])))
    assert row["name"].startswith("'")
    assert row["name"].endswith(name.strip())
    assert float(row["price"]) == -0.1 / 3


def test_a_table_stays_aligned_and_cannot_steer_the_terminal():
    records = [{"name": "日本", "n": 1}, {"name": "a\n\x1b[2J", "n": 20}]
    table = writing.as_table(records, [writing.Field("name", "name", "s"), writing.Field("n", "n", "d")])
    assert table.splitlines() == ["name         n", "日本         1", r"a\n\x1b[2J  20"]


def test_a_list_of_numbers_gets_no_apostrophe():
    assert writing.as_csv([{"residuals": [-1e-9, 0.5]}]) == "residuals\n-1e-09 0.5\n"
