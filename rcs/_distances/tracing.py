"""The least radius within which two curves can be traced together."""

from contextlib import suppress

import numpy as np

from rcs._distances.curves import Curve
from rcs._distances.frames import Frame
from rcs._distances.free_space import FreeSpace
from rcs._distances.norms import Norm
from rcs._distances.rounding import ROUNDING
from rcs._geometry.figure import Figure
from rcs._support.checks import Array
from rcs._support.estimate import Estimate

METHOD = "free space"

_SHARE_OF_TOL = 1 / 4  # for the gap between the bounds, which leaves room for the rounding on both
_PATIENCE = 2 * 10**9  # cells to visit before giving up, which takes some minutes
# Measured on Brownian graphs and random walks in the plane:
_FIRST_REACH = 48  # diagonals on either side of an obstacle
_FIRST_RISE = 1 / 8  # of the lower bound, in looking for a radius that gets past an obstacle
_GROWTH = 4  # of that rise, each time that it is not enough


class OutOfPatience(Exception):
    """The search has visited too many cells, and must keep the bounds that it has."""


def least_radius(a: Array, b: Array, pinned: Array, norm: Norm, tol: float, scale: Array) -> Estimate:
    """The Fréchet distance between two arrays of segments, which jump wherever they are not joined.

    `pinned` holds further pairs of points that must be within the distance, as the ends of segments.
    """
    frame = Frame.around(_ends_of(a, b, pinned), scale)
    a = frame.place(a)
    b = frame.place(b)
    pinned = frame.place(pinned)
    first_and_last = np.column_stack([a[:2, 0] - b[:2, 0], a[2:, -1] - b[2:, -1], pinned[:2] - pinned[2:]])
    lower = max(norm.lengths(first_and_last).max(), _farthest_end(a, b, norm), _farthest_end(b, a, norm))
    diameter = float(norm.lengths(np.ptp(_ends_of(a, b), axis=1)))
    upper = max(lower, diameter)

    space = FreeSpace(Curve.along(a), Curve.along(b), norm)
    # Besides the radius, only a segment's extent along its minor axis is rounded in finding a free side.
    minor_extent = max(np.abs(curve[2:] - curve[:2]).min(axis=0).max() for curve in (a, b))
    rounding = 2 * frame.rounding + ROUNDING * minor_extent
    search = RadiusSearch(space, lower, upper, max(_SHARE_OF_TOL * frame.tolerance(tol), rounding))
    with suppress(OutOfPatience):
        search.run()
    error = search.upper - search.lower + rounding + ROUNDING * search.upper
    return frame.estimate(search.lower, error, METHOD)


def _ends_of(*groups: Array) -> Array:
    """Both ends of every segment in the groups."""
    segments = np.hstack(groups)
    return np.hstack([segments[:2], segments[2:]])


def _farthest_end(near: Array, far: Array, norm: Norm) -> float:
    """The greatest distance to the segments `far` from the end of a segment of `near`."""
    return norm.nearest(Figure(far), near[2:])[0].max()


class RadiusSearch:
    """Bounds on the least radius, which `run` brings to within `resolution` of each other.

    One obstacle usually decides the distance, and bisection on the whole curves would cross all the rest
    again and again. So the whole is swept only just above the lower bound. If that is stopped, bisection on
    the diagonals about the obstacle raises the lower bound, since the whole needs at least what a part does.
    The part doubles each time, so at worst it ends as the whole.
    """

    def __init__(self, space: FreeSpace, lower: float, upper: float, resolution: float) -> None:
        self.space = space
        self.lower = lower
        self.upper = upper
        self._resolution = resolution
        self._patience = _PATIENCE

    @property
    def resolution(self) -> float:
        """The gap between the bounds that is small enough, and that floats of their size can still halve."""
        return max(self._resolution, ROUNDING * self.lower)

    def run(self) -> None:
        """Narrow the bounds, or raise `OutOfPatience`."""
        last = self.space.last_diagonal
        reach = _FIRST_REACH
        while self.upper > self.lower + self.resolution:
            obstacle = self._try(self.lower + self.resolution, 0, last)
            if obstacle is None:
                return
            while self._try(self.lower + self.resolution, *self._about(obstacle, reach)) is None:
                if self.upper <= self.lower + self.resolution:
                    return
                reach *= 2
            self._bisect(*self._about(obstacle, reach))
            reach *= 2

    def _about(self, diagonal: int, reach: int) -> tuple[int, int]:
        """The first and the last diagonal within `reach` of the given one."""
        return max(diagonal - reach, 0), min(diagonal + reach, self.space.last_diagonal)

    def _bisect(self, start: int, stop: int) -> None:
        """Raise the lower bound to the radius that the diagonals from `start` to `stop` need."""
        enough = self.upper
        rise = max(_FIRST_RISE * self.lower, self.resolution)  # a large radius frees many cells, and is slow
        while enough > self.lower + self.resolution:
            radius = min(self.lower + rise, (self.lower + enough) / 2)
            if self._try(radius, start, stop) is None:
                enough = radius
            rise *= _GROWTH

    def _try(self, radius: float, start: int, stop: int) -> int | None:
        """Sweep from `start` to `stop`, and note what that proves. If stopped, return about where."""
        reached = start
        for front in self.space.sweep(radius, start, stop):
            self._patience -= (front.diagonal - reached) * len(front.leaping)
            if self._patience < 0:
                raise OutOfPatience
            reached = front.diagonal
        if reached < stop:
            self.lower = radius
            return reached
        if (start, stop) == (0, self.space.last_diagonal):
            self.upper = radius
        return None
