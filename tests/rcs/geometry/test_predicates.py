"""The filter before the exact predicates must never answer where rounding could have changed the sign."""

from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from rcs._geometry.predicates import along, gaps, offsets, share_between, side, starts_run


def exact_sides(segments, price, time):
    x0, y0, x1, y1, x, y = (np.array([Fraction(each) for each in row]) for row in (*segments, price, time))
    area = (x1 - x0) * (y - y0) - (y1 - y0) * (x - x0)
    return 1 * (area > 0) - (area < 0)


@pytest.mark.parametrize("size", [1, 2.0**-520, 2.0**-540, 2.0**520])
def test_the_side_of_a_point_that_is_nearly_on_a_line(size):
    rng = np.random.default_rng(0)
    segments = rng.uniform(-1, 1, (4, 1000))
    points = along(segments, rng.uniform(-2, 3, 1000))
    expected = exact_sides(segments, *points)
    step, reach = segments[2:] - segments[:2], points - segments[:2]
    assert (np.sign(step[0] * reach[1] - step[1] * reach[0]) * expected < 0).any()  # floats alone do fail
    assert_array_equal(side(size * segments, *(size * points)), expected)


def test_the_side_of_a_rational_point_that_rounds_across_the_line():
    rng = np.random.default_rng(1)
    segments = 1 + rng.random((4, 300)) * rng.choice([1e-3, 1e-9], (2, 300))[[0, 1, 0, 1]]
    ends = np.vectorize(Fraction)(segments)
    nudges = rng.integers(-1, 2, (2, 300)).astype(object) * Fraction(1, 10**40)
    points = (2 * ends[:2] + ends[2:]) / 3 + nudges
    assert_array_equal(side(segments, *points), exact_sides(segments, *points))


def test_the_side_of_a_rational_point_whose_own_rounding_is_the_least_of_the_errors():
    rng = np.random.default_rng(2)
    starts = rng.uniform(1, 2, (2, 300))
    segments = np.vstack([starts, -rng.uniform(1, 2, 300) * starts])  # they all but pass through the origin
    points = np.full((2, 300), Fraction(0))
    assert_array_equal(side(segments, *points), exact_sides(segments, *points))


def test_the_side_of_a_point_that_shares_coordinates_with_the_ends():
    coordinates = np.indices([3] * 6).reshape(6, -1) * 1e-170  # every product underflows
    assert_array_equal(
        side(coordinates[:4], *coordinates[4:]), exact_sides(coordinates[:4], *coordinates[4:])
    )


def test_a_run_goes_on_only_from_the_very_point_where_it_stopped():
    segments = np.transpose([(0, 0, 1, 2), (1, 2, 3, 4), (4, 4, 5, 6), (5, 5, 7, 8)])
    assert starts_run(segments).tolist() == [True, False, True, True]


def test_gaps_and_offsets_from_a_segment():
    points = np.transpose([(-2, -2), (0, 9), (7, 14), (4, 6)])
    segment = np.array([[1.0], [2], [7], [10]])
    assert_allclose(gaps(points, segment), [5, 5, 4, 0], atol=1e-15)
    assert_allclose(offsets(points, segment), np.transpose([(-3, -4), (-4, 3), (0, 4), (0, 0)]), atol=1e-15)
    assert gaps(np.array([5e-161, 1]), np.array([0, 0, 1.3e-160, 0])) == 1


def test_interpolation_is_exact_at_the_ends_and_does_not_overflow():
    assert along(np.array([[0.1], [0.7e17]]), np.array([0, 1])).tolist() == [[0.1, 0.7e17]]
    assert along(np.array([[-1e308], [1e308]]), np.array([0.25, 0.75])).tolist() == [[-5e307, 5e307]]
    starts, ends = np.array([[-1e308, 0, 3, 4], [1e308, 1e-323, 3, 0]])
    assert share_between(starts, ends, np.array([5e307, 5e-324, 3, -1])).tolist() == [0.75, 0.5, 0, 1]
