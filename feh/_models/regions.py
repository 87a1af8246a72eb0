"""The test sets whose capacities are touch prices."""

import numpy as np
from numpy.typing import ArrayLike

from feh._laws.limits import MAX_MATURITY
from rcs import Rectangle
from rcs._support import checks


def below(barrier: ArrayLike, maturity: ArrayLike, start: ArrayLike = 0.0) -> Rectangle:
    """The article's Φ(K, T): [0, barrier] × [start, maturity]. Arrays give a batch of rectangles."""
    barrier, window = _checked(barrier, maturity, start)
    return Rectangle(price=(0, barrier), time=window)


def above(barrier: ArrayLike, maturity: ArrayLike, start: ArrayLike = 0.0) -> Rectangle:
    """[barrier, ∞) × [start, maturity]. Arrays give a batch of rectangles."""
    barrier, window = _checked(barrier, maturity, start)
    return Rectangle(price=(barrier, np.inf), time=window)


def _checked(
    barrier: ArrayLike, maturity: ArrayLike, start: ArrayLike
) -> tuple[checks.Array, tuple[checks.Array, checks.Array]]:
    barrier = checks.reals("barrier", barrier, 0)
    maturity = checks.reals("maturity", maturity, 0, MAX_MATURITY)
    start = checks.reals("start", start, 0)
    checks.common_shape(barrier=barrier, maturity=maturity, start=start)
    checks.require("start", start, start <= maturity, "be at most the maturity")
    return barrier, (start, maturity)
