"""Barriers under changing parameters, on dates, and with steps or a slope."""

from functools import partial

import numpy as np
import shapely

import feh
import rcs
from tests.benchmarks.harness import against_quantlib, compare, over_inputs
from tests.markets import EURUSD, MODELS
from tests.studies.term_sheets import random_trade

FEH = feh.FastExcursionHeston(**EURUSD)
NIG = feh.FastReversionHeston.from_nig(spot=100, r=0.05, q=0.02, alpha=15, beta=-5, delta=0.5)
TENORS = np.array([1 / 52, 2 / 52, 1 / 12, 2 / 12, 3 / 12, 4 / 12, 6 / 12, 9 / 12, 1])
UP_AND_OUT = feh.KnockOut("call", strike=1.16, maturity=1, upper=1.35)
SLOPE = rcs.from_shapely(shapely.Polygon([(0, 0), (1.05, 0), (1.13, 1), (0, 1)]))


def surface(kind, ends):
    """A model like those fitted to currency smiles, in which all five parameters change at every end."""
    ranges = dict(r=(0.05, 0.04), q=(0.02, 0.025), sigma=(0.1, 0.115), rho=(0.2, 0.1), gamma=(0.1, 1.2))
    pieces = {name: feh.Piecewise(ends, np.linspace(*span, len(ends))) for name, span in ranges.items()}
    return kind(spot=1.16, **pieces)


def down_and_out(dates):
    return partial(feh.price, NIG, feh.KnockOut("call", strike=100, maturity=1, lower=80, dates=dates))


def with_pieces(count):
    return partial(feh.price, surface(feh.FastExcursionHeston, np.arange(1, count + 1) / count), UP_AND_OUT)


def with_steps(count):
    times = np.linspace(0, 1, count + 1)
    return partial(FEH.capacity, rcs.union(feh.below(np.linspace(1.05, 1.13, count), times[1:], times[:-1])))


def error(estimate):
    return f"error {estimate.error:.0e}"


def rows():
    for name, kind in MODELS.items():
        task = partial(feh.price, surface(kind, TENORS), UP_AND_OUT)
        yield against_quantlib(f"A knock-out under nine {name.upper()} pieces", task, target=10, note=error)
    for name, kind in MODELS.items():
        task = partial(kind(**EURUSD).capacity, SLOPE, tol=1e-5)
        yield against_quantlib(f"A sloping {name.upper()} barrier, to 1e-5", task, target=20, note=error)
    daily = down_and_out(252)
    yield against_quantlib(
        "A daily NIG down-and-out, at a spot of 100", daily, target=0.6, repeat=25, note=error
    )

    # Ten times as much should take at most ten times as long, with a fifth to spare for noise.
    yield compare("10,000 dates", down_and_out(10_000), "1,000 dates", down_and_out(1000), target=12)
    yield compare("500 pieces", with_pieces(500), "50 pieces", with_pieces(50), target=12, repeat=3)
    yield compare("500 steps", with_steps(500), "50 steps", with_steps(50), target=12, repeat=3)

    trades = (random_trade(seed) for seed in range(30))
    tasks = {
        f"{kind}, seed {seed}": partial(feh.price, model, contract)
        for seed, (kind, model, contract, _) in enumerate(trades)
    }
    yield from over_inputs("A random term sheet", tasks, repeat=1)
