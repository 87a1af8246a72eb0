"""Unions, membership, dilation and changes of the price axis."""

import math

import numpy as np
import pytest
import shapely
from numpy.testing import assert_allclose, assert_array_equal

import rcs
from rcs import EMPTY, Graph, Points, Rectangle
from rcs._sets.subsets import is_subset
from tests.rcs.sets import convex

INF = np.inf
TRIANGLE = rcs.from_shapely(shapely.Polygon([(1, 0), (4, 3), (2, 3)]))

# The origin and the size of one unit on each axis. The second has daily times in nanoseconds since 1970.
UNITS = {
    "plain": ((0, 0), (1, 1)),
    "nanoseconds": ((1.1, 1.7e18), (0.01, 8.64e13)),
    "tiny": ((0, 0), (1e-170, 1e-170)),
}


def boxes_around(points, half_widths):
    return Rectangle(*zip((points - half_widths).T, (points + half_widths).T, strict=True))


def test_intersections_keep_points_lines_of_no_length_and_unbounded_boxes():
    assert Rectangle((0, 1), (0, 1)) & Rectangle((1, 2), (1, 2)) == Rectangle((1, 1), (1, 1))
    assert Rectangle(price=(0, INF)) & Rectangle(time=(-INF, 2)) == Rectangle((0, INF), (-INF, 2))
    assert (2, 2) in Graph([2, 2], [2, 2]) & TRIANGLE
    assert Graph([0, 1, 0], [-1, 0, 1]) & TRIANGLE == Points(1, 0)
    assert Points([1, 2, 9], [0, 2, 2]) & TRIANGLE == Points([1, 2], [0, 2])
    assert TRIANGLE & EMPTY == EMPTY == TRIANGLE & Rectangle(price=(5, INF))


def test_a_union_takes_any_iterable_and_a_batch_iterates():
    batch = Rectangle(price=(0, [[1], [2]]), time=([0, 3], 4))
    singles = [Rectangle((0, high), (start, 4)) for high in (1, 2) for start in (0, 3)]
    assert list(batch) == singles
    assert rcs.union(batch) == rcs.union(iter(singles)) == singles[0] | singles[1] | rcs.union(singles[2:])
    assert rcs.union([EMPTY, TRIANGLE, EMPTY]) is TRIANGLE


def test_unions_of_many_rectangles_agree_with_a_test_of_every_pair():
    rng = np.random.default_rng(0)
    centres = rng.integers(0, 120, (2, 300, 2)).astype(float)
    small, large = boxes_around(centres[0], 1), boxes_around(centres[1], 3)
    apart = np.abs(centres[0][:, None] - centres[1]).max(axis=2).min(axis=1)
    region = rcs.union(large)
    assert_array_equal(region.hits(small), apart <= 4)
    assert_array_equal(region.hits(rcs.Interior(small)), apart < 4)
    assert region.misses(rcs.union(boxes_around(centres[0][apart > 4], 1)))
    assert is_subset(rcs.union(boxes_around(centres[0][apart <= 2], 1)), region)
    assert not is_subset(rcs.union(boxes_around(centres[0][apart <= 3], 1)), region)
    common = shapely.union_all((rcs.union(small) & region).to_shapely())
    assert (
        common.area
        == (shapely.union_all(rcs.union(small).to_shapely()) & shapely.union_all(region.to_shapely())).area
    )


@pytest.mark.parametrize("units", UNITS)
def test_a_dilation_holds_the_points_whose_boxes_hit_the_set(units):
    origin, unit = np.array(UNITS[units])
    rng = np.random.default_rng(1)
    for kind in convex.KINDS:
        geometry = convex.random_set(rng, kind)[0].to_shapely()
        closed = rcs.from_shapely(shapely.transform(geometry, lambda points: origin + unit * points))
        points = origin + unit * rng.uniform(-1.5, 5.5, (300, 2))
        for half_widths in unit * [(0.4, 0), (0, 0.4), (1 / 3, 0.17)]:
            held = closed.dilate(*half_widths).hits(boxes_around(points, 0))
            assert_array_equal(held, closed.hits(boxes_around(points, half_widths)))


def test_a_dilation_is_right_where_shapely_would_snap_the_prices_together():
    origin, unit = np.array(UNITS["nanoseconds"])
    rng = np.random.default_rng(357)
    first, second = (convex.random_set(rng, kind)[0] for kind in rng.choice(convex.KINDS, 2))
    geometry = shapely.transform((first & second).to_shapely(), lambda points: origin + unit * points)
    inside = shapely.get_coordinates(geometry) + unit / 4
    assert rcs.from_shapely(geometry).dilate(*unit / 3).hits(boxes_around(inside, 0)).all()


def test_a_tiny_polygon_has_its_inside_whichever_way_it_runs():
    ring = 1e-170 * np.array([(0, 0), (1, 3), (1, 0)])
    for vertices in ring, ring[::-1]:
        assert (8e-171, 1e-170) in rcs.from_shapely(shapely.Polygon(vertices))


def test_points_and_rectangles_dilate_to_rectangles():
    assert Points(1, 2).dilate(price=0.5, time=1) == Rectangle((0.5, 1.5), (1, 3))
    assert Rectangle(price=(-INF, 1)).dilate(price=2) == Rectangle(price=(-INF, 3))
    assert Points([0, 5], 0).dilate(price=1).dilate(time=2).slice(2).tolist() == [[-1, 1], [4, 6]]
    assert TRIANGLE.dilate() is TRIANGLE


@pytest.mark.parametrize("function", [np.log, math.log, lambda price: 1 / price])
def test_a_change_of_price_follows_slanted_lines_to_its_tolerance(function):
    jumping = rcs.Cadlag([1, 2, 6, 3], [0, 1, 1, 3])
    for closed in TRIANGLE, jumping.completed_graph, jumping.closure & Rectangle(price=(1, 5.5)):
        image = closed.map_price(function, tol=1e-4)
        for time in 0.3, 1, 1.7, 2.9:
            expected = np.sort(np.vectorize(function)(closed.slice(time)), axis=None)
            assert_allclose(image.slice(time).ravel(), expected, atol=1e-4)


def test_a_change_of_price_keeps_the_kind_of_set():
    assert Rectangle((0, 1), (0, 2)).map_price(np.log) == Rectangle((-INF, 0), (0, 2))
    assert Points([1, 2], 0).map_price(np.negative) == Points([-1, -2], 0)
    assert Graph([1, 4], [0, 1]).map_price(np.sqrt, tol=INF) == Graph([1, 2], [0, 1])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Rectangle((-1, 2)).map_price(np.square), "function must be monotone"),
        (lambda: Rectangle((-1, INF)).map_price(np.square), "function must be monotone"),
        (lambda: Points([-1, 2], 0).map_price(np.log), "got nan at the price -1"),
        (lambda: Graph([0, 2], [0, 1]).map_price(np.log), "is not at the price 0"),
        (lambda: TRIANGLE.dilate(price=-1), "price must be at least 0, got -1"),
        (lambda: TRIANGLE & Rectangle((0, [1, 2])), r"single set, got a batch of shape \(2,\)"),
        (lambda: [(0, 0), (1, 1)] in TRIANGLE, r"one pair \(price, time\), got shape \(2, 2\)"),
        (lambda: TRIANGLE.distance([np.ma.array([1, 2], mask=[0, 1]), [0, 0]]), "no masked entries"),
    ],
)
def test_errors_name_their_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()
