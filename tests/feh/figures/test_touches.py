"""Figures 5 to 7, and the figure of touch prices against reversion."""

import functools

import numpy as np
import pytest

import feh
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


def test_the_shift_that_is_read_off_the_curves_is_the_one_that_a_search_finds():
    _, _, shifts = panels("figure-5-touches")
    barriers, shares = shifts.lines[0].get_xydata()[50::80].T
    touch = feh.OneTouch(maturity=0.08, lower=barriers)
    found = feh.barrier_shift(feh.FastExcursionHeston(**EURUSD), touch, tol=1e-4)
    assert len(barriers) == 4 and shares * EURUSD["spot"] == pytest.approx(found.value, rel=0.01)


def test_heston_falls_to_feh_like_one_over_the_reversion():
    _, gaps = FIGURES["extra-reversion"]().axes
    (reversions, to_feh), (_, to_frh) = (line.get_xydata()[-9::4].T for line in gaps.lines[:2])
    assert reversions == pytest.approx([1e3, 1e4, 1e5])
    assert to_feh * reversions == pytest.approx(to_feh[0] * 1e3, rel=0.1)
    assert to_frh[-1] == pytest.approx(0.107136, abs=1e-4)
