"""The time of the hit where little is random: with hardly any volatility, or at a price of zero."""

import numpy as np

from feh._solver.elements.outline import Outline
from feh._solver.elements.sheet import Leg, Watch, holds, stray
from rcs._support.checks import Array


def hit_at_zero(outline: Outline, horizon: float) -> float:
    """The first time at which the set holds the price zero, which a price never leaves. Infinity if none."""
    times = {0.0, horizon, *outline.dates, *(edge.start for edge in outline.edges)}
    candidates = [time for time in times if 0 <= time <= horizon and _holds_zero(outline, time)]
    for edge in outline.edges:
        if edge.first != edge.last and edge.first * edge.last <= 0:
            candidates.append(edge.start + (edge.end - edge.start) * edge.first / (edge.first - edge.last))
    return min((time for time in candidates if 0 <= time <= horizon), default=np.inf)


def hit_along_forward(outline: Outline, legs: list[Leg], spot: Array) -> Array:
    """The first time at which the forward from each positive spot meets a union of rectangles."""
    times = [0, *(leg.end for leg in legs)]
    growth = np.cumsum([0, *(leg.law.drift * (leg.end - leg.start) for leg in legs)])

    def forward(time: float) -> Array:
        return spot * np.exp(np.interp(time, times, growth))

    first = np.full(len(spot), np.inf)
    # The forward is inside a rectangle as that opens, or else it comes in through a side.
    for time in {*outline.dates, *(max(edge.start, 0) for edge in outline.edges)}:
        if 0 <= time <= times[-1]:
            np.minimum(first, time, out=first, where=holds(outline.at(time), forward(time)))
    for edge in outline.edges:
        for leg in legs:
            start = max(edge.start, leg.start)
            end = min(edge.end, leg.end)
            if start < end and leg.law.drift and 0 < edge.first < np.inf:
                crossing = start + np.log(edge.first / forward(start)) / leg.law.drift
                np.minimum(first, crossing, out=first, where=(start <= crossing) & (crossing <= end))
    return first


def hit_between(watches: list[Watch], legs: list[Leg], spot: Array, risk: float) -> tuple[Array, Array]:
    """The earliest time at which each spot can be hit, and the time by which it must be, or else infinity.

    But with probability `risk` on each side, the set stays in a tube about the forward. That says something
    only if the tube is narrow beside the forward's own move, and is worked out only for barriers that stand.
    """
    down = stray(legs, -1, risk)
    up = stray(legs, 1, risk)
    travel = sum(abs(leg.law.drift) * (leg.end - leg.start) for leg in legs)
    if down + up > travel or any(watch.rise for watch in watches):
        return np.zeros_like(spot), np.full_like(spot, np.inf)
    rectangles = [(*band, watch.start, watch.end) for watch in watches for band in watch.bands]
    rectangles += [(*band, watch.end, watch.end) for watch in watches for band in watch.date]
    low, high, start, end = np.transpose(rectangles)

    def first_hit(lows: Array, highs: Array) -> Array:
        kept = lows <= highs
        outline = Outline().with_rectangles(np.exp(lows[kept]), np.exp(highs[kept]), start[kept], end[kept])
        return hit_along_forward(outline, legs, spot)

    return first_hit(low - up, high + down), first_hit(low + down, high - up)


def _holds_zero(outline: Outline, time: float) -> bool:
    return any(low <= 0 <= high for low, high in outline.at(time))
