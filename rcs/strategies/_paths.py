"""Strategies for càdlàg paths and parametric representations."""

import numpy as np
from hypothesis import strategies as st

from rcs._sets import Cadlag, Rectangle, Representation
from rcs._sets.arguments import MAX_COORDINATE
from rcs._sets.rectangles import bounded_window
from rcs._support import checks
from rcs._support.checks import Array
from rcs.strategies._vertices import WINDOW, vertices

_STEPS = 1, 2, 0.125  # between knots, so that curves are traced at uneven speeds
_MOST_STEPS = 16  # that are drawn, after which they repeat
_MARGIN = 1e-6  # relative, by which a curve passes its radius: enough to outlast rounding at any magnitude


def cadlag_paths(
    *,
    window: Rectangle = WINDOW,
    min_size: int = 2,
    max_size: int = 8,
    allow_jumps: bool = True,
    non_decreasing: bool = False,
) -> st.SearchStrategy[Cadlag]:
    """Càdlàg paths. For the two arguments of a composition, see `composable_pairs`.

    Parameters
    ----------
    window : Rectangle
        A path runs over all its times, with values among its prices.
    min_size, max_size : int
        The least and the greatest number of knots to draw, from 2 to 500. Those that share a time may merge.
    allow_jumps : bool
        If False, the paths are continuous.
    non_decreasing : bool
        If True, the paths never fall, as a clock does not.
    """
    allow_jumps = checks.flag("allow_jumps", allow_jumps)
    non_decreasing = checks.flag("non_decreasing", non_decreasing)

    def build(rows: Array) -> Cadlag:
        value = np.sort(rows[0]) if non_decreasing else rows[0]
        time = np.sort(rows[1])
        time[[0, -1]] = window.time
        kept = slice(None) if allow_jumps else np.unique(time, return_index=True)[1]
        return Cadlag(value[kept], time[kept])

    return vertices(window, min_size, max_size, least=2).map(build)


def composable_pairs(
    *, window: Rectangle = WINDOW, min_size: int = 2, max_size: int = 8
) -> st.SearchStrategy[tuple[Cadlag, Cadlag]]:
    """Pairs (Z, X) that `rcs.compose` and `rcs.complete_compose` accept.

    Z is continuous. X is a clock that may jump or stand still, and its values are often knots of Z.

    Parameters
    ----------
    window : Rectangle
        Both paths run over all its times, and both compositions lie in it.
    min_size, max_size : int
        As for `cadlag_paths`, for either path.
    """
    bounded_window(window)
    motions = cadlag_paths(window=window, min_size=min_size, max_size=max_size, allow_jumps=False)
    square = Rectangle(price=window.time, time=window.time)
    clocks = cadlag_paths(window=square, min_size=min_size, max_size=max_size, non_decreasing=True)
    return st.tuples(motions, clocks)


def representations(
    *, window: Rectangle = WINDOW, min_size: int = 1, max_size: int = 8, radius: float | None = None
) -> st.SearchStrategy[Representation]:
    """Curves that meet Lemma C.1's hypotheses so far as they go: from x = 0 and time 0, never back in time.

    Parameters
    ----------
    window : Rectangle
        A bounded rectangle that starts at time 0, and holds the knots.
    min_size, max_size : int
        The least and the greatest number of knots, up to 500.
    radius : float, optional
        With a radius k, one more knot takes the time beyond 2k + |price(0)|. Then no continuation can change
        the distance to the graph from a point within k of the origin, so the curve stands for an endless one.
    """
    knots = vertices(window, min_size, max_size)
    checks.require("window", window.time[0], window.time[0] == 0, "start at time 0")
    reach = None if radius is None else checks.real("radius", radius, 0, MAX_COORDINATE)

    @st.composite
    def curves(draw: st.DrawFn) -> Representation:
        price, time = draw(knots)
        time = np.append(0, np.sort(time[1:]))
        if reach is not None:
            beyond = max(time[-1], (2 * reach + abs(price[0])) * (1 + _MARGIN) + 1)
            price = np.append(price, price[-1])
            time = np.append(time, beyond)
        count = min(len(time) - 1, _MOST_STEPS)
        steps = draw(st.lists(st.sampled_from(_STEPS), min_size=count, max_size=count))
        return Representation(price, time, np.append(0, np.resize(steps, len(time) - 1).cumsum()))

    return curves()
