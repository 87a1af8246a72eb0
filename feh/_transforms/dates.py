"""The law of the close at one date, and the loop over the distinct dates of a batch."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from feh._laws import Law
from feh._laws.marginal import Marginal
from rcs import Estimate
from rcs._support.checks import Array

METHOD = "fourier"


class Date(NamedTuple):
    """At `maturity`, z = log(close/spot) is `shift` plus the `marginal`, and exp(z) has this `mean`."""

    maturity: float
    marginal: Marginal
    shift: float
    mean: float

    @classmethod
    def of(cls, law: Law, maturity: float) -> "Date":
        return cls(maturity, law.marginal(maturity), float(law.shift(maturity)), float(law.mean(maturity)))


class Found(NamedTuple):
    """Values and their errors, before they are checked as an Estimate."""

    value: Array
    error: Array

    def estimate(self) -> Estimate:
        if self.value.ndim:
            return Estimate(self.value, self.error, METHOD)
        return Estimate(float(self.value), float(self.error), METHOD)  # which is quicker to check


def by_maturity(
    function: Callable[..., Found],
    law: Law,
    maturity: ArrayLike,
    *arrays: ArrayLike,
    count: int | None = None,
) -> Found:
    """Call function(date, *arrays) on the part of the broadcast arrays that has each maturity.

    If the function finds a `count` of quantities at once, they lie along a first axis.
    """
    maturity = np.asarray(maturity, dtype=float)
    shape = np.broadcast(maturity, *arrays).shape
    rows = [np.full(shape, array, dtype=float).ravel() for array in arrays]
    front = () if count is None else (count,)
    # Overflow and 0/0 are expected in branches that np.where discards. An Estimate refuses any NaN left.
    with np.errstate(all="ignore"):
        if maturity.size == 1:
            value, error = function(Date.of(law, maturity.item()), *rows)
        else:
            maturities = np.full(shape, maturity).ravel()
            value = np.empty((*front, maturities.size))
            error = np.empty_like(value)
            for each in np.unique(maturities).tolist():
                chosen = maturities == each
                found = function(Date.of(law, each), *(row[chosen] for row in rows))
                value[..., chosen] = found.value
                error[..., chosen] = found.error
    return Found(value.reshape(front + shape), error.reshape(front + shape))
