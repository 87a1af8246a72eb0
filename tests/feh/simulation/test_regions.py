"""Simulated capacities of sloping, curved and thin test sets."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

import feh
import rcs
from feh._simulation.trapezoids import trapezoids_of
from tests.feh.simulation.common import FEH, FRH, GAMMA, PIECEWISE, assert_covers, simulated

TIMES = np.linspace(0, 0.25, 200)
LEVEL = rcs.Rectangle((1.17, 1.17), (0, 0.25))


def polygon(*vertices):
    return rcs.from_shapely(shapely.Polygon(vertices))


@pytest.mark.parametrize("model", [FEH, FRH, GAMMA], ids=["feh", "frh", "gamma"])
@pytest.mark.parametrize(("side", "barrier", "far"), [(feh.below, 1.12, 0), (feh.above, 1.17, 5)])
def test_an_exponential_barrier_is_a_flat_one_with_less_carry(model, side, barrier, far):
    region = polygon((far, 0.25), (far, 0), *zip(barrier * np.exp(0.1 * TIMES), TIMES, strict=True))
    flat = replace(model, q=model.q + 0.1).capacity(side(barrier, 0.25), tol=1e-4)
    assert_covers(model.capacity(region, **simulated(4000, steps=32)), flat, 0.04)


def test_a_sloping_barrier_under_parameters_that_change_agrees_with_the_solver():
    region = polygon((0, 0), (1.13, 0), (1.15, 0.08), (0, 0.08))
    solved = PIECEWISE.capacity(region, tol=1e-4, method="solver")
    assert_covers(PIECEWISE.capacity(region, **simulated(4000)), solved, 0.04)


def test_a_set_with_no_gaps_hits_a_curve_when_it_passes_it():
    curve = rcs.Graph(1.12 * np.exp(0.03 * TIMES), TIMES)
    flat = replace(FEH, q=0.05).capacity(feh.below(1.12, 0.25))
    assert_covers(FEH.capacity(curve, **simulated(4000)), flat, 0.03)


def test_a_path_with_no_noise_hits_just_the_shapes_that_its_graph_does():
    model = replace(FEH, sigma=0, r=0.4, q=0)
    graph = model.sample(1, steps=500, rng=0).graph
    rng = np.random.default_rng(0)
    outcomes = []
    for _ in range(12):
        ring = shapely.Point(rng.uniform(1.2, 1.6), rng.uniform(0.2, 0.8)).buffer(0.1, quad_segs=2)
        for geometry in ring, ring.exterior, shapely.box(1, 0, 2, 1).difference(ring.buffer(0.9)):
            shape = rcs.from_shapely(geometry)
            outcomes.append(graph.hits(shape))
            assert model.capacity(shape, **simulated(2, steps=16)).value == outcomes[-1]
    assert 0.2 < np.mean(outcomes) < 0.8


@pytest.mark.parametrize(
    "geometry",
    [
        shapely.Point(1.1, 0.5).buffer(0.2).difference(shapely.Point(1.1, 0.5).buffer(0.1)),
        shapely.GeometryCollection([shapely.box(1, 0, 2, 1), shapely.Polygon([(1.5, 0.5), (3, 0), (3, 1)])]),
        shapely.Polygon([(-1, -1), (2, 0.5), (-1, 1)]),
    ],
    ids=["a hole", "an overlap", "past the axes"],
)
def test_trapezoids_fill_a_shape(geometry):
    lower, upper = trapezoids_of(rcs.from_shapely(geometry), spot=1.16, move=0.05, steps=64)
    area = (upper.first - lower.first + upper.last - lower.last) / 2 @ (lower.end - lower.start)
    assert area == pytest.approx(shapely.union_all(geometry).intersection(shapely.box(0, 0, 9, 9)).area)


def test_prices_on_dates_may_be_given_as_lines():
    lines = rcs.from_shapely(shapely.MultiLineString([[(1.15, t), (1.0, t)] for t in (0.02, 0.05)]))
    dated = feh.below(1.15, 0.02, start=0.02) | feh.below(1.15, 0.05, start=0.05)
    assert_covers(FEH.capacity(lines, **simulated()), FEH.capacity(dated, tol=1e-4), 0.02)


def test_a_test_set_of_thousands_of_corners_is_taken_at_the_grids_resolution():
    rough = replace(FEH, spot=1.14).sample(0.08, steps=4000, rng=1).graph
    paths = FEH.draw(200, horizon=0.08, steps=1000, rng=0)
    assert_covers(FEH.capacity(rough, **simulated(1000, steps=32)), paths.capacity(rough), 0.15)


def test_the_set_without_excursions_can_jump_over_a_band():
    band = rcs.Rectangle((1.149, 1.15), (0, 0.08))
    solved = FRH.capacity(band, tol=1e-3)
    assert solved.value < FRH.capacity(feh.below(1.15, 0.08)).value - 0.1
    assert_covers(FRH.capacity(band, **simulated(4000)), solved, 0.1)


@pytest.mark.parametrize("level", [LEVEL, rcs.Graph([1.17, 1.15], [0, 0.25])], ids=["flat", "sloping"])
def test_frh_hits_no_single_price(level):
    found = FRH.capacity(level, **simulated(2000))
    assert found.value == 0 and found.error < 0.002


def test_a_close_of_bounded_variation_hits_a_price_by_its_drift():
    """The rare jumps end far away, so the level is hit if the drift gets there before the first one."""
    clock = feh.CompoundPoisson(rate=4, size=1e5, shape=np.inf)
    model = replace(GAMMA, clock=clock, r=0.07, excursions=False)
    assert model.law.hits_points and not replace(model, q=0.07).law.hits_points
    arrival = np.log(1.17 / 1.16) / 0.05
    assert_covers(model.capacity(LEVEL, **simulated(4000)), np.exp(-4 * arrival), 0.04)


def test_a_close_with_a_brownian_part_hits_a_price_unless_it_jumps_past_for_good():
    """The first jump ends the path's chances, and its rate acts as a discount on a Black-Scholes touch."""
    clock = feh.Drift() + feh.CompoundPoisson(rate=2, size=1e5, shape=np.inf)
    found = replace(GAMMA, clock=clock, excursions=False).capacity(LEVEL, **simulated(4000))
    assert_covers(found, replace(FEH, gamma=0).capacity(feh.above(1.17, 0.25), discount=2), 0.03)


def test_a_close_that_only_jumps_down_hits_every_price_on_its_way_up():
    model = replace(FRH, rho=-1)
    assert_covers(
        model.capacity(LEVEL, **simulated(4000)), model.capacity(feh.above(1.17, 0.25), tol=1e-3), 0.03
    )
