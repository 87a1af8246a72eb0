"""The figure's claim: Heston converges to Z•X, and to Z∘X in none of Skorokhod's topologies."""

import numpy as np

import feh
from feh._figures import topologies
from tests.markets import EURUSD


def test_only_the_attouch_wets_distance_vanishes():
    sampling = {"steps": 512, "rng": 9}
    limit = feh.FastExcursionHeston(**EURUSD).sample(topologies.HORIZON, **sampling)
    heston = feh.Heston(**EURUSD, reversion=1e6).sample(topologies.HORIZON, **sampling)
    found = topologies.distances(heston, limit)
    assert found[topologies.ATTOUCH_WETS] < 0.01
    assert 0.1 < found["M2"] <= found["M1"] + 0.01 <= found["J1"] + 0.02

    # A continuous path passes the middle of every jump.
    excursions = limit.excursions()
    largest_jump = np.abs(excursions.close - excursions.open).max() / topologies.UNITS[0]
    assert found["J1"] >= largest_jump / 2 - 0.01
