"""What a model draws can be kept with `rcs.save`."""

import pytest

import feh
import rcs
from tests.rcs.storage.test_storage import VERSION_1, through
from tests.rcs.storage.things import bits

MARKET = dict(spot=1.16, r=0.05, q=0.02, sigma=0.07, rho=0.05, gamma=0.2)


@pytest.mark.parametrize("kind", [feh.FastExcursionHeston, feh.FastReversionHeston])
def test_paths_bars_and_samples_come_back_bit_for_bit(tmp_path, kind):
    model = kind(**MARKET)
    path = model.sample(0.1, steps=50, rng=0)
    for drawn in path, model.sample_ohlc(0.1, n=3, rng=0), model.draw(2, horizon=0.1, steps=16, rng=0):
        assert bits(through(tmp_path / "drawn", drawn)) == bits(drawn)


def test_paths_and_bars_of_version_1_still_open():
    path = rcs.load(VERSION_1 / "path.npz")
    assert (path.x.tolist(), path.y.tolist()) == ([0, 0.1, 0.2, 0.3], [0, 0.5, 0.5, 1])
    assert (path.z.tolist(), path.connected) == ([1, 1.1, 0.7, 0.9], False)
    bars = rcs.load(VERSION_1 / "bars.npz")
    assert [bars.open[1], bars.high[1], bars.low[1], bars.close[1]] == [1, 1.1, 0.7, 0.8]
