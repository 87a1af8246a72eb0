"""A computed quantity together with its error."""

import math
import operator
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from rcs._support import checks
from rcs._support.estimate import intervals
from rcs._support.estimate.intervals import Interval
from rcs._support.estimate.values import NumberOrArray, Valued, on_values

Axis: TypeAlias = int | tuple[int, ...] | None
Operand: TypeAlias = "Estimate | ArrayLike"


def _arithmetic(
    rule: Callable[[Interval, Interval], Interval], *, reflected: bool = False
) -> Callable[["Estimate", Operand], "Estimate"]:
    """The operator that follows a rule of `intervals`, with the estimate on the right if `reflected`."""

    def operate(self: "Estimate", other: Operand) -> "Estimate":
        other = _gathered(other)
        left, right = (other, self) if reflected else (self, other)
        with np.errstate(all="ignore"):
            value, error = rule(_interval(left), _interval(right))
        checks.require("arithmetic on an Estimate", value, ~np.isnan(value), "give a number")
        return Estimate(value, np.fmin(error, np.inf), _methods([left, right]))  # an error of NaN is unknown

    return operate


@dataclass(frozen=True, eq=False)
class Estimate(Valued):
    """A number or an array, with the half-width of an interval that holds the true value.

    Arithmetic, indexing and the methods below carry the error along. Comparisons, `float`, `round`, `//`,
    `tolist`, `numpy.asarray` and functions such as `numpy.exp` see only the value. Two estimates are `==` if
    their values, errors and methods are all the same.

    Arithmetic with a pandas column goes by position, and gives an estimate. A column that is assigned an
    array of estimates holds their values. Write `column = column * estimate`, since pandas refuses `*=`.

    Parameters
    ----------
    value : float or array
        The computed quantity. It is never NaN. If it is an estimate or a list of them, their errors are
        added to `error`.
    error : float or array
        The half-width, which is broadcast with `value`. It is proved for distances, estimated by
        refinement for solvers and quadrature, and a 95% confidence bound for simulation.
    method : str
        How the value was computed, and so which kind of error it has.

    Examples
    --------
    >>> 1 - 2 * Estimate(0.25, 1e-6, "solver")
    Estimate(0.5 ± 2e-06, 'solver')
    >>> ([10, -20] * Estimate([0.5, 0.125], 1e-6, "solver")).sum()
    Estimate(2.5 ± 3e-05, 'solver')
    """

    value: NumberOrArray
    error: NumberOrArray
    method: str

    # These make NumPy and pandas leave `array * estimate` and `series * estimate` to the estimate.
    __array_priority__ = 100
    __pandas_priority__ = 5000

    def __post_init__(self) -> None:
        checks.instance("method", self.method, str, "text")
        are_floats = type(self.value) is float and type(self.error) is float
        if are_floats and not math.isnan(self.value) and self.error >= 0:  # the usual case needs no arrays
            return
        given = _gathered(self.value)
        value = checks.reals("value", given, finite=False)
        error = checks.reals("error", self.error, 0, finite=False)
        shape = value.shape if value.shape == error.shape else checks.common_shape(value=value, error=error)
        if isinstance(given, Estimate):
            error = np.broadcast_to(error + given.error, shape)
        for name, array in ("value", value), ("error", error):
            if array.shape != shape:
                array = np.full(shape, array)
                array.setflags(write=False)
            object.__setattr__(self, name, array if shape else float(array))

    @property
    def T(self) -> "Estimate":
        """The estimate with its axes in reverse order."""
        return Estimate(np.transpose(self.value), np.transpose(self.error), self.method)

    def reshape(self, *shape: int | tuple[int, ...]) -> "Estimate":
        """The same entries in another `shape`, which is given as to `numpy.ndarray.reshape`."""
        value = np.reshape(self.value, np.hstack(shape).astype(int))
        return Estimate(value, np.reshape(self.error, value.shape), self.method)

    def ravel(self) -> "Estimate":
        """The same entries on one axis."""
        return self.reshape(-1)

    flatten = ravel

    def sum(self, axis: Axis = None, **options: object) -> "Estimate":
        """The sum along `axis`, with the `options` of `numpy.sum`. Its error is the sum of the errors."""
        return self._reduced(np.sum, np.sum, axis, options)

    def mean(self, axis: Axis = None, **options: object) -> "Estimate":
        """The mean along `axis`, with the `options` of `numpy.mean`. Its error is the mean of the errors."""
        return self._reduced(np.mean, np.mean, axis, options)

    def cumsum(self, axis: int | None = None, **options: object) -> "Estimate":
        """The running sums along `axis`, with the `options` of `numpy.cumsum`."""
        return self._reduced(np.cumsum, np.cumsum, axis, options)

    def min(self, axis: Axis = None, **options: object) -> "Estimate":
        """The least value along `axis`, with the `options` of `numpy.min`. It has the largest error."""
        return self._reduced(np.min, _largest_error, axis, options)

    def max(self, axis: Axis = None, **options: object) -> "Estimate":
        """The greatest value along `axis`, with the `options` of `numpy.max`. It has the largest error."""
        return self._reduced(np.max, _largest_error, axis, options)

    def _reduced(
        self,
        of_values: Callable[..., ArrayLike],
        of_errors: Callable[..., ArrayLike],
        axis: Axis,
        options: dict[str, object],
    ) -> "Estimate":
        selection = {name: options[name] for name in ("keepdims", "where") if name in options}
        value = of_values(self.value, axis, **options)
        return Estimate(value, of_errors(self.error, axis, **selection), self.method)

    __add__ = _arithmetic(intervals.add)
    __sub__ = _arithmetic(intervals.subtract)
    __mul__ = _arithmetic(intervals.multiply)
    __truediv__ = _arithmetic(intervals.divide)
    __pow__ = _arithmetic(intervals.power)
    __matmul__ = _arithmetic(intervals.matmul)
    __radd__ = _arithmetic(intervals.add, reflected=True)
    __rsub__ = _arithmetic(intervals.subtract, reflected=True)
    __rmul__ = _arithmetic(intervals.multiply, reflected=True)
    __rtruediv__ = _arithmetic(intervals.divide, reflected=True)
    __rpow__ = _arithmetic(intervals.power, reflected=True)
    __rmatmul__ = _arithmetic(intervals.matmul, reflected=True)

    def __eq__(self, other: object) -> NumberOrArray:
        if isinstance(other, Estimate):
            same = np.array_equal(self.value, other.value) and np.array_equal(self.error, other.error)
            return same and self.method == other.method
        return on_values(operator.eq)(self, other)

    def __ne__(self, other: object) -> NumberOrArray:
        return not self == other if isinstance(other, Estimate) else on_values(operator.ne)(self, other)

    def __pos__(self) -> "Estimate":
        return self

    def __neg__(self) -> "Estimate":
        return Estimate(-self.value, self.error, self.method)

    def __abs__(self) -> "Estimate":
        return Estimate(abs(self.value), self.error, self.method)

    def __iter__(self) -> Iterator["Estimate"]:
        return map(self.__getitem__, range(len(self)))

    def __getitem__(self, index: NumberOrArray) -> "Estimate":
        return Estimate(np.asarray(self.value)[index], np.asarray(self.error)[index], self.method)

    def __reduce__(self) -> tuple[object, ...]:
        return Estimate, (self.value, self.error, self.method)

    def __format__(self, spec: str) -> str:
        if not spec:
            return repr(self)
        if not self.shape:
            return format(self.value, spec)
        return np.array2string(self.value, formatter={"float": lambda each: format(each, spec)})

    def __repr__(self) -> str:
        if not self.shape:
            return f"Estimate({self.value:.9g} ± {self.error:.2g}, {self.method!r})"
        values = np.array2string(self.value, threshold=8, prefix="Estimate(")
        return f"Estimate({values} ± at most {self.error.max(initial=0):.2g}, {self.method!r})"


def stack(estimates: Iterable[Operand]) -> Estimate:
    """Estimates or exact numbers, all of one shape, joined on a new first axis."""
    given = list(estimates)
    found = [_interval(each) for each in given]
    if len(shapes := {each.value.shape for each in found}) > 1:
        raise ValueError(f"a list of estimates must keep to one shape, got shapes {sorted(shapes)}")
    errors = [np.broadcast_to(each.error, each.value.shape) for each in found]
    return Estimate([each.value for each in found], errors, _methods(given))


def errors_of(operand: Operand) -> checks.Array:
    """The error of each entry of an estimate or of a list of them. That of a plain number is zero."""
    interval = _interval(_gathered(operand))
    return np.broadcast_to(interval.error, interval.value.shape)


def _gathered(operand: Operand) -> Operand:
    """A list or a column that holds estimates, as one estimate, lest NumPy drop their errors."""
    holds_objects = isinstance(operand, list | tuple) or getattr(operand, "dtype", None) == np.object_
    if holds_objects and np.iterable(operand):
        items = [_gathered(item) for item in operand]
        if any(isinstance(item, Estimate) for item in items):
            return stack(items)
    return operand


def _interval(operand: Operand) -> Interval:
    if isinstance(operand, Estimate):
        return Interval(np.asarray(operand.value), np.asarray(operand.error))
    if np.asarray(operand).dtype == np.bool_:
        operand = np.multiply(operand, 1.0)
    return Interval(checks.reals("an operand of an Estimate", operand, finite=False), np.zeros(()))


def _methods(operands: Iterable[Operand]) -> str:
    """The methods behind some estimates, each named once, as in "solver + simulation"."""
    names = [name for each in operands if isinstance(each, Estimate) for name in each.method.split(" + ")]
    return " + ".join(dict.fromkeys(names))


def _largest_error(errors: checks.Array, axis: Axis, keepdims: bool = False, where: bool = True) -> ArrayLike:
    return np.max(errors, axis, keepdims=keepdims, where=where, initial=0)
