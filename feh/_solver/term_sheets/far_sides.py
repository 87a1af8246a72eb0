"""Two test sets that the solver can take, on either side of one that it cannot.

A polygon must end somewhere, so a sloping barrier comes with a far side that does not move with it. That side
matters only to a price that jumps over the whole polygon. Put it at the least and then at the greatest of
its ratios to the barrier, and both sides move together. The first set lies within the true one and the
second holds it, so the true mean lies between theirs.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from feh._solver.elements.outline import Edge, Strip
from feh._solver.elements.sheet import Band


@dataclass(frozen=True)
class FarSides:
    """The ratios to their near sides at which to put sides that lie `below` and `above` the prices `core`."""

    core: Band
    below: float
    above: float

    def __call__(self, strips: list[Strip]) -> list[Strip]:
        """The strips of one stretch of time, with their far sides moved."""
        moved = list(strips)
        if _ends_below(strips, self.core):
            moved[0] = moved[0]._replace(low=_opposite(strips[0].high, self.below))
        if _ends_above(strips, self.core):
            moved[-1] = moved[-1]._replace(high=_opposite(strips[-1].low, self.above))
        return moved


def bracket(stretches: Iterable[list[Strip]], core: Band) -> list[FarSides]:
    """The far sides of the inner and the outer set, or none if the inner set would end within `core`."""
    lowest = []
    highest = []
    for strips in stretches:
        if _ends_below(strips, core):
            lowest += _corners(near=strips[0].high, far=strips[0].low)
        if _ends_above(strips, core):
            highest += _corners(near=strips[-1].low, far=strips[-1].high)
    below = [far / near for near, far in lowest] or [1.0]
    above = [far / near for near, far in highest] or [1.0]
    inner = FarSides(core, max(below), min(above))
    outer = FarSides(core, min(below), max(above))
    is_clear_below = all(near * inner.below < core.low for near, _ in lowest)
    is_clear_above = all(near * inner.above > core.high for near, _ in highest)
    return [inner, outer] if (lowest or highest) and is_clear_below and is_clear_above else []


def _ends_below(strips: list[Strip], core: Band) -> bool:
    """Whether the lowest strip has a far side below `core`, and a near side that is short of its top."""
    return any(_lies_in(far, 0, core.low) and _lies_in(near, 0, core.high) for far, near in strips[:1])


def _ends_above(strips: list[Strip], core: Band) -> bool:
    """Whether the highest strip has a far side above `core`, and a near side that is short of its bottom."""
    return any(
        _lies_in(far, core.high, math.inf) and _lies_in(near, core.low, math.inf) for near, far in strips[-1:]
    )


def _lies_in(edge: Edge, low: float, high: float) -> bool:
    return low < edge.first < high and low < edge.last < high


def _corners(near: Edge, far: Edge) -> list[tuple[float, float]]:
    """The two sides at each end of a stretch, where their ratio is least and greatest."""
    return [(near.first, far.first), (near.last, far.last)]


def _opposite(near: Edge, ratio: float) -> Edge:
    return near._replace(first=ratio * near.first, last=ratio * near.last, turn=-near.turn)
