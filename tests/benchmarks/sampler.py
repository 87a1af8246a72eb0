"""Bars, paths and simulated capacities."""

from functools import partial

import numpy as np
import shapely

import feh
import rcs
from feh._figures.markets import KUDRYAVTSEV, ONE_DAY
from tests.benchmarks.harness import compare
from tests.markets import EURUSD

FEH = feh.FastExcursionHeston(**EURUSD)
MILLION = 10**6
GRID_PATHS, GRID_STEPS = 20_000, 4096


def normals(millions):
    rng, buffer = np.random.default_rng(0), np.empty(MILLION)
    for _ in range(millions):
        rng.standard_normal(out=buffer)


def touch_miss(model, maturity, _):
    """The largest miss of a touch frequency, over 200 barriers from next to the spot to the far tails."""
    bars = model.sample_ohlc(maturity, n=10 * MILLION, rng=1)  # so that bias stands out from noise
    distances = model.sigma * np.sqrt(maturity) * np.geomspace(1e-3, 5, 100)
    misses = []
    for side, region, extremes in (-1, feh.below, bars.low), (1, feh.above, bars.high):
        barriers = model.spot * np.exp(side * distances)
        shares = 1 - np.sort(side * extremes).searchsorted(side * barriers) / len(bars)
        misses.append(shares - model.capacity(region(barriers, maturity), tol=1e-5).value)
    return f"largest miss {np.abs(misses).max():.1e}"


def fixed_grid_touch(barrier, maturity):
    """The article's scheme, vectorised: every path steps x by the same δ until Y reaches the maturity."""
    rng = np.random.default_rng(0)
    delta = maturity / GRID_STEPS
    b, y, z = np.zeros((3, GRID_PATHS))
    hits = 0
    while len(z):
        w0, w1 = np.sqrt(delta) * rng.standard_normal((2, len(z)))
        b += delta - FEH.gamma * w1
        z += FEH.sigma * (np.sqrt(1 - FEH.rho**2) * w0 + FEH.rho * w1 - FEH.sigma * delta / 2)
        np.maximum(y, b, out=y)
        hit = z + FEH.drift * y <= np.log(barrier / FEH.spot)
        hits += np.count_nonzero(hit)
        going = ~hit & (y < maturity)
        b, y, z = b[going], y[going], z[going]
    return hits / GRID_PATHS


def rows():
    for name, model, maturity in (
        ("FEH", FEH, 0.08),
        ("FRH", FEH.without_excursions(), 0.08),
        ("FEH, ρ = -0.7", feh.FastExcursionHeston(**EURUSD | {"rho": -0.7}), 0.08),
        ("FEH, Figure 7", feh.FastExcursionHeston(**KUDRYAVTSEV), ONE_DAY),
    ):
        yield compare(
            f"A million bars, {name}",
            partial(model.sample_ohlc, maturity, n=MILLION, rng=0),
            "300 million normals",
            partial(normals, 300),
            target=1,
            repeat=2,
            note=partial(touch_miss, model, maturity),
        )

    # Broadie, Glasserman and Kou's shift of the barrier gives the bias of monitoring on a grid.
    shift = np.exp(-0.5826 * FEH.sigma * np.sqrt(0.08 / GRID_STEPS))
    exact, biased = FEH.capacity(feh.below([1.15, 1.15 * shift], 0.08)).value
    grid_error = exact - biased + 1.96 * np.sqrt(exact * (1 - exact) / GRID_PATHS)
    yield compare(
        "One simulated touch",
        partial(FEH.capacity, feh.below(1.15, 0.08), method="simulation", n=GRID_PATHS // 2, rng=0),
        "a fixed grid",
        partial(fixed_grid_touch, 1.15, 0.08),
        repeat=2,
        note=lambda found: f"error {found.error:.3f}, against {grid_error:.3f}",
    )

    simulate = partial(FEH.capacity, method="simulation", rng=0)
    flat = partial(simulate, feh.below(1.15, 0.08))
    sloping = rcs.from_shapely(shapely.Polygon([(0, 0), (1.13, 0), (1.15, 0.08), (0, 0.08)]))
    yield compare(
        "A simulated sloping barrier",
        partial(simulate, sloping),
        "a flat one",
        flat,
        target=5,
        repeat=3,
        note=lambda found: f"error {found.error:.4f}, miss {abs(found - FEH.capacity(sloping)).value:.4f}",
    )
    ladder = feh.below(np.linspace(1.1, 1.15, 1000), 0.08)
    yield compare("A simulated ladder of 1,000 barriers", partial(simulate, ladder), "one", flat, repeat=3)

    # FEH draws W⁰ and a three-dimensional bridge; so does Heston, to stay coupled with it.
    for name, model, target in ("FEH", FEH, 5), ("Heston", feh.Heston(**EURUSD, reversion=1000), None):
        task = partial(model.sample, 0.25, steps=MILLION, rng=0)
        yield compare(
            f"A million-step {name} path", task, "its 4 million normals", partial(normals, 4), target=target
        )
