"""Dates, candles and functions, as they come from NumPy and pandas."""

import datetime
import math

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import rcs
from rcs import Graph

DATES = pd.DatetimeIndex(["2024-01-01", "2024-03-14 12:00", "2025-01-01"])
CANDLES = pd.DataFrame(
    {"open": [2, 3, 1], "high": [4, 3, 6], "low": [1, 0, 1], "close": [3, 1, 5]}, index=DATES
)


@pytest.mark.parametrize(
    "dates",
    [
        DATES,
        DATES.to_series(),
        DATES.as_unit("ns").to_numpy(),
        DATES.to_pydatetime(),
        list(DATES),
        DATES.astype(str),
    ],
    ids=["index", "series", "numpy", "datetimes", "timestamps", "text"],
)
def test_years_have_365_days_in_every_form_of_date(dates):
    for since in "2024-01-01", datetime.date(2024, 1, 1), np.datetime64("2024"), DATES[0]:
        assert_array_equal(rcs.years(dates, since), np.array([0, 73.5, 366]) / 365)


def test_years_count_elapsed_time_across_zones_and_centuries():
    spring = pd.DatetimeIndex(["2025-03-30", "2025-03-31"], tz="Europe/London")  # a day of 23 hours
    for dates in spring, list(spring), spring.to_pydatetime():
        assert_allclose(rcs.years(dates, "2025-03-30T01:00+01:00") * 365 * 24, [0, 23])
    assert rcs.years(pd.Timestamp("1700-01-01").as_unit("ns"), "2100-01-01") == -146_097 / 365
    assert rcs.years(pd.Timestamp("2025-01-01") + pd.Timedelta(1, "ns"), "2025-01-01") > 0


def test_each_candle_is_an_excursion_at_its_time():
    time = rcs.years(CANDLES.index, since=DATES[0])
    graph = Graph.from_ohlc(time, **CANDLES)
    assert_array_equal(np.transpose(graph.ohlc(time)), CANDLES)
    assert_array_equal(graph.excursions().time, time)
    assert graph.slice(time[1]).tolist() == [[0, 3]]
    assert graph.slice(time[1] / 2).tolist() == [[3, 3]]


def test_a_representation_takes_functions_of_arrays_or_of_single_numbers():
    x = np.linspace(-1, 1, 5)
    expected = Graph(np.abs(x), x.clip(0))
    assert rcs.Representation(np.abs, lambda x: np.maximum(x, 0), x).graph == expected
    assert rcs.Representation(math.fabs, lambda x: max(x, 0), x).graph == expected


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: rcs.years(DATES.tz_localize("UTC"), DATES[0]), ValueError, "all have a time zone"),
        (lambda: rcs.years([DATES[0], pd.NaT], DATES[0]), ValueError, "got NaT at index 1"),
        (lambda: rcs.years("01/02/2025", DATES[0]), ValueError, "ISO 8601 text .* got '01/02/2025'"),
        (lambda: rcs.years([20250102], DATES[0]), TypeError, "dates must be a date .* got 20250102"),
        (lambda: rcs.years(DATES, DATES), TypeError, "since must be a single date"),
        (lambda: Graph.from_ohlc(DATES, **CANDLES), TypeError, "convert them with rcs.years"),
        (lambda: Graph.from_ohlc([2, 1, 0], **CANDLES), ValueError, "time must be increasing"),
        (lambda: Graph.from_ohlc(0, 2, 3, 1, 4), ValueError, "high must be at least the open and the close"),
        (lambda: Graph.from_ohlc(0, 0, 3, 1, 2), ValueError, "low must be at most the open and the close"),
        (lambda: rcs.Representation(np.sin, np.exp), TypeError, "x must give the knots"),
    ],
)
def test_errors_name_their_cause(call, error, message):
    with pytest.raises(error, match=message):
        call()
