"""The models on which simulation is tested, and the test of a simulated mean."""

import numpy as np

import feh
from tests.markets import EURUSD

FEH = feh.FastExcursionHeston(**EURUSD)
FRH = FEH.without_excursions()
HESTON = feh.Heston(**EURUSD, reversion=30)
GAMMA = feh.Subordinated(spot=1.16, r=0.05, q=0.02, sigma=0.07, clock=feh.Gamma(nu=0.05))
PIECEWISE = feh.FastExcursionHeston(
    spot=1.16,
    r=feh.Piecewise([0.05, 1], [0.3, -0.1]),
    q=0.02,
    sigma=feh.Piecewise([0.02, 0.05, 1], [0.03, 0.12, 0.07]),
    rho=feh.Piecewise([0.02, 1], [0.5, -0.5]),
    gamma=feh.Piecewise([0.05, 1], [0.1, 0.4]),
)


def simulated(n=8000, **options):
    return dict(method="simulation", n=n, rng=0, **options)


def assert_covers(found, exact, widest):
    """Among many comparisons a 95% bound is passed now and then, but 1.5 times it is three deviations."""
    assert found.method == "simulation" and np.max(found.error) < widest
    slack = 1.5 * found.error + getattr(exact, "error", 0)
    assert np.all(np.abs(found.value - np.asarray(exact)) <= slack), (found, exact)
