"""Searches of the trees, against a test of every pair."""

import numpy as np
import pytest
import shapely
from numpy.testing import assert_array_equal

import rcs
from rcs._geometry import box_tree
from rcs._geometry.figure import chain
from rcs._geometry.predicates import envelopes, gaps, overlap, segments_meet
from rcs._geometry.tree import Tree

COUNT = 300
RNG = np.random.default_rng(0)
STEPS = np.arange(COUNT)
TURN = np.array([[0.8, 0.6], [-0.6, 0.8]])
SEGMENTS = {
    "walk": chain(np.array([RNG.normal(0, 0.05, COUNT).cumsum(), STEPS / COUNT])),
    "points": np.tile(RNG.random((2, COUNT)), (2, 1)),
    "zigzag": chain(np.array([STEPS % 2, STEPS / COUNT])),
    "slanted zigzag": chain(TURN @ [STEPS % 2, STEPS / COUNT]),
    "loose": RNG.random((4, COUNT)),
}

each_kind = pytest.mark.parametrize("segments", SEGMENTS.values(), ids=SEGMENTS)


@pytest.fixture(autouse=True)
def small_batches(monkeypatch):
    """Make these few segments take every turn that millions would."""
    monkeypatch.setattr(box_tree, "BATCH", 256)


@each_kind
def test_crossings_include_those_that_only_touch(segments):
    rng = np.random.default_rng(1)
    starts = np.hstack([segments[:2, :100], segments[2:, -100:], rng.random((2, 100))])
    queries = np.vstack([starts, starts + rng.normal(0, 0.02, starts.shape)])
    i, j = np.nonzero(overlap(envelopes(queries)[:, :, None], envelopes(segments)))
    expected = np.array([i, j])[:, segments_meet(queries[:, i], segments[:, j])]
    tree = Tree(segments)
    found = np.hstack([np.array(pairs) for pairs in tree.crossings(queries)])
    assert sorted(found.T.tolist()) == expected.T.tolist()
    assert_array_equal(np.flatnonzero(tree.crossed_by(queries)), np.unique(expected[0]))


def test_strips_hold_their_segments_at_the_largest_floats():
    segments = 1.7e308 * (2 * SEGMENTS["loose"] - 1)
    assert Tree(segments).crossed_by(segments[[2, 3, 2, 3]]).all()


@each_kind
@pytest.mark.parametrize("count", [5, 200])
def test_the_nearest_segment(segments, count):
    points = np.random.default_rng(2).uniform(-0.7, 1.4, (2, count))
    distances, indices = Tree(segments).nearest(points)
    assert_array_equal(distances, gaps(points[:, :, None], segments[:, None]).min(axis=1))
    assert_array_equal(distances, gaps(points, segments[:, indices]))


def test_an_area_is_covered_where_overlapping_polygons_wind_around_it():
    bars = [
        shapely.Polygon([(0, 0), (1, 0), (4, 4), (3, 4)]),
        shapely.Polygon([(3, 0), (4, 0), (1, 4), (0, 4)]),
    ]
    frame = shapely.box(-1, -1, 5, 5) - shapely.box(0, 0, 4, 4)
    cross = rcs.from_shapely(shapely.geometrycollections([*bars, frame]))
    points = np.random.default_rng(3).uniform(-2, 6, (300, 2))
    held = cross.hits(rcs.Rectangle(*zip(points.T, points.T, strict=True)))
    assert_array_equal(held, shapely.intersects_xy(shapely.union_all([*bars, frame]), points))
    # The largest gap is the incircle of a triangle whose apex is where the bars' edges cross.
    assert rcs.excess(rcs.Rectangle((0, 4), (0, 4)), cross).value == pytest.approx(2 / 3, abs=1e-9)
