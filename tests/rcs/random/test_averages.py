from functools import reduce
from operator import add

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from rcs._random.averages import Moments, Tally
from rcs._support.estimate import proportion


def pooled(values, largest=0.0):
    return reduce(add, [Moments.of(np.array([[value]]), largest) for value in values])


@pytest.mark.parametrize("n", [2, 3, 11])
def test_chunks_of_any_size_pool_to_students_95_per_cent_interval(n):
    values = 1e6 + np.random.default_rng(0).normal(size=n)  # a plain sum of squares would cancel
    low, high = stats.ttest_1samp(values, 0).confidence_interval(0.95)
    for split in range(1, n):
        found = (pooled(values[:split]) + pooled(values[split:])).estimate()
        assert_allclose(found.value, values.mean(), rtol=1e-15)
        assert_allclose(found.error, (high - low) / 2, rtol=1e-8)


def test_one_value_says_nothing_of_the_mean():
    assert pooled([3.0]).estimate().error == np.inf


def test_a_value_that_was_never_drawn_is_allowed_for_as_a_hit_that_never_came():
    assert_allclose(pooled([0.0] * 500, largest=7).estimate().error, 7 * proportion(0, 500).error, rtol=0.01)
    assert (Moments.of(np.ones(1)) + Moments.of(np.ones(1))).estimate().error == 0


def test_values_of_two_shapes_are_not_broadcast():
    with pytest.raises(ValueError, match=r"function must keep to one shape, got \(1,\) and \(2,\)"):
        Moments.of(np.ones((1, 1))) + Moments.of(np.ones((1, 2)))


def test_tallies_add_up():
    tallies = [Tally.of(np.array(passes)) for passes in ([True, False], [True, True], [True, False])]
    assert reduce(add, tallies).estimate() == proportion([3, 1], 3)
