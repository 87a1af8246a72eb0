"""The open, high, low and close of a polyline, and what follows from them.

A selection of a set picks one of its prices at each time. Here a polyline is its vertices `price` and `time`,
and time does not decrease.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from rcs._geometry.predicates import Index, Mask, along, segments_meet_boxes, share_between
from rcs._sets.base import ScalarOrArray
from rcs._support.checks import Array


class OHLC(NamedTuple):
    """The first, the highest, the lowest and the last price over a period, as numbers or arrays."""

    open: ScalarOrArray
    high: ScalarOrArray
    low: ScalarOrArray
    close: ScalarOrArray


@dataclass(frozen=True, eq=False)
class Excursions:
    """The vertical stretches of a graph in order of time, one entry of each array apiece."""

    time: Array
    open: Array
    high: Array
    low: Array
    close: Array

    def __len__(self) -> int:
        return len(self.time)

    @property
    def upward(self) -> Mask:
        """Whether the price went above both the open and the close."""
        return self.high > np.maximum(self.open, self.close)

    @property
    def downward(self) -> Mask:
        """Whether the price went below both the open and the close."""
        return self.low < np.minimum(self.open, self.close)

    @property
    def proper(self) -> Mask:
        """Whether the stretch is more than a jump from the open to the close."""
        return self.upward | self.downward

    def __repr__(self) -> str:
        return f"<{len(self):,} excursions, {self.proper.sum():,} of them proper>"


def price_at(price: Array, time: Array, when: Array, side: Literal["left", "right"] = "right") -> Array:
    """The polyline's price at times within its span. Where time stands still, `side` picks first or last."""
    times = np.ravel(when)
    # The last vertex up to each time for "right", and the first one from that time on for "left".
    nearest = time.searchsorted(times, side) - (side == "right")
    prices = price[nearest]
    between = np.flatnonzero(time[nearest] != times)
    before = nearest[between] - (side == "left")
    share = share_between(time[before], time[before + 1], times[between])
    prices[between] = along(np.array([price[before], price[before + 1]]), share)[0]
    return prices.reshape(np.shape(when))


def ohlc(price: Array, time: Array, start: Array, end: Array) -> OHLC:
    """The four selections over each period [start, end]. The two arrays have one shape."""
    opening = price_at(price, time, start, "left")
    closing = price_at(price, time, end, "right")
    low, high = extremes(price, time.searchsorted(start.ravel()), time.searchsorted(end.ravel(), "right"))
    high = np.maximum(high.reshape(start.shape), np.maximum(opening, closing))
    low = np.minimum(low.reshape(start.shape), np.minimum(opening, closing))
    prices = opening, high, low, closing
    return OHLC(*(prices if start.ndim else map(float, prices)))


def excursions(price: Array, time: Array, min_size: float) -> Excursions:
    """The vertical stretches that are longer than `min_size`."""
    first, last = runs(time)
    high = np.maximum.reduceat(price, first)
    low = np.minimum.reduceat(price, first)
    with np.errstate(over="ignore"):
        large = high - low > min_size
    return Excursions(*(column[large] for column in (time[first], price[first], high, low, price[last])))


def graph_hits_boxes(price: Array, time: Array, boxes: Array) -> Mask:
    """Whether the connected polyline meets each box."""
    # The vertices within a box's times are connected, so they cover every price between their extremes.
    first = time.searchsorted(boxes[1], "left")
    stop = time.searchsorted(boxes[3], "right")
    low, high = extremes(price, first, stop)
    hit = (first < stop) & (low <= boxes[2]) & (high >= boxes[0])
    for ends in first, stop:  # that leaves the two segments that enter and leave those times
        undecided = np.flatnonzero(~hit & (ends > 0) & (ends < len(time)))
        if undecided.size:
            end = ends[undecided]
            segments = np.array([price[end - 1], time[end - 1], price[end], time[end]])
            hit[undecided] = segments_meet_boxes(segments, boxes[:, undecided])
    return hit


def runs(values: Array) -> tuple[Index, Index]:
    """The first and the last index of each run of equal values."""
    changes = np.flatnonzero(values[1:] != values[:-1])
    return np.append(0, changes + 1), np.append(changes, len(values) - 1)


def extremes(values: Array, first: Index, stop: Index) -> tuple[Array, Array]:
    """The least and the greatest of each values[first:stop], which are inf and -inf if it is empty."""
    low = np.full(first.shape, np.inf)
    high = np.full(first.shape, -np.inf)
    if first.size == 1:
        window = values[first.item() : stop.item()]
        return low.clip(max=window.min(initial=np.inf)), high.clip(min=window.max(initial=-np.inf))
    # Cut the values into blocks at every end. For some k, a window is then covered by the 2**k blocks
    # at its start and the 2**k at its end. The extremes of all such runs are found by doubling.
    cuts = np.unique(np.concatenate([[0], first, stop], axis=None))
    first = cuts.searchsorted(first)
    stop = cuts.searchsorted(stop)
    starts = cuts[cuts < len(values)]
    lows = np.minimum.reduceat(values, starts)
    highs = np.maximum.reduceat(values, starts)
    run = 1
    while lows.size:
        now = (stop - first) // run == 1
        low[now] = np.minimum(lows[first[now]], lows[stop[now] - run])
        high[now] = np.maximum(highs[first[now]], highs[stop[now] - run])
        lows = np.minimum(lows[:-run], lows[run:])
        highs = np.maximum(highs[:-run], highs[run:])
        run *= 2
    return low, high
