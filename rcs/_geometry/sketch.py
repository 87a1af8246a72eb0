"""As much of a figure as a picture can show. Spikes survive, however narrow they are."""

import numpy as np

from rcs._geometry.predicates import Index, Mask, is_point, starts_run
from rcs._support.checks import Array


def strokes_and_dots(lines: Array) -> tuple[Array, Array]:
    """The lines that have some length, and the points that the others add to them."""
    short = is_point(lines)
    if not short.any():
        return lines, lines[:2, :0]
    run = starts_run(lines).cumsum()
    stroked = np.bincount(run, ~short) > 0
    return lines[:, ~short], lines[:2, ~stroked[run]]


def polyline(segments: Array) -> Array:
    """The vertices of the segments in order, with a column of NaN wherever the pen is lifted."""
    first = np.flatnonzero(starts_run(segments))
    openings = np.full((2, 2 * len(first)), np.nan)
    openings[:, 1::2] = segments[:2, first]
    return np.insert(segments[2:], first.repeat(2), openings, axis=1)[:, 1:]


def thin_strokes(strokes: Array, prices: Array, times: Array) -> Array:
    """A `polyline` that looks like `strokes` on the grid of cells with the edges `prices` and `times`."""
    if strokes.shape[1] <= len(times):
        return polyline(strokes)
    joined = ~starts_run(strokes)
    alone = ~joined & ~np.append(joined[1:], False)
    if alone.any():  # of the loose strokes between two given cells, one is enough
        starts = _cells(strokes[:2, alone], prices, times)
        ends = _cells(strokes[2:, alone], prices, times)
        keys = starts * (len(prices) + 1) * (len(times) + 1) + ends
        keys = np.where((starts < 0) | (ends < 0), -1 - np.arange(len(keys)), keys)
        kept = ~alone
        kept[np.flatnonzero(alone)[np.unique(keys, return_index=True)[1]]] = True
        strokes = strokes[:, kept]
    vertices = polyline(strokes)
    return vertices[:, _column_extremes(vertices, times)]


def thin_dots(dots: Array, prices: Array, times: Array) -> Array:
    """One of the `dots` in each cell of the grid, and all that are outside it."""
    cells = _cells(dots, prices, times)
    kept = cells < 0
    kept[np.unique(cells, return_index=True)[1]] = True
    return dots[:, kept]


def _column_extremes(vertices: Array, times: Array) -> Mask:
    """The first, last, lowest and highest vertex of each visit of a polyline to one column of cells."""
    price, time = vertices
    columns = np.where(np.isnan(time), -1, times.searchsorted(time))
    first = np.flatnonzero(np.diff(columns, prepend=-2))
    sizes = np.diff(first, append=len(time))
    kept = np.zeros(len(time), bool)
    kept[first] = True
    kept[first + sizes - 1] = True
    for extreme in np.minimum, np.maximum:
        attained = np.flatnonzero(price == extreme.reduceat(price, first).repeat(sizes))
        visits = first.searchsorted(attained, "right")
        kept[attained[np.diff(visits, prepend=0) > 0]] = True
    return kept


def _cells(points: Array, prices: Array, times: Array) -> Index:
    """The number of each point's cell, or -1 outside the grid."""
    row = prices.searchsorted(points[0])
    column = times.searchsorted(points[1])
    inside = (row > 0) & (row < len(prices)) & (column > 0) & (column < len(times))
    return np.where(inside, row * len(times) + column, -1)
