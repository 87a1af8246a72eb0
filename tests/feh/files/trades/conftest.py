import csv
import io
import warnings

import pytest

import feh


@pytest.fixture
def read(saved):
    """Read the one trade of a file with these cells by heading. It runs for a year unless they say not."""

    def read(cells, **options):
        stream = io.StringIO()
        row = {"maturity": "1Y", **cells}
        csv.writer(stream).writerows([row.keys(), row.values()])
        with warnings.catch_warnings(action="ignore"):
            (trade,) = feh.read_trades(saved(stream.getvalue()), **options)
        return trade

    return read
