"""The test sets whose capacities are touch prices."""

import numpy as np
from numpy.typing import ArrayLike

from feh._laws.limits import MAX_MATURITY
from rcs import Rectangle
from rcs._support import checks
from rcs._support.checks import Array


def below(barrier: ArrayLike, maturity: ArrayLike, start: ArrayLike = 0.0) -> Rectangle:
    """The test set of a fall to a barrier, [0, barrier] × [start, maturity]: the article's Φ(K, T).

    Parameters
    ----------
    barrier : float or array_like
        The highest price of the rectangle. Arrays broadcast, and give a batch of rectangles.
    maturity : float or array_like
        Its last time, in years.
    start : float or array_like, default 0
        Its first time.

    Returns
    -------
    rcs.Rectangle
    """
    barrier, window = _checked(barrier, maturity, start)
    return Rectangle(price=(0, barrier), time=window)


def above(barrier: ArrayLike, maturity: ArrayLike, start: ArrayLike = 0.0) -> Rectangle:
    """The test set of a rise to a barrier, [barrier, ∞) × [start, maturity].

    Parameters
    ----------
    barrier : float or array_like
        The lowest price of the rectangle. Arrays broadcast, and give a batch of rectangles.
    maturity : float or array_like
        Its last time, in years.
    start : float or array_like, default 0
        Its first time.

    Returns
    -------
    rcs.Rectangle
    """
    barrier, window = _checked(barrier, maturity, start)
    return Rectangle(price=(barrier, np.inf), time=window)


def _checked(barrier: ArrayLike, maturity: ArrayLike, start: ArrayLike) -> tuple[Array, tuple[Array, Array]]:
    barrier = checks.reals("barrier", barrier, 0)
    maturity = checks.reals("maturity", maturity, 0, MAX_MATURITY)
    start = checks.reals("start", start, 0)
    checks.common_shape(barrier=barrier, maturity=maturity, start=start)
    checks.require("start", start, start <= maturity, "be at most the maturity")
    return barrier, (start, maturity)
