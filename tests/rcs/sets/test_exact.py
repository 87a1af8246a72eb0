"""Every decision about sets and their cuts, against a model in fractions and against every other decision."""

from itertools import product

import numpy as np
import pytest
import shapely

import rcs
from rcs import Graph, Interior, Points, Rectangle
from rcs._sets.subsets import is_subset
from tests.rcs.sets import convex

INF = np.inf


def polygon(*vertices):
    return rcs.from_shapely(shapely.Polygon(vertices))


def check_against_the_model(rng, kinds):
    (a, model_a), (b, model_b), (c, model_c) = (convex.random_set(rng, kind) for kind in kinds)
    cut, model = a & b, convex.intersection(model_a, model_b)
    assert a.hits(b) == b.hits(a) == bool(model) != cut.is_empty
    assert is_subset(a, b) == convex.is_subset(model_a, model_b)
    assert a.hits(Interior(b)) == convex.meets_interior(model_a, model_b)
    if not model:
        return
    assert cut.hits(c) == bool(convex.intersection(model, model_c)) != (cut & c).is_empty
    assert is_subset(cut, c) == convex.is_subset(model, model_c)
    assert is_subset(c, cut) == convex.is_subset(model_c, model)
    assert cut.hits(Interior(c)) == convex.meets_interior(model, model_c)
    assert c.hits(Interior(cut)) == convex.meets_interior(model_c, model)
    vertices = np.array([vertex for piece in model for vertex in piece])
    for point in vertices[:3].astype(float):
        assert (point in cut) == convex.holds(model, point)
    low, high = np.transpose([cut.bounds.price, cut.bounds.time])
    assert (low <= vertices).all() and (vertices <= high).all()
    assert np.allclose([low, high], np.array([vertices.min(axis=0), vertices.max(axis=0)], float), 0, 1e-13)
    assert rcs.hausdorff(cut, convex.rounded(model), tol=1e-9).value < 1e-9


@pytest.mark.parametrize("first", convex.KINDS)
def test_decisions_agree_with_the_model(first):
    rng = np.random.default_rng(convex.KINDS.index(first))
    for second in rng.permutation(convex.KINDS)[:5]:
        check_against_the_model(rng, (first, second, rng.choice(convex.KINDS)))


def test_a_triangle_cut_at_any_time_lies_within_itself():
    rng = np.random.default_rng(0)
    triangles = [polygon((0, 0), (1, 3), (1, 0)), *(polygon(*rng.uniform(0, 2, (3, 2))) for _ in range(10))]
    for triangle in triangles:
        assert rcs.Sample([triangle]).containment(triangle, horizon=1).value == 1


def test_a_set_is_covered_by_its_halves_and_not_with_a_float_between_them():
    for whole in polygon((0, 0), (1, 3), (1, 0)), Graph([0, 1], [0, 3]):
        early = whole & Rectangle(time=(-INF, 1))
        assert is_subset(whole, early | whole & Rectangle(time=(1, INF)))
        assert not is_subset(whole, early | whole & Rectangle(time=(np.nextafter(1, 2), INF)))


def test_a_restriction_is_empty_just_when_the_window_is_missed():
    graph, point = Graph([0.5, 1], [1, 3.5]), Rectangle((0.9, 0.9), (3, 3))
    assert graph.misses(point)
    assert graph.restrict(point).is_empty
    assert (0.9, 3) not in graph.restrict(Rectangle(time=(2, 3)))


def test_a_cut_that_rounds_nothing_is_a_plain_set():
    assert Graph([0, 2], [1, 5]) & Rectangle(time=(2, 3)) == Graph([0.5, 1], [2, 3])
    assert Graph([0, 2], [1, 5]) & Graph([2, 0], [1, 5]) == Points(1, 3)


def test_segments_on_one_line_share_their_overlap():
    whole = Graph([1, 5], [2, 10])
    assert (whole & Graph([2, 7], [4, 14])).bounds == Rectangle((2, 5), (4, 10))
    assert is_subset(whole, Graph([0, 3], [0, 6]) | Graph([3, 6], [6, 12]))
    assert not is_subset(whole, Graph([0, 2], [0, 4]) | Graph([2.5, 6], [5, 12]))


def test_a_slanted_line_through_a_corner_stays_out_of_the_interior():
    line, box = Graph([0, 2], [2, 4]), Rectangle((1, 3), (0, 3))
    assert line.hits(box)
    assert line.misses(Interior(box))


def test_a_line_over_a_hole_is_not_within_the_polygon():
    frame = rcs.from_shapely(shapely.box(0, 0, 5, 5) - shapely.Polygon([(1, 1), (4, 1), (1, 4)]))
    across, along_the_rim = Graph([0.5, 4.5], [2, 2]), Graph([4.5, 0.5], [0.5, 4.5])
    assert not is_subset(across, frame)
    assert (across & frame).slice(2).tolist() == [[0.5, 1], [3, 4.5]]
    assert is_subset(along_the_rim, frame)
    assert frame.misses(Graph([1.5, 2], [1.5, 2]))


def test_an_area_is_not_within_a_frame_that_holds_its_boundary():
    frame = rcs.from_shapely(shapely.box(0, 0, 5, 5) - shapely.box(2, 2, 3, 3))
    square = Rectangle((1, 4), (1, 4))
    assert not is_subset(square, frame)
    assert is_subset(square, frame | polygon((2, 2), (3, 2), (3, 3)) | polygon((2, 2), (2, 3), (3, 3)))


def test_unbounded_sets_lie_within_unions():
    strip = Rectangle((0, 2), (0, INF))
    assert is_subset(strip, Rectangle((-INF, 1)) | Rectangle((1, 2), (0, INF)))
    assert not is_subset(strip, Rectangle((-INF, 1)) | Rectangle((1, 2), (0, 1e300)))


def test_bounds_hold_a_cut_and_the_ends_of_a_slice_belong_to_it():
    triangle = polygon((0, 0), (1, 3), (-1, 3))
    for time in np.arange(1, 8) / 7:
        cut = triangle & Rectangle(time=(0, time))
        ((low, high),) = triangle.slice(time)
        assert is_subset(cut, cut.bounds)
        assert (low, time) in triangle and (high, time) in triangle
        assert (np.nextafter(high, 1), time) not in triangle
        assert triangle.interval(0, time) == (low, high)


def test_a_point_is_interior_only_if_areas_cover_every_side_of_it():
    spokes = [(3, 1), (0, 2), (-2, 0), (-1, -3), (3, 0)]
    wedges = [polygon((0, 0), spokes[k - 1], spokes[k]) for k in range(len(spokes))]
    assert (0, 0) in Interior(rcs.union(wedges))
    for k in range(len(wedges)):
        assert (0, 0) not in Interior(rcs.union(wedges[:k] + wedges[k + 1 :]))


def test_a_cut_that_ends_on_a_slanted_edge_stays_out_of_the_interior():
    left, right = polygon((0, 0), (1, 3), (-3, 3)), polygon((0, 0), (1, 3), (3, 0))
    for time, side in product(np.arange(1, 6) / 7, [(left, right), (right, left)]):
        cut = side[0] & Graph([-3, 3], [time, time + 0.1])
        assert cut.hits(side[1])
        assert cut.misses(Interior(side[1]))


def test_a_point_rounded_onto_a_crossing_is_not_the_crossing():
    crossing = Graph([0, 1], [0, 3]) & Graph([1, -1], [0, 3])
    assert crossing.hits(Rectangle(time=(1, 1)))
    assert crossing.misses(Points(1 / 3, 1))
    assert crossing.distance((1 / 3, 1)) == 0


def test_an_area_around_a_hole_is_not_within_the_holed_one_though_its_boundary_is():
    holed = rcs.from_shapely(shapely.Point(0, 0).buffer(9).difference(shapely.Point(0, 0).buffer(1)))
    corners = [(-5, -3), (5, -3), (0, 6)]
    assert is_subset(rcs.from_shapely(shapely.LinearRing(corners)), holed)
    assert not is_subset(polygon(*corners), holed)
    assert is_subset(polygon(*corners) & Rectangle(time=(2, 5)), holed)


def test_three_lines_share_a_point_only_if_they_cross_at_exactly_one():
    crossing = Graph([0, 1], [0, 3]) & Graph([1, -1], [0, 3])  # at (1/3, 1)
    assert crossing.hits(Graph([-1, 3], [0, 3]))
    assert not crossing.hits(Graph([-1, np.nextafter(3, 4)], [0, 3]))
