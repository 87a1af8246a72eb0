"""Exact arithmetic on single segments, for the few cases that floating point cannot settle.

A float is a fraction, so several of them are whole multiples of one unit, and Python's whole numbers
do not round. A segment is the four numbers (price, time, price, time) of its two ends.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

Number = float | Fraction


def orientation(segment: Sequence[float], price: Number, time: Number) -> int:
    """+1 if the point is to the left of the segment's line, -1 if to the right, and 0 if on it."""
    (x0, y0, x1, y1, x, y), _ = _whole_multiples(*segment, price, time)
    area = (x1 - x0) * (y - y0) - (y1 - y0) * (x - x0)
    return (area > 0) - (area < 0)


def interpolate(x0: float, y0: float, x1: float, y1: float, x: float) -> float:
    """The float nearest to the value at `x` of the line through (x0, y0) and (x1, y1)."""
    (left, first, right, last, at), denominator = _whole_multiples(x0, y0, x1, y1, x)
    return (first * (right - at) + last * (at - left)) / ((right - left) * denominator)


def round_down(number: Number) -> float:
    """The greatest float that is at most the number."""
    numerator, denominator = number.as_integer_ratio()
    nearest = numerator / denominator
    above, below = nearest.as_integer_ratio()
    return nearest if above * denominator <= numerator * below else math.nextafter(nearest, -math.inf)


def meeting_shares(segment: Sequence[float], other: Sequence[float]) -> list[Fraction]:
    """How far along `segment`, from 0 to 1, its contact with `other` begins and ends. They must meet."""
    (x0, y0, x1, y1, u0, v0, u1, v1), _ = _whole_multiples(*segment, *other)
    dx = x1 - x0
    dy = y1 - y0
    if turn := dx * (v1 - v0) - dy * (u1 - u0):
        return [Fraction((u0 - x0) * (v1 - v0) - (v0 - y0) * (u1 - u0), turn)]
    # They are parallel, so the ends of the other lie on this segment's line.
    squared_length = dx * dx + dy * dy
    projections = [(u - x0) * dx + (v - y0) * dy for u, v in ((u0, v0), (u1, v1))]
    return [Fraction(each, squared_length) for each in projections if 0 < each < squared_length]


def points_along(segment: Sequence[float], shares: Sequence[Fraction]) -> list[tuple[Fraction, Fraction]]:
    """The points (price, time) that lie these shares of the way along the segment."""
    (x0, y0, x1, y1), denominator = _whole_multiples(*segment)
    points = []
    for share in shares:
        done, whole = share.as_integer_ratio()
        price = Fraction(x0 * whole + done * (x1 - x0), whole * denominator)
        time = Fraction(y0 * whole + done * (y1 - y0), whole * denominator)
        points.append((price, time))
    return points


def bearing(segment: Sequence[float]) -> Fraction:
    """A number in (0, 4] that grows with the segment's direction, anticlockwise from that of rising price."""
    (x0, y0, x1, y1), _ = _whole_multiples(*segment)
    sideways = Fraction(x1 - x0, abs(x1 - x0) + abs(y1 - y0))
    return 1 - sideways if y1 > y0 else 3 + sideways


def _whole_multiples(*numbers: Number) -> tuple[list[int], int]:
    """The numerators of the numbers over their common denominator, and that denominator."""
    ratios = [number.as_integer_ratio() for number in numbers]
    common = math.lcm(*[denominator for _, denominator in ratios])
    return [numerator * (common // denominator) for numerator, denominator in ratios], common
