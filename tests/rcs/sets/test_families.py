import pickle

import numpy as np
import pytest
import shapely
from numpy.testing import assert_array_equal

import rcs
from rcs import EMPTY, Family, Graph, Interior, Points, Rectangle
from tests.rcs import oracles

INF = np.inf
BOX = Rectangle((0, 2), (0, 2))


@pytest.mark.parametrize(
    "touching",
    [
        Points(2, 1),
        Graph([0, 0], [-1, 3]),
        Graph([1, 3], [3, 3]) | Graph([3, 1], [1, 3]),
        Rectangle((2, INF)),
    ],
)
def test_open_and_closed_test_sets_differ_on_the_boundary(touching):
    for box in BOX, BOX | Points(0, 0):  # a union takes another route
        assert touching.hits(box)
        assert touching.misses(Interior(box))


def test_open_boxes_agree_with_shapely():
    low = np.mgrid[-2:2:0.5, 0:4:0.5].reshape(2, -1)
    batch, boxes = Rectangle(*zip(low, low + 1, strict=True)), shapely.box(*low, *low + 1)
    for geometry, _ in oracles.random_pairs(seed=4, count=42):
        members = shapely.get_parts(shapely.get_parts(geometry))[:, None]
        expected = (shapely.relate(members, boxes).astype("U1") != "F").any(axis=0)  # the interiors meet
        assert_array_equal(rcs.from_shapely(geometry).hits(Interior(batch)), expected)


def test_the_interior_of_a_union_holds_the_seam():
    seam = Points(2, 1)
    assert seam.hits(Interior(BOX | Rectangle((2, INF), (0, 2))))
    assert seam.misses(Interior(BOX | Rectangle((2, INF), (1, 2))))


def test_thin_sets_have_no_interior():
    for thin in Rectangle((1, 1)), Points(1, 1), Graph([0, 2], [0, 2]), EMPTY:
        assert Rectangle().misses(Interior(thin))


def test_a_polygon_hits_an_open_box_that_it_fills():
    assert rcs.from_shapely(shapely.Polygon([(0, 0), (2, 0), (2, 2), (1, 3), (0, 2)])).hits(Interior(BOX))


def test_membership_and_pickling():
    family = pickle.loads(pickle.dumps(Family(hits=[BOX, Points(5, 5)]) & Family(misses=Interior(BOX))))
    assert Points([2, 5], [2, 5]) in family
    assert Points([1, 5], [1, 5]) not in family
    assert Points(2, 2) not in family
    assert EMPTY in Family(misses=BOX)


def test_a_fell_neighbourhood_needs_open_hits_and_compact_misses():
    with pytest.raises(TypeError, match="hits must be an open set"):
        rcs.fell_neighbourhood(hits=BOX)
    with pytest.raises(TypeError, match="misses must be a compact set"):
        rcs.fell_neighbourhood(misses=Interior(BOX))
    with pytest.raises(ValueError, match="misses must be compact"):
        rcs.fell_neighbourhood(misses=Rectangle(price=(0, 1)))
