import matplotlib
import numpy as np
import pytest
from matplotlib.image import imread

import feh
from feh._figures import catalogue, paths, touches
from tests.feh.cli.running import run
from tests.markets import EURUSD


@pytest.mark.parametrize(
    ("name", "solved", "marked"),
    [
        ("figure-5-touches", [11.8, 11.7], [12, 12]),
        ("figure-6-touches-skewed", [25.1, 2.2], [24, 3]),
        ("figure-7-touches-one-day", [9.8, 14.9], [10, 15]),
    ],
)
def test_the_largest_premia_are_the_articles(name, solved, marked):
    _, premia = catalogue.FIGURES[name]().axes
    assert [text.get_text() for text in premia.texts] == [f"{percent}%" for percent in solved]
    # The article rounds to whole percentages a share of 10,000 paths, whose 95% error this adds.
    drawn = np.array([text.xy[1] for text in premia.texts])
    assert np.all(abs(drawn - np.array(marked) / 100) <= 0.005 + 1.96 * np.sqrt(drawn * (1 - drawn) / 10_000))


def test_digital_puts_lie_between_the_touch_curves():
    prices, _ = touches.touch_prices(feh.FastExcursionHeston(**EURUSD), 0.08).axes
    one_touch, bare_one_touch, no_touch, bare_no_touch, *digitals = (
        line.get_ydata() for line in prices.lines
    )
    below, above = np.split(np.array(digitals), 2, axis=1)
    assert len(digitals) == 10
    assert np.all((below[:, ::-1] <= bare_one_touch) & (bare_one_touch <= one_touch))
    assert np.all((above >= bare_no_touch) & (bare_no_touch >= no_touch))


def test_the_candle_is_an_excursion_beyond_both_its_open_and_its_close():
    _, zoom = paths.candlestick().axes
    price = {text.get_text(): text.xy[1] for text in zoom.texts}
    bottom, top = zoom.get_ylim()
    first, second = sorted([price["open"], price["close"]])
    assert bottom < price["low"] < first < second < price["high"] < top


def test_the_distance_falls_with_reversion():
    slow, medium, fast = np.median(paths.distances([1, 100, 10_000], 3, 4096), axis=0)
    assert slow > 2 * medium > 4 * fast > 0


def test_every_figure_is_drawn_whatever_the_settings(tmp_path, monkeypatch):
    monkeypatch.setattr(paths, "_DISTANCE_PATHS", 1)
    monkeypatch.setattr(touches, "_LINE_WIDTH", 0.02)
    with matplotlib.rc_context({"text.usetex": True, "savefig.dpi": 10}):
        before = dict(matplotlib.rcParams)
        status, out, err = run("figures", tmp_path / "new" / "folder")
        assert dict(matplotlib.rcParams) == before
    files = sorted((tmp_path / "new" / "folder").iterdir())
    assert (status, err, len(files)) == (0, "", 9)
    assert sorted(out.splitlines()) == list(map(str, files))
    for file in files:
        red, _, blue, _ = imread(file).T
        assert len(red) == 1600 and np.mean(blue - red > 0.2) > 1e-4  # each has its blue curves
