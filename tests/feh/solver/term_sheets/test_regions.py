"""Barriers that step or move, other test sets, and what is left to simulation."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

import feh
import rcs
from feh._solver.term_sheets.obstacles import MAX_PARTS
from tests.feh.solver.term_sheets.markets import FEH, FRH, SURFACE, beneath, steps
from tests.markets import EURUSD, agree
from tests.studies.term_sheets import random_trade

TIMES = np.linspace(0, 1, 401)
SLOPE = beneath([1.05, 1.15], [0, 1])

both = pytest.mark.parametrize("model", [FEH, FRH], ids=["FEH", "FRH"])


@both
@pytest.mark.parametrize("growth", [-0.06, 0.04])
def test_an_exponential_barrier_is_a_flat_one_with_less_carry(model, growth):
    """Between its vertices the polygon lies within 3e-9 of the exponential."""
    rise = np.exp(growth * TIMES)
    flat = replace(model, q=model.q + growth)
    corridor = beneath(1.08 * rise, TIMES) | beneath(1.3 * rise, TIMES, floor=1e6)
    found = feh.price(model, feh.KnockOut("put", strike=1.2 * rise[-1], maturity=1, region=corridor))
    expected = feh.price(flat, feh.KnockOut("put", strike=1.2, maturity=1, lower=1.08, upper=1.3)) * rise[-1]
    assert found.method == "solver" and found.error <= 1.3e-6 and agree(found, expected)


def test_ever_more_steps_close_in_on_a_slope_from_both_sides():
    def bounds(count):
        times = np.linspace(0, 1, count + 1)
        levels = 1.05 + 0.1 * times
        return np.array(
            [FEH.capacity(steps(each, times), tol=1e-5).value for each in (levels[:-1], levels[1:])]
        )

    found = FEH.capacity(SLOPE)
    coarse, fine = bounds(20), bounds(40)
    assert coarse[0] < fine[0] < found.value < fine[1] < coarse[1]
    assert abs(fine.mean() - found.value) < min(abs(coarse.mean() - found.value) / 2, 1e-3)


def test_a_slope_has_the_error_that_it_claims():
    coarse, fine = (FEH.capacity(SLOPE, tol=tol) for tol in (1e-4, 1e-7))
    assert abs(coarse.value - fine.value) <= coarse.error <= 1e-4 and fine.error <= 1e-7


def test_large_steps_have_the_error_that_they_claim():
    """Each step leaves a kink far from the barrier of the step before."""
    _, model, contract, _ = random_trade(111)
    found, finer = (feh.price(model, contract, tol=tol) for tol in (1e-6, 3e-8))
    assert abs(found.value - finer.value) <= found.error / 2


def test_a_fine_zigzag_is_not_mistaken_for_its_mean():
    times = np.linspace(0, 1, 81)
    zigzag = beneath(1.1 + 2e-4 * (-1) ** np.arange(81), times)
    coarse, fine = (FEH.capacity(zigzag, tol=tol) for tol in (1e-5, 1e-7))
    assert agree(coarse, fine) and fine.value - FEH.capacity(feh.below(1.1, 1)).value > 1e-5


def test_a_connected_set_cannot_pass_a_line():
    prices, times = [1.1, 1.12, 1.08, 1.1], [0, 0.5, 0.5, 1]
    assert agree(FEH.capacity(rcs.Graph(prices, times)), FEH.capacity(beneath(prices, times)))


def test_a_region_is_the_same_however_it_is_cut_up():
    triangle = rcs.from_shapely(shapely.Polygon([(1.05, 0), (1.15, 1), (1.05, 1)]))
    hidden = (
        rcs.Rectangle((0.5, 1.06), (0.3, 0.6)) | rcs.Points(1.3, 0.5) | feh.below(1.2, 1, start=1) & SLOPE
    )
    whole = FRH.capacity(SLOPE, tol=1e-5)
    assert agree(FRH.capacity(feh.below(1.05, 1) | triangle | hidden, tol=1e-5), whole)


@pytest.mark.parametrize(("prices", "far", "edge"), [([1.2, 1.25], 1.5, 1e6), ([1.13, 1.1], 0.93, 0)])
def test_a_polygon_may_end_within_reach_of_a_jump(prices, far, edge):
    """Its far side stands still while the barrier moves. A smaller polygon is hit less often."""
    model = replace(FRH, gamma=0.5)
    found = model.capacity(beneath(prices, [0, 0.5], floor=far), tol=1e-4)
    endless = model.capacity(beneath(prices, [0, 0.5], floor=edge), tol=1e-4)
    assert found.method == "solver" and found.error <= 1e-4
    assert -found.error - endless.error <= endless.value - found.value < 1e-3


def test_a_far_side_that_matters_lies_between_its_two_versions():
    """The polygon is a band whose sides move together, but for a last sliver of time."""
    model = replace(FRH, gamma=2)
    band = rcs.from_shapely(shapely.Polygon([(1.17, 0), (1.755, 0), (1.77, 0.1), (1.18, 0.1)]))
    sliver = rcs.from_shapely(shapely.Polygon([(1.75, 0.0999), (1.8, 0.1), (1.75, 0.1)]))
    found, expected = (model.capacity(region, tol=3e-5) for region in (band | sliver, band))
    assert found.method == "solver" and agree(found, expected)
    endless = model.capacity(beneath([1.17, 1.18], [0, 0.1], floor=1e6), tol=1e-5)
    assert endless.value > found.value and not agree(endless, found)


def test_a_hole_in_a_polygon_is_a_corridor():
    frame = shapely.box(0, -1, 1e6, 0.5).difference(shapely.box(1.1, -0.5, 1.25, 0.4))
    inside = feh.OneTouch(maturity=0.3, region=rcs.from_shapely(frame))
    assert agree(feh.price(FRH, inside), feh.price(FRH, feh.OneTouch(maturity=0.3, lower=1.1, upper=1.25)))
    assert agree(FRH.capacity(rcs.from_shapely(frame)), rcs.Estimate(1, 0, "exact"))


def test_a_level_in_a_window_is_crossed_from_either_side():
    """A connected set misses the level if it stays above it or stays below it."""
    level = SURFACE.capacity(rcs.Rectangle((1.18, 1.18), (0.4, 0.8)))
    under, over = (SURFACE.capacity(side(1.18, 0.8, start=0.4)) for side in (feh.below, feh.above))
    assert agree(level, under + over - 1)


@pytest.mark.parametrize("model", [SURFACE, SURFACE.without_excursions()], ids=["FEH", "FRH"])
@pytest.mark.parametrize(
    "contract",
    [
        feh.KnockOut("call", strike=1.16, maturity=1, lower=1.08, upper=1.4),
        feh.KnockIn("put", strike=1.2, maturity=1, lower=1.1, dates=12),
        feh.NoTouch(maturity=1, upper=1.22, start=0.2, end=0.6),
        feh.OneTouch(maturity=1, region=steps([1.1, 1.14, 1.05], [0, 0.3, 0.6, 1]), pay="hit"),
        feh.OneTouch(maturity=1, region=SLOPE),
        feh.OneTouch(maturity=1, upper=1.25, pay="hit", payout="asset"),
    ],
    ids=["pieces", "dates", "window", "steps", "slope", "asset"],
)
def test_simulation_agrees(model, contract):
    solved = feh.price(model, contract, method="solver", tol=1e-4)
    simulated = feh.price(model, contract, method="simulation", n=10_000, rng=0)
    assert agree(solved, simulated) and simulated.error < 0.1 * solved.value


@pytest.mark.parametrize(
    ("model", "region", "obstacle"),
    [
        (FEH, SLOPE | feh.above(1.3, 1), "two barriers that do not move in proportion"),
        (FRH, rcs.Graph([1.1, 1.12], [0, 1]), "a line, under a model without excursions"),
        (replace(FEH, sigma=0), SLOPE, "a barrier that moves, under a model without volatility"),
        (feh.Heston(**EURUSD, reversion=5), SLOPE, "under the Heston model"),
        (
            FRH,
            rcs.union(rcs.Rectangle((1 + np.arange(5) / 50, 1.01 + np.arange(5) / 50), (0, 1))),
            "more than 8 barriers at one time",
        ),
    ],
)
def test_what_the_solver_cannot_take_is_simulated(model, region, obstacle):
    assert model.capacity(region, n=20, steps=16, rng=0).method == "simulation"
    with pytest.raises(ValueError, match=obstacle):
        model.capacity(region, method="solver")


def test_too_many_parts_are_refused():
    times = np.linspace(0, 1, MAX_PARTS + 2)
    with pytest.raises(ValueError, match="number of sloping sides of region must be between 0 and 20,000"):
        FEH.capacity(rcs.Graph(1.1 + times / 100, times))
