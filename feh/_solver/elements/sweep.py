"""From the outline of a test set to its barriers, by a sweep through time."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from feh._solver.elements.outline import Edge, Outline, Strip, strips_between
from feh._solver.elements.sheet import Band, Bands, Watch, moved

_PARALLEL = 1e-12  # the most by which the rises of two barriers differ through rounding alone
_EVERYWHERE = Band(-math.inf, math.inf)


class Sweep(NamedTuple):
    """How to read an outline. `log` turns its levels into log-prices.

    The random set starts within `spots`, and stays within `tube`. If it is `connected`, it cannot pass
    through a barrier. `reshape` may alter the strips of each stretch of time.
    """

    horizon: float
    spots: Band
    tube: Band
    connected: bool
    log: Callable[[float], float] = float
    reshape: Callable[[list[Strip]], list[Strip]] = list

    def watches(self, outline: Outline) -> list[Watch] | None:
        """The barriers that the set can reach, or None if at some time they do not move together."""
        watches: list[Watch] = []
        within = self.spots
        on_date = cache(self._date)
        for start, end, edges in self._slabs(outline):
            # What starts at the horizon is there for that one date.
            date = on_date(*(outline.at(end) if end == self.horizon else outline.dates.get(end, ())))
            if edges:
                strips = self.reshape(self._strips(edges))
                if self.connected:
                    strips, within = _sealed(strips, within)
                watch = self._watch(start, end, strips, date)
            else:
                within = _EVERYWHERE
                watch = Watch(start, end, (), 0.0, date)
            if watch is None:
                return None
            if watches and _goes_on(watches[-1], watch):
                watch = watch._replace(start=watches.pop().start)
            watches.append(watch)
        return watches

    def stretches(self, outline: Outline) -> Iterator[list[Strip]]:
        """The strips within reach, for each stretch of time."""
        return (self._strips(edges) for _, _, edges in self._slabs(outline))

    def _strips(self, edges: list[Edge]) -> list[Strip]:
        return [strip for each in strips_between(edges) if (strip := self._in_tube(each))]

    def _slabs(self, outline: Outline) -> Iterator[tuple[float, float, list[Edge]]]:
        """Stretches of time in which no edge starts, ends or crosses another, each with its edges."""
        marks = {*outline.dates, *(time for edge in outline.edges for time in (edge.start, edge.end))}
        times = [0.0, *sorted(time for time in marks if 0 < time < self.horizon), self.horizon]
        arrivals = defaultdict(list)
        for edge in outline.edges:
            arrivals[bisect_left(times, edge.start)].append(edge)
        present: list[Edge] = []
        for index, (start, end) in enumerate(pairwise(times)):
            if not present and index not in arrivals:
                yield start, end, []
                continue
            present = [edge for edge in present + arrivals.get(index, []) if edge.end > start]
            if all(edge.first == edge.last for edge in present):
                yield start, end, [edge.cut(start, end) for edge in present]
                continue
            walls = [Edge(start, end, level, level, 0) for level in self.tube]
            for earlier, later in _uncrossed(present + walls, start, end):
                yield earlier, later, [edge.cut(earlier, later) for edge in present]

    def _in_tube(self, strip: Strip) -> Strip | None:
        """The strip, with any side that is out of reach sent to infinity."""
        low, high = strip
        if high.middle < self.tube.low or low.middle > self.tube.high:
            return None
        if self.log(high.middle) == -math.inf or low.middle == math.inf:
            return None
        if low.middle < self.tube.low or self.log(low.middle) == -math.inf:
            low = _at_infinity(low)
        return Strip(low, _at_infinity(high) if high.middle > self.tube.high else high)

    def _watch(self, start: float, end: float, strips: list[Strip], date: Bands) -> Watch | None:
        edges = [edge for strip in strips for edge in strip if math.isfinite(edge.first)]
        rises = [self.log(edge.last) - self.log(edge.first) for edge in edges] or [0.0]
        if not all(abs(rise - rises[0]) <= _PARALLEL for rise in rises):
            return None
        bands = tuple(Band(self.log(low.first), self.log(high.first)) for low, high in strips)
        standing = moved(bands, rises[0])
        added = tuple(band for band in date if not _covers(standing, band))
        return Watch(start, end, bands, rises[0], added)

    def _date(self, *bands: Band) -> Bands:
        """The union of the bands within the tube. On a given date, a single price is never hit."""
        union: list[Band] = []
        for low, high in sorted(bands):
            if high < self.tube.low or low > self.tube.high:
                continue
            band = Band(
                -math.inf if low < self.tube.low else self.log(low),
                math.inf if high > self.tube.high else self.log(high),
            )
            if union and band.low <= union[-1].high:
                union[-1] = Band(union[-1].low, max(band.high, union[-1].high))
            elif band.low < band.high:
                union.append(band)
        return tuple(union)


def _uncrossed(edges: list[Edge], start: float, end: float) -> Iterator[tuple[float, float]]:
    """[start, end], split wherever two of the edges cross."""
    stretches = [(start, end)]
    while stretches:
        start, end = stretches.pop()
        levels = sorted((edge.at(start), edge.at(end)) for edge in edges if math.isfinite(edge.first))
        crossings = (
            start + (end - start) * (above - below) / (above - below + higher - lower)
            for (below, higher), (above, lower) in pairwise(levels)
            if lower < higher
        )
        margin = _PARALLEL * end
        crossing = next((time for time in crossings if start + margin < time < end - margin), None)
        if crossing is None:
            yield start, end
        else:
            stretches += [(crossing, end), (start, crossing)]


def _sealed(strips: list[Strip], within: Band) -> tuple[list[Strip], Band]:
    """Fill in what a connected set cannot reach from `within`, and say where it can be afterwards."""
    floor = -math.inf
    ceiling = math.inf
    if beneath := [strip for strip in strips if strip.low.first <= within.low]:
        low, high = beneath[-1]
        strips = [Strip(_at_infinity(low), high), *strips[len(beneath) :]]
        floor = high.last
    if overhead := [strip for strip in strips if strip.high.first >= within.high]:
        low, high = overhead[0]
        strips = [*strips[: -len(overhead)], Strip(low, _at_infinity(high))]
        ceiling = low.last
    return strips, Band(floor, ceiling)


def _at_infinity(edge: Edge) -> Edge:
    return edge._replace(first=-edge.turn * math.inf, last=-edge.turn * math.inf)


def _covers(bands: Bands, band: Band) -> bool:
    return any(low - _PARALLEL <= band.low and band.high <= high + _PARALLEL for low, high in bands)


def _goes_on(earlier: Watch, later: Watch) -> bool:
    return not (earlier.date or earlier.rise or later.rise) and earlier.bands == later.bands
