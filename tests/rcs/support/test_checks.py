from decimal import Decimal

import numpy as np
import pytest

import rcs
from rcs._support import checks

MASKED_ROW = np.ma.array([1.0, 2.0], mask=[False, True])


@pytest.mark.parametrize(
    "points",
    [
        MASKED_ROW,
        [MASKED_ROW, [3, 4]],
        ([[0, 0], MASKED_ROW],),
        [1.0, np.ma.masked],
        [[1, np.ma.array(2, mask=True)]],
        np.array([1.0, np.ma.masked], dtype=object),
    ],
)
def test_a_mask_is_seen_however_deep_it_lies(points):
    with pytest.raises(ValueError, match="points must have no masked entries, got 1 of them"):
        rcs.Points(0, 0).distance(points)


def test_numbers_of_any_kind_become_a_frozen_copy():
    given = np.array([1.0, 2.0])
    for value in given, [np.ma.array(1), Decimal(2)], np.ma.array([1, 2]), range(1, 3):
        array = checks.reals("x", value, 1, 2)
        assert (array.tolist(), array.dtype, array.flags.writeable) == ([1, 2], float, False)
        assert not np.shares_memory(array, given)
    assert type(checks.real("x", np.float64(1))) is float
    assert checks.reals("x", [], 0, 1).shape == (0,)


@pytest.mark.parametrize(
    ("number", "options", "condition"),
    [
        (np.nan, {}, "be finite"),
        (np.inf, {}, "be finite"),
        (-np.inf, {}, "be finite"),
        (np.nan, {"finite": False}, "be a number"),
        (-1.0, {"low": 0}, "be at least 0"),
        (np.inf, {"high": 1, "finite": False}, "be at most 1"),
    ],
)
def test_one_number_and_many_are_refused_alike(number, options, condition):
    with pytest.raises(ValueError, match=f"^x must {condition}, got {number}$"):
        checks.real("x", number, **options)
    with pytest.raises(ValueError, match=f"^x must {condition}, got {number} at index 1$"):
        checks.reals("x", [0.5, number, 0.5], **options)


def test_shapes_broadcast_or_are_named():
    assert checks.common_shape(a=1.0, b=2) == ()
    assert checks.common_shape(a=[1, 2], b=np.ones((3, 1)), c=1.0) == (3, 2)
    with pytest.raises(ValueError, match=r"a has shape \(2,\), c has shape \(3,\)$"):
        checks.common_shape(a=[1, 2], b=1.0, c=np.ones(3))
