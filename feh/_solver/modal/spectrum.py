"""The right edge of a generator's spectrum, and where to put nodes beside it.

A point κ of the spectrum has the depth -Re κ and the height |Im κ|. Both are measured here in units of one
over the longest duration.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from feh._laws.marginal import Complex
from rcs._support.checks import Array

_FAR = np.geomspace(1.3, 1e4, 12)  # times the depth at which exp(tκ) has vanished: more points to fit
_ROOT_SPACED = np.linspace(0, 1, 48) ** 2


class Layout(NamedTuple):
    """Where nodes go, relative to the edge."""

    offset: float  # to the right of the edge
    margin: float  # the edge's height is raised by √(margin·depth)
    spacing: float  # in height, between the first nodes
    last_depth: float
    widening: float  # of the spacing, by the last node


# For some numbers of digits, the layouts with the fewest nodes, from a search over desk markets' spectra.
_LAYOUTS = {
    2: Layout(offset=3.6, margin=8.0, spacing=2.5, last_depth=3.6, widening=0.1),
    5: Layout(offset=5.2, margin=13.0, spacing=2.4, last_depth=6.7, widening=0.12),
    7: Layout(offset=5.5, margin=36.5, spacing=2.5, last_depth=7.9, widening=0.21),
    9: Layout(offset=8.2, margin=37.0, spacing=2.15, last_depth=12.1, widening=0.47),
    12: Layout(offset=9.0, margin=50.0, spacing=1.9, last_depth=17.0, widening=0.5),
}
_HEADROOM = 1.18  # times the height of the spectrum, from the same search


def layout_for(digits: float) -> Layout:
    """The layout that gives about so many digits."""
    return _interpolated_layout(round(digits, 1))


@lru_cache
def _interpolated_layout(digits: float) -> Layout:
    columns = zip(*_LAYOUTS.values(), strict=True)
    return Layout(*(float(np.interp(digits, list(_LAYOUTS), column)) for column in columns))


class Edge:
    """The greatest height of some curves, as an increasing function of the depth."""

    def __init__(self, curves: Complex) -> None:
        self.depths = np.maximum.accumulate(-curves.real, axis=1)
        self.heights = np.maximum.accumulate(np.abs(curves.imag), axis=1)

    def height(self, depth: Array) -> Array:
        height = np.interp(depth, self.depths[0], self.heights[0])
        for row in range(1, len(self.depths)):
            height = np.maximum(height, np.interp(depth, self.depths[row], self.heights[row]))
        return height

    def nodes(self, layout: Layout, ratio: float, most: int) -> Complex:
        """At `most` so many nodes along the edge. A duration `ratio` times shorter sees that much deeper."""
        depths = layout.last_depth * ratio * _ROOT_SPACED
        heights = _HEADROOM * self.height(depths) + np.sqrt(layout.margin * depths)
        even = layout.spacing * (np.arange(most) + 0.5)
        chosen = even * (1 + layout.widening / heights[-1] * even)
        chosen = chosen[chosen <= heights[-1]]
        return layout.offset - np.interp(chosen, heights, depths) + 1j * chosen

    def points(self, count: int, deepest: float) -> Complex:
        """Points spread evenly along the edge down to `deepest`, and a few far beyond."""
        depths = deepest * _ROOT_SPACED
        # Depth is counted by its root, since exp(tκ) changes most where it is largest.
        curve = 1j * self.height(depths) - np.sqrt(8 * depths)
        lengths = np.zeros_like(depths)
        lengths[1:] = np.abs(curve[1:] - curve[:-1]).cumsum()
        near = np.interp(np.arange(count) * (lengths[-1] / (count - 1)), lengths, depths)
        depths = np.concatenate([near, deepest * _FAR])
        return 1j * self.height(depths) - depths
