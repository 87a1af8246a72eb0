"""A computed quantity together with its error."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from rcs._support import checks

_MUTED = ContextVar("muted", default=False)


class AccuracyWarning(UserWarning):
    """A result is less accurate than `tol` asked for. Its `error` says how accurate it is."""


@dataclass(frozen=True, eq=False)
class Estimate:
    """A number or an array, with the half-width of an interval that holds the true value.

    `error` is proved for distances, estimated by refinement for solvers and quadrature, and a 95%
    confidence bound for simulation; `method` says which. Sums and multiples carry their errors along.

    >>> 1 - 2 * Estimate(0.25, 1e-6, "solver")
    Estimate(0.5 ± 2e-06, 'solver')
    """

    value: Any
    error: Any
    method: str

    __array_priority__ = 100  # so that array * estimate is an Estimate too

    def __post_init__(self) -> None:
        value = checks.reals("value", self.value, finite=False)
        error = checks.reals("error", self.error, 0, finite=False)
        shape = checks.common_shape(value=value, error=error)
        for name, array in ("value", value), ("error", error):
            object.__setattr__(self, name, np.broadcast_to(array, shape) if shape else float(array))

    @property
    def shape(self) -> tuple[int, ...]:
        return np.shape(self.value)

    def __float__(self) -> float:
        if self.shape:
            raise TypeError(f"an Estimate of shape {self.shape} is not one number: use its .value")
        return self.value

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        return np.array(self.value, dtype=dtype)

    def __getitem__(self, index: Any) -> "Estimate":
        return Estimate(np.asarray(self.value)[index], np.asarray(self.error)[index], self.method)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Estimate):
            return NotImplemented
        same = np.array_equal(self.value, other.value) and np.array_equal(self.error, other.error)
        return same and self.method == other.method

    def __add__(self, other: "Estimate | ArrayLike") -> "Estimate":
        if not isinstance(other, Estimate):
            return Estimate(self.value + np.asarray(other), self.error, self.method)
        methods = dict.fromkeys(self.method.split(" + ") + other.method.split(" + "))
        return Estimate(self.value + other.value, self.error + other.error, " + ".join(methods))

    def __mul__(self, factor: ArrayLike) -> "Estimate":
        if isinstance(factor, Estimate):
            return NotImplemented
        return Estimate(self.value * np.asarray(factor), self.error * np.abs(factor), self.method)

    def __truediv__(self, divisor: ArrayLike) -> "Estimate":
        return NotImplemented if isinstance(divisor, Estimate) else self * (1 / np.asarray(divisor))

    def __neg__(self) -> "Estimate":
        return self * -1

    def __sub__(self, other: "Estimate | ArrayLike") -> "Estimate":
        return -(-self + other)

    def __rsub__(self, other: ArrayLike) -> "Estimate":
        return -self + other

    __radd__ = __add__
    __rmul__ = __mul__

    def __format__(self, spec: str) -> str:
        return format(self.value, spec) if spec else repr(self)

    def __repr__(self) -> str:
        if not self.shape:
            return f"Estimate({self.value:.9g} ± {self.error:.2g}, {self.method!r})"
        values = np.array2string(self.value, threshold=8, prefix="Estimate(")
        return f"Estimate({values} ± at most {self.error.max(initial=0):.2g}, {self.method!r})"


def proportion(hits: ArrayLike, n: int) -> Estimate:
    """The share of `n` trials that hit, with the longer arm of its 95% Clopper-Pearson interval."""
    k = np.asarray(hits, dtype=float)
    low = np.where(k > 0, special.betaincinv(np.maximum(k, 1), n - k + 1, 0.025), 0)
    high = np.where(k < n, special.betaincinv(k + 1, np.maximum(n - k, 1), 0.975), 1)
    return Estimate(k / n, np.maximum(k / n - low, high - k / n), "simulation")


def warn_if_short(estimate: Estimate, tol: ArrayLike) -> Estimate:
    """Pass `estimate` on, warning the caller of a public function if its error exceeds `tol`."""
    error, wanted = np.broadcast_arrays(estimate.error, tol)
    if np.any(error > wanted) and not _MUTED.get():
        worst = np.argmax(error - wanted)
        message = f"tol={wanted.flat[worst]:.2g} was not met: the error is {error.flat[worst]:.2g}"
        warnings.warn(message, AccuracyWarning, stacklevel=3)
    return estimate


@contextmanager
def muted() -> Iterator[None]:
    """Silence `warn_if_short` in this thread, for a caller that will judge the final result itself."""
    token = _MUTED.set(True)
    try:
        yield
    finally:
        _MUTED.reset(token)
