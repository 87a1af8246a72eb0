"""The coordinates in which a distance is computed, and the arguments `origin` and `scale` that set them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rcs._distances.rounding import ROUNDING, UNDERFLOW
from rcs._sets.arguments import within_limit
from rcs._support import checks
from rcs._support.checks import Array
from rcs._support.estimate import Estimate

_MAGNITUDE = 200  # a fitted frame is 2²⁰⁰ across: squares do not overflow, and a far shorter axis survives
_LEAST_FLOAT = float(np.finfo(float).smallest_subnormal)


@dataclass(frozen=True)
class Frame:
    """The coordinates (point - `origin`) × 2^`exponents` / `divisors`, axis by axis.

    A length of 1 in the caller's units is `mantissa` × 2^`exponent` here. Placing a point in the frame moves
    it by at most `rounding`. `shorter_side` is the least extent of the data along an axis, in the frame.
    """

    origin: Array
    exponents: NDArray[np.intc]
    divisors: Array
    mantissa: float
    exponent: int
    rounding: float
    shorter_side: float

    @staticmethod
    def around(points: Array, scale: Array) -> "Frame":
        """The frame fitted to the finite coordinates of `points`, in which `scale` is a square.

        The longer axis is placed with no rounding at all, so that it cannot blur the shorter one.
        """
        is_finite = np.isfinite(points)
        low = np.where(is_finite.any(axis=1), points.min(axis=1, where=is_finite, initial=np.inf), 0)
        high = np.where(is_finite.any(axis=1), points.max(axis=1, where=is_finite, initial=-np.inf), 0)
        # Floats within a factor of two of each other subtract exactly (Sterbenz's lemma).
        origin = np.where((high / 2 <= low) | (high <= low / 2), low, 0)
        sizes = np.maximum(np.abs(low - origin), np.abs(high - origin))
        with np.errstate(over="ignore"):
            within_limit("the scaled sets", sizes / scale)

        mantissas, scale_exponents = np.frexp(scale)
        orders = np.frexp(sizes)[1] - scale_exponents
        longer = np.lexsort((orders, sizes > 0))[-1]
        exponent = _MAGNITUDE - int(orders[longer])
        exponents = exponent - scale_exponents
        divisors = mantissas / mantissas[longer]
        rounding = ROUNDING * np.ldexp(sizes, exponents).max(where=divisors != 1, initial=0) + UNDERFLOW
        sides = np.ldexp(high - low, exponents) / divisors
        shorter_side = sides.min(where=sides > 0, initial=sides.max())
        return Frame(origin, exponents, divisors, mantissas[longer], exponent, rounding, shorter_side)

    def place(self, points: Array) -> Array:
        """Points, segments or boxes in the frame's coordinates."""
        pairs = points.reshape(len(points) // 2, 2, -1) - self.origin[:, None]
        placed = np.ldexp(pairs, self.exponents[:, None]) / self.divisors[:, None]
        return placed.reshape(points.shape)

    def restore(self, point: Array) -> Array:
        """One point of the frame in the caller's coordinates."""
        return np.ldexp(point * self.divisors, -self.exponents) + self.origin

    def tolerance(self, tol: float) -> float:
        """`tol` in the frame. For data less than one unit across, it shrinks in proportion."""
        with np.errstate(over="ignore"):
            unit = np.ldexp(self.mantissa, self.exponent)
        return tol * float(min(unit, self.shorter_side))

    def estimate(self, value: float, error: float, method: str) -> Estimate:
        """A length in the frame, with its error, in the caller's units."""
        length = np.ldexp(value / self.mantissa, -self.exponent)
        margin = np.ldexp(error / self.mantissa, -self.exponent)
        return Estimate(length, margin + _LEAST_FLOAT, method)  # either may have been rounded to a subnormal


def price_and_time(name: str, value: ArrayLike) -> Array:
    """Return `value` as a finite pair."""
    pair = checks.reals(name, value)
    if pair.shape != (2,):
        raise ValueError(f"{name} must be a pair (price, time), got shape {pair.shape}")
    return pair


def axis_scales(value: ArrayLike) -> Array:
    """Return `value` as the positive (price, time) that count as one unit."""
    scale = price_and_time("scale", value)
    checks.require("scale", scale, scale > 0, "be positive")
    return scale
