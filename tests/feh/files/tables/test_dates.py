import datetime

import numpy as np
import pytest

from feh._files.tables.dates import Calendar
from tests.feh.files.tables.opening import read_table


def days(path, **options):
    return [365 * row.time("maturity") for row in read_table(path, {"name": (), "maturity": ()}, **options)]


@pytest.mark.parametrize(
    "text",
    [
        *("2027-03-19", "2027/3/19", "20270319", "2027-03-19T10:00:00Z", "2027-03-19 00:00:00", "46465"),
        *("19/03/2027", "3/19/27", "19.03.2027", "3/19/2027 12:00 AM", "19-Mar-27", "19MAR2027"),
        *("46465.625", "20270319.0", "2027-03-19 10:00 NY", "19/03/2027 15:00:00 CET"),
        *("March 19, 2027", "Friday, 19th March 2027", "19. März 2027", "2027年3月19日"),
    ],
)
def test_spellings_of_one_day(text):
    assert Calendar().date(text) == datetime.date(2027, 3, 19)


@pytest.mark.parametrize(
    "today", ["2027-01-01", datetime.date(2027, 1, 1), np.datetime64("2027-01-01T09:30")]
)
def test_dates_are_counted_actual_365(saved, today):
    assert days(saved("name,maturity\na,2029-01-01\nb,2W"), valuation_date=today) == pytest.approx([731, 14])


def test_the_order_of_day_and_month_is_never_guessed(saved):
    doubtful = "name,maturity,As of\na,03/04/2027,2027-03-01\n"
    with pytest.raises(ValueError, match="could mean 2027-03-04 or 2027-04-03: give --date-order"):
        days(saved(doubtful))
    assert days(saved(doubtful), date_order="mdy") == pytest.approx([3])
    assert days(saved(doubtful + "b,13/04/2027,")) == pytest.approx([33, 43])
    with pytest.raises(ValueError, match="could mean"):
        days(saved(doubtful + "b,13/04/2027,\nc,04/13/2027,"))


@pytest.mark.parametrize(
    ("row", "today", "message"),
    [
        ("a,2027-03-19,", None, "needs a valuation date: give --valuation-date"),
        ("a,2027-03-19,", "2027-03-20", "is before the valuation date, 2027-03-20"),
        ("a,2027-02-29,", "2027-01-01", "is not a date"),
        ("a,2027-03-19,2027-01-02", "2027-01-01", "two valuation dates"),
        ("a,1M,", "tomorrow", "valuation_date 'tomorrow' is not a date"),
    ],
)
def test_a_date_that_gives_no_time(saved, row, today, message):
    with pytest.raises(ValueError, match=message):
        days(saved(f"name,maturity,valuation date\n{row}"), valuation_date=today)
