"""Argument checks. Every message names the argument and shows the offending value."""

import operator
import reprlib
from collections.abc import Collection
from concurrent.futures import Executor
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Seed = int | np.random.Generator | np.random.SeedSequence | None

MAX_PATHS = 10**10
MAX_STEPS = 10**8
MAX_VERTICES = 10**8
MIN_TOLERANCE = 1e-14


def reals(name: str, value: Any, low: float = -np.inf, high: float = np.inf, *, finite: bool = True) -> Array:
    """Return `value` as a read-only copy of floats in [low, high]."""
    try:
        given = np.asarray(value)
        numeric = given.dtype.kind in "iuf" or (
            given.dtype.kind == "O" and all(hasattr(item, "__float__") for item in given.flat)
        )
        array = given.astype(float) if numeric else None
    except (TypeError, ValueError, OverflowError):
        array = None
    if array is None:
        raise TypeError(f"{name} must be a real number or a regular array of them, got {reprlib.repr(value)}")
    if np.ma.is_masked(value):
        raise ValueError(f"{name} must have no masked entries, got {np.ma.count_masked(value)} of them")
    if finite:
        require(name, array, np.isfinite(array), "be finite")
    else:
        require(name, array, ~np.isnan(array), "be a number")
    if low > -np.inf:
        require(name, array, array >= low, f"be at least {low:g}")
    if high < np.inf:
        require(name, array, array <= high, f"be at most {high:g}")
    array.flags.writeable = False
    return array


def real(name: str, value: Any, low: float = -np.inf, high: float = np.inf, *, finite: bool = True) -> float:
    """Return `value` as one float in [low, high]."""
    array = reals(name, value, low, high, finite=finite)
    if array.ndim:
        raise TypeError(f"{name} must be a single number, got an array of shape {array.shape}")
    return float(array)


def positive(name: str, value: Any, high: float = np.inf) -> float:
    """Return `value` as one float in (0, high]."""
    number = real(name, value, high=high)
    require(name, number, number > 0, "be positive")
    return number


def tolerance(value: Any) -> float:
    """Return `value` as a `tol` that double precision could meet."""
    return real("tol", value, MIN_TOLERANCE, 1e100)


def count(name: str, value: Any, low: int, high: int) -> int:
    """Return `value` as an integer in [low, high]. A whole float such as 1e6 will do."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, int | np.integer):
        raise TypeError(f"{name} must be a whole number, got {reprlib.repr(value)}")
    if not low <= value <= high:
        raise ValueError(f"{name} must be between {low:,} and {high:,}, got {reprlib.repr(int(value))}")
    return operator.index(value)


def choice(name: str, value: Any, options: Collection[str]) -> str:
    """Return `value` if it is one of `options`."""
    if not isinstance(value, str) or value not in options:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, options))}, got {reprlib.repr(value)}")
    return value


def flag(name: str, value: Any) -> bool:
    """Return `value` if it is True or False."""
    instance(name, value, bool | np.bool_, "True or False")
    return bool(value)


def instance(name: str, value: Any, kind: Any, description: str) -> None:
    """Refuse a `value` that is not a `kind`, which `description` puts in words."""
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be {description}, got {reprlib.repr(value)}")


def require(name: str, values: Any, holds: Any, condition: str) -> None:
    """Raise "`name` must `condition`" with the first of `values` at which `holds` is false."""
    if np.all(holds):
        return
    values, holds = np.broadcast_arrays(values, holds)
    index = tuple(int(i) for i in np.argwhere(~holds)[0])
    place = f" at index {index[0] if len(index) == 1 else index}" if index else ""
    raise ValueError(f"{name} must {condition}, got {values[index].item()!r}{place}")


def common_shape(**arrays: Any) -> tuple[int, ...]:
    """Return the shape to which the named arguments broadcast."""
    shapes = {name: np.shape(array) for name, array in arrays.items()}
    try:
        return np.broadcast_shapes(*shapes.values())
    except ValueError:
        listed = ", ".join(f"{name} has shape {shape}" for name, shape in shapes.items() if shape)
        raise ValueError(f"shapes do not broadcast: {listed}") from None


def generator(rng: Any) -> np.random.Generator:
    """Return `numpy.random.default_rng(rng)`."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise ValueError(
            f"rng must be None, a non-negative integer or a numpy Generator, got {reprlib.repr(rng)}"
        ) from None


def executor(value: Any) -> Executor | None:
    """Return `value` if it can run a simulation's chunks."""
    instance("executor", value, Executor | None, "a concurrent.futures.Executor")
    return value
