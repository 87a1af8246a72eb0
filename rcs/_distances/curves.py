"""Curves that are traced segment by segment, and the stretch of a segment that is near a given point.

A position on a segment is its coordinate along the major axis. On an axis of nanoseconds since 1970, one
float cannot hold that to a fraction of a price. So a position is an unrounded sum of two floats (Dekker
1971), kept as the parts of a complex number. NumPy orders those by the real part and then by the imaginary,
which is the order of the sums.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from rcs._distances.norms import Norm
from rcs._distances.rounding import cross, dot, runs_in_time
from rcs._support.checks import Array

Positions = NDArray[np.complex128]


class Curve(NamedTuple):
    """Segments in the order of their tracing. From each of the `ends`, the curve jumps to its landing.

    A landing is the start of the next segment, so for a continuous curve the `landings` are the `ends`.
    A segment's heading is the unit vector along its major axis, and its slope is how far it goes to the left
    of that for each unit ahead. Positions on it run from `firsts` to `lasts`.
    """

    starts: Array
    ends: Array
    landings: Array
    headings: Array
    slopes: Array
    firsts: Array
    lasts: Array

    @staticmethod
    def along(segments: Array) -> "Curve":
        starts = segments[:2]
        ends = segments[2:]
        landings = np.hstack([starts[:, 1:], ends[:, -1:]])
        steps = ends - starts
        in_time = runs_in_time(segments)
        headings = np.array([~in_time, in_time]) * np.where(steps < 0, -1.0, 1.0)
        runs = dot(headings, steps)
        slopes = cross(headings, steps) / np.where(runs == 0, 1, runs)
        return Curve(starts, ends, landings, headings, slopes, dot(headings, starts), dot(headings, ends))

    @property
    def size(self) -> int:
        """The number of segments."""
        return len(self.slopes)

    def table(self, first: int, rows: int, columns: int, step: int) -> "Curve":
        """The segments first + row + step × column as a table, for a `step` of ±1. The end ones repeat."""
        indices = first + step * np.arange(rows + columns - 1) + (rows - 1) * (step < 0)
        # A view costs more than these few segments do, so all the fields share one.
        stacked = np.vstack([field.take(indices, axis=-1, mode="clip") for field in self])
        view = sliding_window_view(stacked, columns, axis=-1)[:, ::step]
        return Curve(view[0:2], view[2:4], view[4:6], view[6:8], view[8], view[9], view[10])

    def within(self, radius: float, centres: Array, norm: Norm) -> tuple[Positions, Positions]:
        """The first and the last position at which each segment is within `radius` of its centre.

        If it never is, then the first comes after the last.
        """
        levels = dot(self.headings, centres)
        heights = cross(self.headings, centres - self.starts) - self.slopes * (levels - self.firsts)
        back, ahead = norm.chords(heights, self.slopes, radius)
        return np.maximum(_sum(levels, back), self.firsts), np.minimum(_sum(levels, ahead), self.lasts)


def _sum(levels: Array, offsets: Array) -> Positions:
    """The rounded sums, and what the rounding left out. Together they are off by an offset's rounding."""
    sums = np.empty(levels.shape, complex)
    rounded = levels + offsets
    sums.real = rounded
    sums.imag = offsets - (rounded - levels)
    return sums
