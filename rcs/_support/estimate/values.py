"""What an estimate does with its value alone: comparisons and conversions, which cannot carry an error."""

import operator
from collections.abc import Callable
from numbers import Number
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import DTypeLike

# A number for one trade or set and an array for a batch, which no type checker can tell apart.
NumberOrArray: TypeAlias = Any


def comparison(compare: Callable[..., object]) -> Callable[["Valued", object], NumberOrArray]:
    """The operator that compares values, entry by entry."""

    def operate(self: "Valued", other: object) -> NumberOrArray:
        if isinstance(other, Valued):
            return compare(self.value, other.value)
        if isinstance(other, list | tuple):
            return compare(self.value, np.asarray(other))
        if isinstance(other, Number) or hasattr(other, "__array__"):
            return compare(self.value, other)
        return NotImplemented

    return operate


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

    __lt__ = comparison(operator.lt)
    __le__ = comparison(operator.le)
    __gt__ = comparison(operator.gt)
    __ge__ = comparison(operator.ge)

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

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> np.ndarray:
        return np.array(self.value, dtype=dtype)

    def __len__(self) -> int:
        if not self.shape:
            raise TypeError("an Estimate of one number has no length, and cannot be iterated over")
        return self.shape[0]
