"""The open, high, low and close of a graph, and its excursions."""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from rcs._geometry.predicates import Index, Mask, along, share_between
from rcs._support.checks import Array


class OHLC(NamedTuple):
    """Four selections of a graph, as numbers or arrays."""

    open: Any
    high: Any
    low: Any
    close: Any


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


def price_at(price: Array, time: Array, when: Any, side: Literal["left", "right"] = "right") -> Any:
    """The polyline's price at times within its span. Where time stands still, `side` picks first or last."""
    after = time.searchsorted(when, side)
    before, after = np.maximum(after - 1, 0), np.minimum(after, len(time) - 1)
    share = share_between(time[before], time[after], when)
    return along(np.array([price[before], price[after]]), share)[0]


def ohlc(price: Array, time: Array, start: Array, end: Array) -> OHLC:
    opening, closing = price_at(price, time, start, "left"), price_at(price, time, end, "right")
    low, high = extremes(price, time.searchsorted(start.ravel()), time.searchsorted(end.ravel(), "right"))
    high = np.maximum(high.reshape(start.shape), np.maximum(opening, closing))
    low = np.minimum(low.reshape(start.shape), np.minimum(opening, closing))
    prices = opening, high, low, closing
    return OHLC(*(prices if start.ndim else map(float, prices)))


def excursions(price: Array, time: Array, min_size: float) -> Excursions:
    first, last = runs(time)
    high, low = np.maximum.reduceat(price, first), np.minimum.reduceat(price, first)
    with np.errstate(over="ignore"):
        large = high - low > min_size
    return Excursions(*(column[large] for column in (time[first], price[first], high, low, price[last])))


def runs(values: Array) -> tuple[Index, Index]:
    """The first and the last index of each run of equal values."""
    changes = np.flatnonzero(values[1:] != values[:-1])
    return np.append(0, changes + 1), np.append(changes, len(values) - 1)


def extremes(values: Array, first: Index, stop: Index) -> tuple[Array, Array]:
    """The least and the greatest of each values[first:stop], which are inf and -inf if it is empty."""
    low, high = np.full(first.shape, np.inf), np.full(first.shape, -np.inf)
    if first.size == 1:
        window = values[first.item() : stop.item()]
        return low.clip(max=window.min(initial=np.inf)), high.clip(min=window.max(initial=-np.inf))
    # Cut at every end. A window is then covered by two runs of 2**k blocks, for some k.
    cuts = np.unique(np.concatenate([[0], first, stop], axis=None))
    first, stop = cuts.searchsorted(first), cuts.searchsorted(stop)
    starts = cuts[cuts < len(values)]
    lows, highs, run = np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts), 1
    while lows.size:
        now = (stop - first) // run == 1
        low[now] = np.minimum(lows[first[now]], lows[stop[now] - run])
        high[now] = np.maximum(highs[first[now]], highs[stop[now] - run])
        lows, highs = np.minimum(lows[:-run], lows[run:]), np.maximum(highs[:-run], highs[run:])
        run *= 2
    return low, high
