"""Checks of the arguments that are sets, points or vertices."""

import reprlib
from collections.abc import Callable
from types import UnionType

import numpy as np
from numpy.typing import ArrayLike

from rcs._sets.base import ClosedSet
from rcs._support import checks
from rcs._support.checks import Array

MAX_COORDINATE = 1e100  # for distances and areas, whose squares must not overflow


def single(name: str, value: object) -> None:
    """Refuse a `value` that is not one closed set."""
    if not isinstance(value, ClosedSet):
        raise TypeError(f"{name} must be a closed set, got {reprlib.repr(value)}")
    if value.shape:
        raise ValueError(f"{name} must be a single set, got a batch of shape {value.shape}")


def listed(name: str, given: object, kind: type | UnionType, description: str) -> tuple:
    """Return one `kind`, or any number of them, as a tuple. A batch of sets counts as one."""
    if isinstance(given, str | ClosedSet) or not np.iterable(given):
        given = [given]
    items = tuple(given)
    for item in items:
        if not isinstance(item, kind):
            raise TypeError(f"{name} must be {description}, or a list of them, got {reprlib.repr(item)}")
    return items


def point_array(points: ArrayLike) -> Array:
    """Return `points` as an array whose last axis is (price, time)."""
    given = checks.reals("points", points, -MAX_COORDINATE, MAX_COORDINATE)
    if given.shape[-1:] != (2,):
        raise ValueError(f"points must have shape (..., 2), got shape {given.shape}")
    return given


def within_limit(name: str, coordinates: ArrayLike) -> None:
    """Refuse coordinates so large that their squares could overflow."""
    largest = np.abs(coordinates).max(initial=0)
    checks.require(name, largest, largest <= MAX_COORDINATE, f"have coordinates within ±{MAX_COORDINATE:g}")


def columns(**given: ArrayLike) -> list[Array]:
    """Return the named arguments as read-only finite vectors of one length. A single number is repeated."""
    for name, value in given.items():
        size = getattr(value, "size", 0)
        if isinstance(size, int) and size > checks.MAX_VERTICES:
            raise ValueError(f"{name} must have at most {checks.MAX_VERTICES:,} entries, got {size:,}")
        if getattr(getattr(value, "dtype", None), "kind", None) == "M":
            raise TypeError(f"{name} must be real numbers, got dates: convert them with rcs.years")
    arrays = {name: checks.reals(name, value) for name, value in given.items()}
    shapes = {array.shape for array in arrays.values() if array.ndim} or {(1,)}
    shape = shapes.pop()
    if shapes or len(shape) > 1:
        found = ", ".join(f"{name} has shape {array.shape}" for name, array in arrays.items())
        *others, last = given
        names = f"{', '.join(others)} and {last}" if others else last
        raise ValueError(f"{names} must be vectors of one length, but {found}")
    return [array if array.ndim else np.broadcast_to(array, shape) for array in arrays.values()]


def evaluate(function: Callable[..., ArrayLike], points: Array) -> ArrayLike:
    """A user's function at a vector of points: all at once, or else, like `math.log`, one at a time."""
    try:
        return function(points.copy())
    except (TypeError, ValueError):
        return np.array([function(point) for point in points.tolist()])


def ordered(name: str, values: Array, *, strictly: bool = False) -> None:
    """Refuse a vector that is empty or out of order."""
    if not values.size:
        raise ValueError(f"{name} must have at least one entry, got none")
    wrong = values[1:] <= values[:-1] if strictly else values[1:] < values[:-1]
    if wrong.any():
        i = int(wrong.argmax()) + 1
        order = "increasing" if strictly else "non-decreasing"
        raise ValueError(f"{name} must be {order}, got {values[i]} after {values[i - 1]} at index {i}")
