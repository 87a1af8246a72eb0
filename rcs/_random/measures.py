"""What the statistics measure on one realisation, which is the last argument of each function."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from rcs._geometry.predicates import along, share_between
from rcs._sets.arguments import MAX_COORDINATE
from rcs._sets.base import ClosedSet
from rcs._sets.factors import hull_of
from rcs._sets.families import Family, TestSet
from rcs._sets.rectangles import Rectangle
from rcs._sets.subsets import is_subset
from rcs._sets.unions import pieces_of
from rcs._support import checks
from rcs._support.checks import Array
from rcs._support.estimate import Estimate, errors_of


def hits_each(tests: Sequence[TestSet], closed: ClosedSet) -> ArrayLike:
    """Whether the set hits each test set."""
    return [closed.hits(test) for test in tests]


def belongs(families: Sequence[Family], closed: ClosedSet) -> list[bool]:
    """Whether the set is in each hit-and-miss family."""
    return [closed in family for family in families]


def lies_within(region: ClosedSet, horizon: float, closed: ClosedSet) -> ArrayLike:
    """Whether the set is a subset of `region` up to the time `horizon`."""
    return is_subset(until(horizon, closed), region)


def evaluate(function: Callable[[ClosedSet], ArrayLike], horizon: float, closed: ClosedSet) -> ArrayLike:
    """A user's function of the set up to the time `horizon`. It may have an error, as a distance has."""
    result = function(until(horizon, closed))
    values = checked_result(result, low=-MAX_COORDINATE)
    errors = errors_of(result)
    return Estimate(values, errors, "simulation") if errors.any() else values


def slice_ends(times: Array, closed: ClosedSet) -> Array:
    """The lowest and the highest price at each of `times`, on a last axis."""
    flat = times.ravel()
    lowest = np.full(len(flat), np.inf)
    highest = np.full(len(flat), -np.inf)
    whole_slices = np.array([highest, flat, lowest, flat])  # as boxes that span every price
    pieces = pieces_of(closed)
    for low, start, high, end in pieces.boxes.T:
        met = (start <= flat) & (flat <= end)
        lowest[met] = np.minimum(lowest[met], low)
        highest[met] = np.maximum(highest[met], high)
    for slices, found in pieces.figure.tree.overlaps(whole_slices):
        segments = pieces.figure.segments.take(found, axis=1)
        _, first_time, last_price, last_time = segments
        crossing = along(segments, share_between(first_time, last_time, flat[slices]))[0]
        other_end = np.where(first_time == last_time, last_price, crossing)  # an excursion has two ends
        np.minimum.at(lowest, slices, np.minimum(crossing, other_end))
        np.maximum.at(highest, slices, np.maximum(crossing, other_end))
    usable = (lowest <= highest) & (np.maximum(-lowest, highest) <= MAX_COORDINATE)
    checks.require("times", flat, usable, "cut every realisation in a slice that is bounded and not empty")
    return np.column_stack([lowest, highest]).reshape(*times.shape, 2)


def until(horizon: float, closed: ClosedSet) -> ClosedSet:
    """The part of the set up to the time `horizon`."""
    if horizon == np.inf or all(_surely_ends_by(horizon, part) for part in closed.parts):
        return closed
    return closed.restrict(Rectangle(time=(-np.inf, horizon)))


def _surely_ends_by(horizon: float, part: ClosedSet) -> bool:
    _, _, _, end = hull_of(part)
    return bool(end <= horizon)


def checked_result(result: ArrayLike, low: float) -> Array:
    """What a user's function returned, as floats of at least `low`. True and False count as 1 and 0."""
    return checks.reals("the function's result", _as_numbers(result), low, MAX_COORDINATE)


def _as_numbers(result: object) -> object:
    """The result with 1 for True and 0 for False, at any depth of lists."""
    if isinstance(result, list | tuple):
        return [_as_numbers(item) for item in result]
    is_truth = isinstance(result, bool) or getattr(result, "dtype", None) == np.bool_
    return np.multiply(np.asanyarray(result), 1.0) if is_truth else result
