"""Brackets stay true and narrow when the axes differ greatly in size, or the sets are very small."""

from functools import partial

import numpy as np
import pytest
import shapely

import rcs
from rcs import Graph, Points, Rectangle
from tests.rcs.oracles import assert_brackets

DAY = 86_400e9  # in nanoseconds
DAYS = 1.7e18 + DAY * np.arange(250)  # since 1970
PRICES = 100 + np.random.default_rng(0).integers(-64, 65, len(DAYS)).cumsum() / 64
M1 = partial(rcs.skorokhod, topology="M1")
M2 = partial(rcs.skorokhod, topology="M2")


@pytest.mark.parametrize("distance", [rcs.hausdorff, rcs.frechet, M1, M2])
@pytest.mark.parametrize("time", [DAYS, DAYS - DAYS[100], DAYS * 1e60])
def test_spikes_on_a_graph_in_nanoseconds(distance, time):
    spikes = Graph(np.column_stack([PRICES, PRICES + 10, PRICES]).ravel(), time.repeat(3))
    assert_brackets(distance(Graph(PRICES, time), spikes, tol=1e-9), 10, 1e-9)


def test_a_spike_in_the_middle_of_a_long_segment():
    line = Graph([100, 104], [0, 4 * DAY])
    spike = Graph([100, 101, 111, 101, 104], [0, DAY, DAY, DAY, 4 * DAY])
    assert_brackets(rcs.hausdorff(line, spike), 10, 1e-9)
    assert_brackets(rcs.frechet(line, spike), 10, 1e-6)
    assert rcs.witness(line, spike).tolist() == [[101, DAY], [111, DAY]]


def test_going_back_by_less_than_the_rounding_of_a_long_axis_is_seen():
    line = shapely.LineString([(0, 0), (0, 4e18)])
    back = shapely.LineString([(0, 0), (0, 2e18 + 256), (0, 2e18), (0, 4e18)])
    assert_brackets(rcs.frechet(line, back), 128, 1e-6)


def test_a_band_in_nanoseconds():
    band = Rectangle((95, 105), (DAYS[0], DAYS[-1]))
    sides = Graph(95, DAYS) | Graph(105, DAYS[::83])
    assert_brackets(rcs.hausdorff(band, sides), 5, 1e-9)


def test_a_band_about_a_graph_in_nanoseconds():
    ring = np.column_stack([np.append(PRICES - 1, PRICES[::-1] + 1), np.append(DAYS, DAYS[::-1])])
    band = rcs.from_shapely(shapely.Polygon(ring))
    assert_brackets(rcs.hausdorff(band, Graph(PRICES, DAYS)), 1, 1e-9)
    assert_brackets(rcs.hausdorff(band, Graph(PRICES - 1, DAYS) | Graph(PRICES + 1, DAYS)), 1, 1e-9)


def test_attouch_wets_in_nanoseconds():
    graph = Graph(PRICES, DAYS)
    distance = rcs.attouch_wets(graph, Graph(PRICES + 0.25, DAYS), origin=(PRICES[0], DAYS[0]))
    assert_brackets(distance, 0.25, 1e-6)


@pytest.mark.parametrize("length", [1e-9, 1e-170, 1e-300])
def test_very_small_sets(length):
    segment = Graph([0, length], 0)
    assert_brackets(rcs.hausdorff(segment, Points([0, length], 0)), length / 2, 1e-9 * length)
    assert_brackets(rcs.frechet(segment, Graph([0, length, 0, length], 0)), length / 2, 1e-6 * length)
    square = Rectangle((0, length), (0, length))
    sides = segment | Graph([0, length], length)
    assert_brackets(rcs.hausdorff(square, sides), length / 2, 1e-9 * length)


@pytest.mark.parametrize("length", [1.3e-160, 1e-220, 1e-259])
def test_a_very_small_part_of_an_ordinary_set(length):
    sliver = Rectangle((0, length), (0, 1))
    assert_brackets(rcs.excess(Points(length / 2, 3), sliver), 2, 1e-9)
    assert_brackets(rcs.hausdorff(Graph([0, length, 1], 0), Points([0, 1], 0)), 0.5, 1e-9)
    speck = Graph([0, length], 0)
    assert_brackets(rcs.attouch_wets(Points(length / 2, 0.25), speck), 0.25, 1e-6)


@pytest.mark.parametrize("size", [1e-80, 1e-155, 1e-170, 1e-300])
def test_a_tiny_distance_from_a_point_survives_beside_ordinary_lengths(size):
    far = Points(np.arange(1, 200), 5)
    points = [(size / 2, size), (5 * size, 4 * size), (1, 5)]
    found = (Graph([0, 2 * size], 0) | far).distance(points)
    assert found / size == pytest.approx([1, 5, 0], rel=1e-14)
    triangle = rcs.from_shapely(shapely.Polygon([(0, 0), (1, 0), (0, 1)]))
    assert triangle.distance([(0.5, -size), (0.5, size), (0.5, 0)]).tolist() == [size, 0, 0]
