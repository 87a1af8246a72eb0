"""What an estimate does with its value alone: comparisons, rounding and conversions, which carry no error."""

import operator
from collections.abc import Callable
from numbers import Number
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import DTypeLike

# A number for one trade or set and an array for a batch, which no type checker can tell apart.
NumberOrArray: TypeAlias = Any


def on_values(operation: Callable[..., object]) -> Callable[["Valued", object], NumberOrArray]:
    """The operator that acts on the values alone, entry by entry."""

    def operate(self: "Valued", other: object) -> NumberOrArray:
        if isinstance(other, Valued):
            return operation(self.value, other.value)
        if isinstance(other, list | tuple):
            return operation(self.value, np.asarray(other))
        if isinstance(other, Number) or hasattr(other, "__array__"):
            return operation(self.value, other)
        return NotImplemented

    return operate


def _stepwise(
    divide: Callable[..., object], *, reflected: bool = False
) -> Callable[["Valued", object], NumberOrArray]:
    """The operator of a division with remainder, whose result jumps and so has no useful error."""
    return on_values((lambda mine, other: divide(other, mine)) if reflected else divide)


class Valued:
    """Something that stands for the number or array `value` wherever a plain one is needed."""

    value: NumberOrArray

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the value, which is () for one number."""
        return () if isinstance(self.value, float) else self.value.shape

    @property
    def ndim(self) -> int:
        """The number of axes of the value."""
        return len(self.shape)

    @property
    def size(self) -> int:
        """The number of entries of the value."""
        return np.size(self.value)

    __lt__ = on_values(operator.lt)
    __le__ = on_values(operator.le)
    __gt__ = on_values(operator.gt)
    __ge__ = on_values(operator.ge)

    __floordiv__ = _stepwise(operator.floordiv)
    __mod__ = _stepwise(operator.mod)
    __divmod__ = _stepwise(divmod)
    __rfloordiv__ = _stepwise(operator.floordiv, reflected=True)
    __rmod__ = _stepwise(operator.mod, reflected=True)
    __rdivmod__ = _stepwise(divmod, reflected=True)

    def round(self, decimals: int = 0, out: None = None) -> NumberOrArray:
        """The value, rounded to this many `decimals`. `out` is there for `numpy.round`."""
        return np.round(self.value, decimals, out)

    def tolist(self) -> NumberOrArray:
        """The value as nested lists of floats, or as one float."""
        return np.asarray(self.value).tolist()

    def item(self) -> float:
        """The value of the only entry."""
        return float(np.asarray(self.value).item())

    def argmin(self, axis: int | None = None, out: None = None, *, keepdims: bool = False) -> NumberOrArray:
        """The index of the least value along `axis`, as from `numpy.argmin`."""
        return np.argmin(self.value, axis, out, keepdims=keepdims)

    def argmax(self, axis: int | None = None, out: None = None, *, keepdims: bool = False) -> NumberOrArray:
        """The index of the greatest value along `axis`, as from `numpy.argmax`."""
        return np.argmax(self.value, axis, out, keepdims=keepdims)

    def __round__(self, digits: int | None = None) -> NumberOrArray:
        return np.round(self.value, digits or 0) if self.shape else round(self.value, digits)

    def __bool__(self) -> bool:
        return bool(self.value)

    def __float__(self) -> float:
        if self.shape:
            raise TypeError(f"an Estimate of shape {self.shape} is not one number: use its .value")
        return self.value

    def __int__(self) -> int:
        return int(float(self))

    __trunc__ = __int__

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> np.ndarray:
        return np.array(self.value, dtype=dtype)

    def __len__(self) -> int:
        if not self.shape:
            raise TypeError("an Estimate of one number has no length, and cannot be iterated over")
        return self.shape[0]
