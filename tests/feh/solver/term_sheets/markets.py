"""The models and test sets that these tests share."""

import numpy as np
import shapely

import feh
import rcs
from tests.markets import EURUSD

FEH = feh.FastExcursionHeston(**EURUSD)
FRH = FEH.without_excursions()
ENDS = [0.25, 0.5, 1.0]
SURFACE = feh.FastExcursionHeston(
    spot=1.16,
    r=feh.Piecewise(ENDS, [0.05, -0.01, 0.08]),
    q=feh.Piecewise(ENDS, [0.02, 0.03, 0.0]),
    sigma=feh.Piecewise(ENDS, [0.07, 0.12, 0.09]),
    rho=feh.Piecewise(ENDS, [0.3, -0.6, 0.0]),
    gamma=feh.Piecewise(ENDS, [0.2, 0.5, 0.3]),
)


def beneath(prices, times, floor=0.0):
    """The polygon between a polyline and a `floor`, which may also lie above it."""
    corners = [(floor, times[0]), *zip(prices, times, strict=True), (floor, times[-1])]
    return rcs.from_shapely(shapely.Polygon(corners))


def steps(levels, times):
    """The prices at or below each level, from one of the times to the next."""
    return rcs.union(feh.below(levels, np.array(times[1:]), start=np.array(times[:-1])))
