"""Figures 5 to 7."""

import functools

import numpy as np
import pytest

from feh._figures.catalogue import FIGURES
from tests.markets import EURUSD


@functools.cache
def panels(name):
    return FIGURES[name]().axes


@pytest.mark.parametrize(
    ("name", "labels", "marked"),
    [
        ("figure-5-touches", ["+11.8%", "−11.7%"], [0.12, 0.12]),
        ("figure-6-touches-skewed", ["+25.1%", "−2.2%"], [0.24, 0.03]),
        ("figure-7-touches-one-day", ["+9.8%", "−14.9%"], [0.10, 0.15]),
    ],
)
def test_the_largest_premia_are_the_articles(name, labels, marked):
    _, premia, _ = panels(name)
    assert [text.get_text() for text in premia.texts] == labels
    # The article rounds to whole percentages a share of 10,000 paths, whose 95% error this adds.
    drawn = np.abs([text.xy[1] for text in premia.texts])
    assert np.all(abs(drawn - marked) <= 0.005 + 1.96 * np.sqrt(drawn * (1 - drawn) / 10_000))


def test_one_day_is_called_so():
    assert "T = one day" in panels("figure-7-touches-one-day")[0].figure.get_suptitle()


def test_digital_puts_lie_between_the_touch_curves():
    prices, _, _ = panels("figure-5-touches")
    curves = (line.get_ydata() for line in prices.lines)
    one_touch, bare_one_touch, no_touch, bare_no_touch, *digitals = curves
    below, above = np.split(np.array(digitals), 2, axis=1)
    assert len(digitals) == 10
    assert np.all((below[:, ::-1] <= bare_one_touch) & (bare_one_touch <= one_touch))
    assert np.all((above >= bare_no_touch) & (bare_no_touch >= no_touch))


def test_the_shift_is_the_horizontal_gap_between_the_curves():
    prices, _, shifts = panels("figure-5-touches")
    full, bare = (line.get_xydata()[::-1].T for line in prices.lines[:2])
    barriers, shares = shifts.lines[0].get_data()
    moved = np.interp(barriers + shares * EURUSD["spot"], *bare)
    assert len(barriers) > 20 and moved == pytest.approx(np.interp(barriers, *full), abs=2e-3)
