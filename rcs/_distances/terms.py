"""The terms of the Attouch-Wets series: the supremum of |d(·, a) - d(·, b)| over each ball, capped at 1."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rcs._distances.arcs import ArcSearch
from rcs._distances.areas import AreaSearch
from rcs._distances.bracket import Bracket
from rcs._distances.scenes import BallScene
from rcs._distances.segments import SegmentSearch
from rcs._distances.stretches import run
from rcs._geometry.figure import Figure
from rcs._support.checks import Array

_FIRST_LOOK = np.linspace(-np.pi / 2, np.pi / 2, 17)  # angles on the first arc, to have a bound to prune by


class Terms(NamedTuple):
    """Bounds on the term of each ball. Of the gap between them, `slack` is not due to the horizon.

    The lower bounds are right to `rounding`. The upper bounds allow for it already.
    """

    lower: Array
    upper: Array
    slack: Array
    rounding: float


def bracket_terms(scene: BallScene, tolerances: Array, earliest: float) -> Terms:
    """Bounds on the terms of the balls of radius 1, 2, …, which start at the time `earliest`.

    The scene holds what is seen of the two sets. If there is a horizon, it then holds each again with all
    later times added.
    """

    def search(*pairs: tuple[Figure, Figure]) -> Bracket:
        bracket = Bracket(np.arange(1.0, len(tolerances) + 1), tolerances, scene.rounding, cap=1)
        _search_balls(pairs, bracket, earliest)
        return bracket

    seen_a, seen_b, *with_later_times = scene.figures
    if with_later_times:
        # The true distance to a set is between that to its seen part and that with all later times added.
        full_a, full_b = with_later_times
        least = search((seen_a, full_b), (seen_b, full_a))
        most = search((full_a, seen_b), (full_b, seen_a))
    else:
        least = search((seen_a, seen_b), (seen_b, seen_a))
        most = least
    slack = np.maximum(least.upper - least.lower, most.upper - most.lower).clip(max=1)
    return Terms(least.lower, np.maximum(most.upper, least.upper), slack, scene.rounding)


def _search_balls(pairs: Sequence[tuple[Figure, Figure]], bracket: Bracket, earliest: float) -> None:
    """Narrow `bracket` on the greatest d(·, far) - d(·, near) in each ball, over the pairs (near, far).

    Moving a point towards its nearest point in `near` never lowers that difference. So the supremum is
    attained in `near` or on the ball's arc.
    """
    pairs = [(near, far) for near, far in pairs if near.segments.size]
    if any(not far.segments.size for _, far in pairs):
        bracket.attain(np.ones(1), np.zeros((2, 1)))
        return
    arc = np.array([np.sin(_FIRST_LOOK), np.cos(_FIRST_LOOK)])
    for near, far in pairs:
        bracket.attain(far.nearest(arc)[0] - near.nearest(arc)[0], arc, np.zeros(arc.shape[1], np.intp))
    along_segments = [SegmentSearch(near, far, bracket) for near, far in pairs]
    run(along_segments)
    for near, far in pairs:
        AreaSearch(near, far, bracket).run()
    run([ArcSearch(search.outliers(), search.far, bracket, earliest) for search in along_segments])
