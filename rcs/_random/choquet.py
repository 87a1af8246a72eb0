"""The supremum of a non-negative function over a closed set. Its mean is Choquet's integral."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from rcs._geometry.predicates import along
from rcs._random.averages import Moments
from rcs._random.grids import Grid
from rcs._random.measures import checked_result
from rcs._random.statistic import Statistic
from rcs._sets.arguments import MAX_COORDINATE, single
from rcs._sets.base import ClosedSet, figure_of
from rcs._sets.families import last_time
from rcs._sets.rectangles import Rectangle
from rcs._support import checks
from rcs._support.checks import Array

Height = Callable[[Array, Array], ArrayLike]  # a function of (price, time)


def of_steps(steps: Mapping[ClosedSet, float], window: Rectangle | None) -> Statistic:
    """The mean supremum of the step function {region: height}, within `window` if there is one."""
    for region in steps:
        single("each region", region)
    height_of = {region: checks.real("each height", steps[region], 0, MAX_COORDINATE) for region in steps}
    regions = sorted(height_of, key=height_of.__getitem__, reverse=True)
    heights = [height_of[region] for region in regions]
    if window is not None:
        regions = [region.restrict(window) for region in regions]
    start = partial(Moments.of, largest=max(heights, default=0))
    return Statistic(partial(_highest_step, regions, heights), last_time(regions), start)


def of_function(function: Height, grid: Grid) -> Statistic:
    """The mean supremum of a function on `grid`, and the mean of what that adds to half as fine a grid."""
    start = partial(Moments.of, largest=_heights(function, grid.nodes.reshape(2, -1)).max())
    return Statistic(partial(_highest_value, function, grid), grid.time[-1], start)


def _highest_step(regions: Sequence[ClosedSet], heights: Sequence[float], closed: ClosedSet) -> float:
    """The height of the first region that is hit, or 0. The heights must be in decreasing order."""
    for region, height in zip(regions, heights, strict=True):
        if closed.hits(region):
            return height
    return 0.0


def _highest_value(function: Height, grid: Grid, closed: ClosedSet) -> Array:
    """The supremum over the set's points on `grid`, and its excess over that on every other point.

    The points are the set's vertices, others a cell apart along its segments, and the nodes in its areas.
    """
    figure = figure_of(closed.restrict(grid.window))
    cells_spanned = np.abs(figure.segments[2:] - figure.segments[:2]) / grid.steps[:, None]
    # Each segment is cut into an even number of pieces, so that both of its ends are coarse points.
    pieces = 2 * np.ceil(cells_spanned.max(axis=0) / 2).astype(np.intp)
    segment = np.arange(len(pieces)).repeat(pieces + 1)
    first_point = np.cumsum(pieces + 1) - (pieces + 1)
    place = np.arange(len(segment)) - first_point[segment]
    points = along(figure.segments[:, segment], place / np.maximum(pieces, 1)[segment])
    is_coarse = place % 2 == 0
    if figure.edges.size:
        inside = figure.encloses(grid.nodes.reshape(2, -1)).reshape(grid.nodes.shape[1:])
        points = np.hstack([points, grid.nodes[:, inside]])
        is_coarse = np.append(is_coarse, (np.argwhere(inside) % 2 == 0).all(axis=1))
    if not points.size:
        return np.zeros(2)
    values = _heights(function, points)
    return np.array([values.max(), values.max() - values[is_coarse].max()])


def _heights(function: Height, points: Array) -> Array:
    """The values of the user's function at the columns (price, time) of `points`."""
    values = checked_result(function(*points), low=0)
    if values.shape not in ((), points.shape[1:]):
        raise ValueError(f"function must return one value a point, got shape {values.shape}")
    return np.broadcast_to(values, points.shape[1:])
