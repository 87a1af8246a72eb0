import matplotlib
import numpy as np
import pytest
from matplotlib.image import imread

from feh._figures import catalogue, paths, topologies, touches
from tests.feh.cli.running import run


def test_the_candle_is_an_excursion_beyond_both_its_open_and_its_close():
    _, zoom = paths.candlestick().axes
    price = {text.get_text(): text.xy[1] for text in zoom.texts}
    bottom, top = zoom.get_ylim()
    first, second = sorted([price["open"], price["close"]])
    assert bottom < price["low"] < first < second < price["high"] < top


def test_the_distance_falls_with_reversion():
    slow, medium, fast = np.median(paths.distances([1, 100, 10_000], 3, 4096), axis=0)
    assert slow > 2 * medium > 4 * fast > 0


@pytest.mark.filterwarnings("ignore:.* use '")  # Matplotlib 3.9 calls pyparsing by its old names
def test_every_figure_is_drawn_whatever_the_settings(tmp_path, monkeypatch):
    monkeypatch.setattr(paths, "_DISTANCE_PATHS", 1)
    monkeypatch.setattr(topologies, "_STEPS", 128)
    monkeypatch.setattr(touches, "_ROUGH_TOLERANCE", 0.02)
    with matplotlib.rc_context({"text.usetex": True, "savefig.dpi": 10}):
        before = dict(matplotlib.rcParams)
        status, out, err = run("figures", tmp_path / "new" / "folder")
        assert dict(matplotlib.rcParams) == before
    files = sorted((tmp_path / "new" / "folder").iterdir())
    assert (status, err, len(files)) == (0, "", len(catalogue.FIGURES))
    assert sorted(out.splitlines()) == list(map(str, files))
    for file in files:
        red, _, blue, _ = imread(file).T
        assert len(red) == 1600 and np.mean(blue - red > 0.2) > 1e-4  # each has its blue curves
