"""A test set as the sides that bound it."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from feh._solver.elements.sheet import Band
from rcs._support.checks import Array


class Edge(NamedTuple):
    """A side of the set, from the level `first` at `start` to `last` at `end`.

    The set lies above an edge whose `turn` is 1, and below one whose turn is -1.
    """

    start: float
    end: float
    first: float
    last: float
    turn: int

    def at(self, time: float) -> float:
        if time == self.end or self.first == self.last:
            return self.last
        return self.first + (self.last - self.first) * (time - self.start) / (self.end - self.start)

    def cut(self, start: float, end: float) -> "Edge":
        return Edge(start, end, self.at(start), self.at(end), self.turn)

    @property
    def middle(self) -> float:
        return self.first / 2 + self.last / 2


class Outline:
    """A test set as its sides that last for some time, and its intervals that last for none."""

    def __init__(self) -> None:
        self.edges: list[Edge] = []
        self.dates: defaultdict[float, list[Band]] = defaultdict(list)

    def with_rectangles(self, lows: Array, highs: Array, starts: Array, ends: Array) -> "Outline":
        """The outline of this set together with the rectangles [low, high] × [start, end]."""
        outline = Outline()
        outline.edges += self.edges
        outline.dates.update((time, list(bands)) for time, bands in self.dates.items())
        for low, high, start, end in np.transpose([lows, highs, starts, ends]).tolist():
            if start == end:
                outline.dates[start].append(Band(low, high))
            else:
                outline.edges += [Edge(start, end, low, low, 1), Edge(start, end, high, high, -1)]
        return outline

    def at(self, time: float) -> list[Band]:
        """The set's levels at one time."""
        present = [edge.cut(time, time) for edge in self.edges if edge.start <= time <= edge.end]
        lasting = (Band(low.first, high.first) for low, high in strips_between(present))
        return [*self.dates.get(time, ()), *lasting]


class Strip(NamedTuple):
    """The part of the set between two edges."""

    low: Edge
    high: Edge


def strips_between(edges: list[Edge]) -> Iterator[Strip]:
    """The parts of the set between edges that do not cross, from the lowest up. Overlaps are merged."""
    depth = 0
    for edge in sorted(edges, key=lambda edge: (edge.middle, -edge.turn)):
        if depth == 0:
            low = edge
        depth += edge.turn
        if depth == 0:
            yield Strip(low, edge)
