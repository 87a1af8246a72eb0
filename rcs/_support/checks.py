"""Argument checks. Every message names the argument and shows the offending value.

A price passes through dozens of these, so each accepts the usual input in a few steps, and looks for
the culprit only once something is known to be wrong.
"""

import math
import reprlib
from collections import deque
from collections.abc import Collection
from concurrent.futures import Executor
from types import UnionType

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Seed = int | np.random.Generator | np.random.SeedSequence | None

MAX_PATHS = 10**10  # days of work for one machine
MAX_STEPS = 10**8  # a path of this many steps fills several gigabytes
MAX_VERTICES = 10**8  # and so does a set of this many vertices
MAX_AXES = 32  # of the arrays that NumPy can broadcast
MIN_TOLERANCE = 1e-14  # about fifty roundings of a number near 1
MAX_TOLERANCE = 1e100  # its square does not overflow

_PLAIN_NUMBERS = frozenset({float, int, np.float64})
_SEQUENCES = list, tuple, deque


def reals(
    name: str, value: object, low: float = -np.inf, high: float = np.inf, *, finite: bool = True
) -> Array:
    """Return `value` as a read-only copy of floats in [low, high]. NaN is refused even if not `finite`."""
    array = np.array(value) if isinstance(value, float) else _as_floats(name, value)
    if array.size == 1:
        least = greatest = array.item()
    else:
        least = array.min(initial=np.inf)
        greatest = array.max(initial=-np.inf)
    # A NaN among the entries is both the least and the greatest, and fails every comparison.
    is_in_range = low <= least and greatest <= high
    if not is_in_range or (finite and (least == -np.inf or greatest == np.inf)):
        if finite:
            require(name, array, np.isfinite(array), "be finite")
        require(name, array, ~np.isnan(array), "be a number")
        require(name, array, array >= low, f"be at least {low:g}")
        require(name, array, array <= high, f"be at most {high:g}")
    array.setflags(write=False)
    return array


def real(
    name: str, value: object, low: float = -np.inf, high: float = np.inf, *, finite: bool = True
) -> float:
    """Return `value` as one float in [low, high]."""
    if isinstance(value, float) and low <= value <= high and math.isfinite(value):
        return float(value)
    array = reals(name, value, low, high, finite=finite)
    if array.ndim:
        raise TypeError(f"{name} must be a single number, got an array of shape {array.shape}")
    return float(array)


def positive(name: str, value: object, high: float = np.inf) -> float:
    """Return `value` as one float in (0, high]."""
    number = real(name, value, high=high)
    require(name, number, number > 0, "be positive")
    return number


def tolerance(value: object) -> float:
    """Return `value` as a `tol` that double precision could meet."""
    return real("tol", value, MIN_TOLERANCE, MAX_TOLERANCE)


def count(name: str, value: object, low: int, high: int) -> int:
    """Return `value` as an integer in [low, high]. A whole float such as 1e6 will do."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, int | np.integer):
        raise TypeError(f"{name} must be a whole number, got {reprlib.repr(value)}")
    number = int(value)
    if not low <= number <= high:
        raise ValueError(f"{name} must be between {low:,} and {high:,}, got {reprlib.repr(number)}")
    return number


def choice(name: str, value: object, options: Collection[str]) -> str:
    """Return `value` if it is one of `options`."""
    if not isinstance(value, str) or value not in options:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, options))}, got {reprlib.repr(value)}")
    return value


def flag(name: str, value: object) -> bool:
    """Return `value` if it is True or False."""
    instance(name, value, (bool, np.bool_), "True or False")
    return bool(value)


def instance(name: str, value: object, kind: type | UnionType | tuple[type, ...], description: str) -> None:
    """Refuse a `value` that is not a `kind`, which `description` puts in words."""
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be {description}, got {reprlib.repr(value)}")


def function(name: str, value: object, arguments: str) -> None:
    """Refuse a `value` that cannot be called. `arguments` says in words what it is a function of."""
    if not callable(value):
        raise TypeError(f"{name} must be a function of {arguments}, got {reprlib.repr(value)}")


def require(name: str, values: ArrayLike, holds: ArrayLike, condition: str) -> None:
    """Raise "`name` must `condition`" with the first of `values` at which `holds` is false."""
    if holds is True or holds is np.True_:
        return
    holds = np.asarray(holds, dtype=bool)
    if np.count_nonzero(holds) == holds.size:
        return
    values, holds = np.broadcast_arrays(values, holds)
    index = tuple(int(i) for i in np.argwhere(~holds)[0])
    place = f" at index {index[0] if len(index) == 1 else index}" if index else ""
    raise ValueError(f"{name} must {condition}, got {values.item(index)!r}{place}")


def common_shape(**arrays: object) -> tuple[int, ...]:
    """Return the shape to which the named arguments broadcast."""
    shapes = {name: shape for name, array in arrays.items() if (shape := _shape(array))}
    distinct = set(shapes.values())
    if len(distinct) <= 1:
        return distinct.pop() if distinct else ()
    try:
        return np.broadcast_shapes(*distinct)
    except ValueError:
        listed = ", ".join(f"{name} has shape {shape}" for name, shape in shapes.items())
        raise ValueError(f"shapes do not broadcast: {listed}") from None


def generator(rng: Seed) -> np.random.Generator:
    """Return `numpy.random.default_rng(rng)`."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise ValueError(
            f"rng must be None, a non-negative integer or a numpy Generator, got {reprlib.repr(rng)}"
        ) from None


def executor(value: object) -> Executor | None:
    """Return `value` if it can run a simulation's chunks, or is None."""
    if value is None or isinstance(value, Executor):
        return value
    raise TypeError(f"executor must be a concurrent.futures.Executor, got {reprlib.repr(value)}")


def _shape(value: object) -> tuple[int, ...]:
    if isinstance(value, float):
        return ()
    return value.shape if hasattr(value, "shape") else np.asarray(value).shape


def _as_floats(name: str, value: object) -> Array:
    """A new array of the numbers in `value`. Text, truth values, dates and masked entries are refused."""
    if masked := _count_masked(value):
        raise ValueError(f"{name} must have no masked entries, got {masked} of them")
    try:
        given = np.asarray(value)
        if given.dtype.kind in "iuf":
            return given.astype(float)
        if given.dtype.kind == "O" and all(hasattr(item, "__float__") for item in given.flat):
            return given.astype(float)
    except (TypeError, ValueError, OverflowError):
        pass
    raise TypeError(f"{name} must be a real number or a regular array of them, got {reprlib.repr(value)}")


def _count_masked(value: object, depth: int = 0) -> int:
    """The masked entries in `value`. NumPy drops the masks of arrays that it finds inside a list."""
    if isinstance(value, np.ma.MaskedArray):
        return int(np.count_nonzero(np.ma.getmask(value)))
    if isinstance(value, np.ndarray) and value.dtype.kind == "O":
        value = list(value.flat)
    if not isinstance(value, _SEQUENCES) or depth > MAX_AXES or _PLAIN_NUMBERS.issuperset(map(type, value)):
        return 0
    return sum(_count_masked(item, depth + 1) for item in value)
