"""The Attouch-Wets distance, which metrises the Fell topology on the closed sets of time ≥ 0."""

import math
import warnings
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rcs._distances.arcs import ArcSearch
from rcs._distances.areas import AreaSearch
from rcs._distances.bracket import Bracket
from rcs._distances.frames import axis_scales, price_and_time
from rcs._distances.hausdorff_metric import METHOD
from rcs._distances.scenes import ball_scene
from rcs._distances.segments import SegmentSearch
from rcs._distances.stretches import run
from rcs._geometry.figure import Figure
from rcs._sets import Rectangle
from rcs._sets.arguments import single
from rcs._sets.base import ClosedSet
from rcs._sets.unions import Pieces, pieces_of
from rcs._support import checks
from rcs._support.checks import Array
from rcs._support.estimate import AccuracyWarning, Estimate, warn_if_short

MAX_BALLS = 1000

# How `tol` is spent. The small balls cost most to search, so each ball gets 4/5 as much as the one before.
_TAIL_SHARE = 1 / 8
_FIRST_SHARE = 0.16
_SHARE_RATIO = 0.8

_WEIGHTY_BALLS = 10  # they carry all but 2⁻¹⁰, or 0.1%, of the weight of the series
_FIRST_LOOK = np.linspace(-np.pi / 2, np.pi / 2, 17)  # angles on the first arc, to have a bound to prune by


class Terms(NamedTuple):
    """Bounds on the term of each ball. Of the gap between them, `slack` is not due to the horizon.

    The lower bounds are right to `rounding`. The upper bounds allow for it already.
    """

    lower: Array
    upper: Array
    slack: Array
    rounding: float


def attouch_wets(
    a: ClosedSet,
    b: ClosedSet,
    *,
    tol: float = 1e-6,
    origin: ArrayLike = (0, 0),
    scale: ArrayLike = (1, 1),
    horizon: float | None = None,
) -> Estimate:
    """The Attouch-Wets distance Σ 2⁻ⁿ min(1, sup |d(p, a) - d(p, b)|), as in the article's Lemma C.1.

    Here d is the Euclidean distance, and the n-th supremum is over the points p of time ≥ 0 that are within
    n units of `origin`.

    Parameters
    ----------
    a, b : ClosedSet
        Sets that lie in time ≥ 0.
    tol : float
        The largest error wanted.
    origin : (price, time)
        The centre of the balls. It should be near the sets, as (spot, 0) is for price paths: there is a
        warning if both are more than 10 units from it.
    scale : (price, time)
        The lengths that count as one unit on each axis.
    horizon : float, optional
        A time from which either set may have unseen points. The error grows to cover whatever they are.

    Returns
    -------
    Estimate
        The distance, with a proved error. The empty set is at distance 1 from every other.

    Examples
    --------
    >>> import rcs
    >>> attouch_wets(rcs.Points(3, 0), rcs.Points([3, -5], 0)).value
    0.5
    >>> attouch_wets(rcs.Points(3, 0), rcs.EMPTY).value
    1.0
    """
    tol = checks.tolerance(tol)
    balls = np.arange(1, max(math.ceil(-math.log2(_TAIL_SHARE * tol)), 1) + 1)
    weights = 0.5**balls
    shares = _FIRST_SHARE * _SHARE_RATIO ** (balls - 1)
    terms = _terms(a, b, min(tol, 1) * shares / weights, origin, scale, horizon, _WEIGHTY_BALLS)

    tail = weights[-1]  # the weight of all later terms, each of which lies between the last one and 1
    warn_if_short(Estimate(0, weights @ terms.slack + tail, METHOD), tol)
    lower = weights @ terms.lower + tail * terms.lower[-1]
    return _estimate(lower, weights @ terms.upper + tail, terms.rounding, horizon)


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
    """The terms min(1, sup |d(p, a) - d(p, b)|) of `attouch_wets`, without their weights.

    Parameters
    ----------
    a, b, origin, scale, horizon
        As for `attouch_wets`.
    balls : int
        The number of terms, at most 1,000.
    tol : float
        The largest error wanted in each term.

    Returns
    -------
    Estimate
        An array of the terms for n = 1, …, `balls`, with proved errors.

    Examples
    --------
    >>> import rcs
    >>> attouch_wets_terms(rcs.Points(3, 0), rcs.Points([3, -5], 0), 3).value
    array([0., 1., 1.])
    """
    balls = checks.count("balls", balls, 1, MAX_BALLS)
    tolerances = np.full(balls, checks.tolerance(tol))
    terms = _terms(a, b, tolerances, origin, scale, horizon, max(balls, _WEIGHTY_BALLS))
    warn_if_short(Estimate(0, terms.slack, METHOD), tol)
    return _estimate(terms.lower, terms.upper, terms.rounding, horizon)


def _terms(
    a: ClosedSet,
    b: ClosedSet,
    tolerances: Array,
    origin: ArrayLike,
    scale: ArrayLike,
    horizon: float | None,
    sight: int,
) -> Terms:
    """Check the arguments, and bracket each ball's term. Warn if both sets are more than `sight` away."""
    sets = [_in_positive_time("a", a), _in_positive_time("b", b)]
    origin = price_and_time("origin", origin)
    checks.require("origin", origin[1], origin[1] >= 0, "lie in time ≥ 0")
    scale = axis_scales(scale)
    earliest = -float(origin[1]) / float(scale[1])
    if horizon is not None:
        unseen = Rectangle(time=(checks.real("horizon", horizon, 0), np.inf))
        sets += [pieces_of(a | unseen), pieces_of(b | unseen)]

    scene = ball_scene(sets, origin, scale, len(tolerances))
    _warn_if_out_of_sight(min(scene.clearances[:2]), max(scene.clearances[:2]), sight, origin)

    def search(*pairs: tuple[Figure, Figure]) -> Bracket:
        bracket = Bracket(np.arange(1.0, len(tolerances) + 1), tolerances, scene.rounding, cap=1)
        _search_balls(pairs, bracket, earliest)
        return bracket

    seen_a, seen_b = scene.figures[:2]
    if horizon is None:
        least = most = search((seen_a, seen_b), (seen_b, seen_a))
    else:
        # The true distance to a set is between that to its seen part and that with all later times added.
        full_a, full_b = scene.figures[2:]
        least = search((seen_a, full_b), (seen_b, full_a))
        most = search((full_a, seen_b), (full_b, seen_a))
    slack = np.maximum(least.upper - least.lower, most.upper - most.lower).clip(max=1)
    return Terms(least.lower, np.maximum(most.upper, least.upper), slack, scene.rounding)


def _in_positive_time(name: str, closed: ClosedSet) -> Pieces:
    """Return the pieces of `closed` if it is a single set of time ≥ 0."""
    single(name, closed)
    pieces = pieces_of(closed)
    start = min(pieces.boxes[1].min(initial=0), pieces.figure.segments[1::2].min(initial=0))
    checks.require(name, start, start >= 0, "lie in time ≥ 0")
    return pieces


def _warn_if_out_of_sight(nearer: float, farther: float, sight: int, origin: Array) -> None:
    """Warn if the sets' distances from the origin both exceed `sight`, unless one set is empty."""
    if nearer > sight and farther < np.inf:
        message = (
            f"the Attouch-Wets balls see nothing of either set: the nearer is {nearer:.3g} units from "
            f"origin=({origin[0]:g}, {origin[1]:g}). Pass an origin near the sets, such as (spot, 0), and "
            "a scale (price, time) of about their size"
        )
        warnings.warn(message, AccuracyWarning, stacklevel=4)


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


def _estimate(lower: Array, upper: Array, rounding: float, horizon: float | None) -> Estimate:
    """The lower bound, which is attained and often exact. With unseen points, the middle of the bracket."""
    value = lower if horizon is None else (lower + upper.clip(max=1)) / 2
    return Estimate(value, np.minimum(upper - value + rounding, 1), METHOD)
