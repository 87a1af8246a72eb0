"""The greatest distance from within an area, where it is at a vertex of the other set's Voronoi diagram."""

import numpy as np
import pytest
import shapely
from scipy.spatial import KDTree, Voronoi

import rcs
from rcs._distances import areas, stretches
from tests.rcs import oracles
from tests.rcs.distances import shapes
from tests.rcs.oracles import assert_brackets

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("distance", [rcs.hausdorff, rcs.attouch_wets])
@pytest.mark.parametrize(
    ("make", "size", "expected"),
    [
        (shapes.zigzag_and_square, 300, 1 / np.hypot(299, 1)),  # from the square's side, between two teeth
        (shapes.lattice_and_square, 400, 0.5**0.5 / 19),
        (shapes.disc_and_boundary, 300, 0.5 * np.cos(np.pi / 300)),
        (shapes.polygon_and_shifted_copy, 300, 0.05),
        (shapes.boolean_sample_twice, 300, 0),
    ],
)
def test_areas_against_many_parts(distance, make, size, expected):
    """The greatest difference is within the first ball, so the two distances are the same."""
    assert_brackets(distance(*make(size), tol=1e-9), expected, 1e-9)


def test_the_largest_hole_among_points_is_at_a_voronoi_vertex():
    inside = np.random.default_rng(0).uniform(size=(200, 2))
    rim = shapely.get_coordinates(shapely.box(0, 0, 1, 1).boundary.segmentize(0.02))
    points = np.unique(np.vstack([inside, rim]), axis=0)
    vertices = Voronoi(points).vertices
    truth = KDTree(points).query(vertices[((vertices > 0) & (vertices < 1)).all(axis=1)])[0].max()
    assert_brackets(rcs.excess(shapes.SQUARE, rcs.Points(*points.T)), truth, 1e-9)


def test_boolean_samples_agree_with_brute_force():
    a, b = shapes.two_boolean_samples(40)
    low, high = oracles.excess(a.to_shapely(), b.to_shapely(), count=60)
    assert low - 1e-9 <= rcs.excess(a, b).value <= high


def test_rings_with_as_many_vertices_are_not_taken_for_copies():
    outer = shapely.box(0, 0, 8, 8)
    holed = shapely.Polygon(outer.exterior, [shapely.box(2, 2, 6, 6).exterior])
    filled = rcs.Rectangle((0, 8), (0, 8)) | rcs.Rectangle((2, 6), (2, 6))
    assert_brackets(rcs.excess(filled, rcs.from_shapely(holed)), 2, 1e-9)


def test_a_copy_whose_ring_starts_elsewhere_needs_no_cells(monkeypatch):
    monkeypatch.setattr(areas, "_MOST_ROUNDS", 0)
    ring = shapely.get_coordinates(shapes.flower(50))[:-1]
    a, b = (rcs.from_shapely(shapely.Polygon(np.roll(ring, start, axis=0))) for start in (0, 7))
    assert_brackets(rcs.hausdorff(a, b), 0, 1e-9)


def test_a_cut_that_would_only_shave_a_corner_is_not_repeated():
    first, second = list(oracles.random_pairs(seed=77, count=210))[-1]
    distance = rcs.hausdorff(rcs.from_shapely(first), rcs.from_shapely(second), scale=(1, 1e-3))
    assert distance.error <= 1e-9


def test_tangled_lines_against_an_unbounded_area():
    a, b = shapes.tangle_and_unbounded_area()
    assert rcs.attouch_wets(a, b).error <= 1e-6
    seen = b.restrict(rcs.Rectangle((-9, 9), (0, 9))).to_shapely()
    for n, term in enumerate(rcs.attouch_wets_terms(a, b, 2).value, start=1):
        low, high = oracles.term(a.to_shapely(), seen, n)
        assert low - 1e-6 <= term <= high


def test_a_search_that_gives_up_warns_and_keeps_a_true_bracket(monkeypatch):
    monkeypatch.setattr(areas, "_MOST_ROUNDS", 2)
    with pytest.warns(rcs.AccuracyWarning, match="tol=1e-09 was not met"):
        distance = rcs.hausdorff(*shapes.lattice_and_square(100))
    assert_brackets(distance, 0.5**0.5 / 9, 1)


def test_grains_against_their_dissolved_union_need_few_pieces(monkeypatch):
    monkeypatch.setattr(stretches, "_PATIENCE", 0)
    monkeypatch.setattr(stretches, "_PATIENCE_PER_CURVE", 12)
    grains = rcs.BooleanModel(300, grain=(0.06, 0.06)).draw(1, rng=0)[0]
    dissolved = rcs.from_shapely(shapely.union_all(grains.to_shapely().geoms))
    assert_brackets(rcs.excess(grains, dissolved, tol=1e-12), 0, 1e-12)
