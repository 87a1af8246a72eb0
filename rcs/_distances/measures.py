"""The Hausdorff and Attouch-Wets distances, each with a proved error."""

import math
from collections.abc import Sequence
from itertools import permutations

import numpy as np
from numpy.typing import ArrayLike

from rcs._distances.bracket import Bracket, Search, run
from rcs._distances.frames import Frame, axis_scales, ball_frame, escapes, price_and_time, whole_frame
from rcs._distances.searches import ArcSearch, AreaSearch, SegmentSearch
from rcs._geometry.figure import Figure
from rcs._geometry.predicates import offsets
from rcs._sets.closed import ClosedSet, Rectangle, single
from rcs._support import checks
from rcs._support.checks import Array
from rcs._support.estimate import Estimate, warn_if_short

MAX_BALLS = 1000

_METHOD = "branch and bound"


def hausdorff(a: ClosedSet, b: ClosedSet, *, tol: float = 1e-9, scale: ArrayLike = (1, 1)) -> Estimate:
    """The Hausdorff distance, which is the larger of the two excesses, with a proved error of at most `tol`.

    `scale` is the (price, time) that count as one unit. The distance is inf if just one set is empty.

    >>> import rcs
    >>> hausdorff(rcs.Graph([0, 1], [0, 0]), rcs.Points([0, 1], [0, 0])).value
    0.5
    >>> hausdorff(rcs.Points(0, 0), rcs.EMPTY).value, hausdorff(rcs.EMPTY, rcs.EMPTY).value
    (inf, 0.0)
    """
    return warn_if_short(farthest(a, b, False, tol, scale)[0], tol)


def excess(a: ClosedSet, b: ClosedSet, *, tol: float = 1e-9, scale: ArrayLike = (1, 1)) -> Estimate:
    """The supremum over `a` of the distance to `b`, which is 0 just when `a` is a subset of `b`.

    >>> import rcs
    >>> excess(rcs.Points(3, 7), rcs.Rectangle(price=(0, 1))).value, excess(rcs.EMPTY, rcs.Points(0, 0)).value
    (2.0, 0.0)
    """
    return warn_if_short(farthest(a, b, True, tol, scale)[0], tol)


def witness(
    a: ClosedSet, b: ClosedSet, *, directed: bool = False, tol: float = 1e-9, scale: ArrayLike = (1, 1)
) -> Array:
    """Where the Hausdorff distance is attained, or if `directed` the excess of `a` over `b`.

    The rows are a point (price, time) of `a` and one of `b`. One is the nearest in its set to the other.

    >>> import rcs
    >>> witness(rcs.Points(0, 0), rcs.Graph([1, 3], [0, 4]))
    array([[0., 0.],
           [3., 4.]])
    """
    distance, points = farthest(a, b, checks.flag("directed", directed), tol, scale)
    if points is None:
        raise ValueError(f"a and b must be non-empty and a finite distance apart, got {a!r} and {b!r}")
    warn_if_short(distance, tol)
    return points


def attouch_wets(
    a: ClosedSet,
    b: ClosedSet,
    *,
    tol: float = 1e-6,
    origin: ArrayLike = (0, 0),
    scale: ArrayLike = (1, 1),
    horizon: float | None = None,
) -> Estimate:
    """The Attouch-Wets distance Σ 2⁻ⁿ min(1, sup |d(p, a) - d(p, b)|), with a proved error of at most `tol`.

    The n-th supremum is over the points p with time ≥ 0 that are within n of `origin`, where `scale` is
    the (price, time) that count as one unit. The sets must lie in time ≥ 0. The empty set is at distance
    1 from every other. With a `horizon`, either set may have unseen points from that time on, and
    `error` grows to cover whatever they are.

    >>> import rcs
    >>> attouch_wets(rcs.Points(3, 0), rcs.Points([3, -5], 0)).value
    0.5
    >>> attouch_wets(rcs.Points(3, 0), rcs.EMPTY).value
    1.0
    """
    tol = checks.tolerance(tol)
    balls = np.arange(1, max(math.ceil(math.log2(8) - math.log2(tol)), 1) + 1)
    # The tail takes an eighth of the tolerance. The small balls, which cost most, get most of the rest.
    weights, shares = 0.5**balls, 0.8 * 0.2 * 0.8 ** (balls - 1)
    lower, upper, rounding, own = _terms(a, b, min(tol, 1) * shares / weights, origin, scale, horizon)
    tail = weights[-1]  # each later term lies between the last one and 1
    warn_if_short(Estimate(0, weights @ own + tail, _METHOD), tol)
    return _estimate(weights @ lower + tail * lower[-1], weights @ upper + tail, rounding, horizon)


def attouch_wets_terms(
    a: ClosedSet,
    b: ClosedSet,
    balls: int = 10,
    *,
    tol: float = 1e-6,
    origin: ArrayLike = (0, 0),
    scale: ArrayLike = (1, 1),
    horizon: float | None = None,
) -> Estimate:
    """The terms min(1, sup |d(p, a) - d(p, b)|) of `attouch_wets` for n = 1, …, `balls`, each to `tol`.

    >>> import rcs
    >>> attouch_wets_terms(rcs.Points(3, 0), rcs.Points([3, -5], 0), 3).value
    array([0., 1., 1.])
    """
    tolerances = np.full(checks.count("balls", balls, 1, MAX_BALLS), checks.tolerance(tol))
    lower, upper, rounding, own = _terms(a, b, tolerances, origin, scale, horizon)
    warn_if_short(Estimate(0, own, _METHOD), tol)
    return _estimate(lower, upper, rounding, horizon)


def farthest(
    a: ClosedSet, b: ClosedSet, directed: bool, tol: float, scale: ArrayLike
) -> tuple[Estimate, Array | None]:
    """The excess or the Hausdorff distance, and the pair of points that attains it if there is one."""
    single("a", a)
    single("b", b)
    tol, scale = checks.tolerance(tol), axis_scales(scale)
    ways = 1 if directed else 2
    for near, far in [(a, b), (b, a)][:ways]:
        if escapes(near, far) or (far.is_empty and not near.is_empty):
            return Estimate(np.inf, 0, _METHOD), None
    if a.is_empty:
        return Estimate(0, 0, _METHOD), None

    frame = whole_frame([a, b], scale)
    bracket = Bracket(np.array([np.inf]), _less_rounding(np.array([tol]), frame))
    _search_sets(list(permutations(frame.figures))[:ways], bracket)
    point = bracket.best_point[:, None]
    points = np.array([_nearest_point(figure, point) for figure in frame.figures]) * scale + frame.origin
    return _estimate(bracket.lower[0], bracket.upper[0], frame.rounding), points


def _terms(
    a: ClosedSet, b: ClosedSet, tolerances: Array, origin: ArrayLike, scale: ArrayLike, horizon: float | None
) -> tuple[Array, Array, float, Array]:
    """Each ball's lower and upper bound, their rounding, and the error that is not due to the horizon."""
    for name, closed in ("a", a), ("b", b):
        single(name, closed)
        start = closed.bounds.time[0] if closed.bounds else 0
        checks.require(name, start, start >= 0, "lie in time ≥ 0")
    origin, scale = price_and_time("origin", origin), axis_scales(scale)
    checks.require("origin", origin[1], origin[1] >= 0, "lie in time ≥ 0")
    floor = -float(origin[1]) / float(scale[1])

    if horizon is None:
        frame = ball_frame([a, b], origin, scale, len(tolerances))
        least = most = _search_balls(list(permutations(frame.figures)), tolerances, frame, floor)
    else:
        # The true distance to a set is between that to its seen part and that with all later times added.
        unseen = Rectangle(time=(checks.real("horizon", horizon, 0), np.inf))
        frame = ball_frame([a, b, a | unseen, b | unseen], origin, scale, len(tolerances))
        seen_a, seen_b, full_a, full_b = frame.figures
        least = _search_balls([(seen_a, full_b), (seen_b, full_a)], tolerances, frame, floor)
        most = _search_balls([(full_a, seen_b), (full_b, seen_a)], tolerances, frame, floor)
    own = np.maximum(least.upper - least.lower, most.upper - most.lower) + frame.rounding
    return least.lower, np.maximum(most.upper, least.lower), frame.rounding, own


def _search_sets(pairs: Sequence[tuple[Figure, ...]], bracket: Bracket) -> list[SegmentSearch]:
    """Narrow `bracket` on the greatest distance to `far` within `near`, over the pairs (near, far)."""
    segments = [SegmentSearch(near, far, bracket) for near, far in pairs]
    areas: list[Search] = [AreaSearch(near, far, bracket) for near, far in pairs if near.edges.size]
    run([*segments, *areas])
    return segments


def _search_balls(
    pairs: Sequence[tuple[Figure, ...]], tolerances: Array, frame: Frame, floor: float
) -> Bracket:
    """Bracket the greatest d(·, far) - d(·, near) in each ball, over the pairs (near, far)."""
    bracket = Bracket(np.arange(1.0, len(tolerances) + 1), _less_rounding(tolerances, frame), cap=1)
    pairs = [(near, far) for near, far in pairs if near.segments.size]
    if any(not far.segments.size for _, far in pairs):
        bracket.attain(np.ones(1), np.zeros((2, 1)))
        return bracket
    angles = np.linspace(-np.pi / 2, np.pi / 2, 17)
    arc = np.array([np.sin(angles), np.cos(angles)])
    for near, far in pairs:  # a first look, so that the searches have something to prune by
        bracket.attain(far.nearest(arc)[0] - near.nearest(arc)[0], arc, np.zeros(len(angles), np.intp))
    run([ArcSearch(search.outliers(), search.far, bracket, floor) for search in _search_sets(pairs, bracket)])
    return bracket


def _less_rounding(tolerances: Array, frame: Frame) -> Array:
    """What is left of `tolerances` for the search. It cannot resolve less than the rounding."""
    return np.maximum(tolerances - 2 * frame.rounding, frame.rounding)


def _estimate(lower: Array, upper: Array, rounding: float, horizon: float | None = None) -> Estimate:
    """The lower bound, which is attained and often exact. With unseen points, the middle of the bracket."""
    value = lower if horizon is None else (lower + upper) / 2
    return Estimate(value, upper - value + rounding, _METHOD)


def _nearest_point(figure: Figure, point: Array) -> Array:
    distance, index = figure.nearest(point)
    return (point - np.array(offsets(point, figure.segments[:, index])) * (distance > 0))[:, 0]
