"""The Attouch-Wets distance, which metrises the Fell topology on the closed sets of time ≥ 0."""

import math
import warnings

import numpy as np
from numpy.typing import ArrayLike

from rcs._distances.bracket import METHOD
from rcs._distances.frames import axis_scales, price_and_time
from rcs._distances.scenes import ball_scene
from rcs._distances.terms import Terms, bracket_terms
from rcs._sets import Rectangle
from rcs._sets.arguments import single
from rcs._sets.base import ClosedSet
from rcs._sets.unions import Pieces, pieces_of
from rcs._support import checks
from rcs._support.checks import Array
from rcs._support.estimate import AccuracyWarning, Estimate, warn_if_short

MAX_BALLS = 1000  # 2⁻¹⁰⁰⁰ is about the least float, so no later term could count

# How `tol` is spent: 1/8 on the tail of the series, and 0.16 / (1 - 0.8) = 4/5 on the balls. The small balls
# cost most to search, so they get the largest shares.
_TAIL_SHARE = 1 / 8
_FIRST_SHARE = 0.16
_SHARE_RATIO = 0.8

_WEIGHTY_BALLS = 10  # they carry all but 2⁻¹⁰, or 0.1%, of the weight of the series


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

    Here d(p, a) is the Euclidean distance from p to `a`, and the n-th supremum is over the points p of
    time ≥ 0 that are within n units of `origin`.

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
    _warn_if_out_of_sight(scene.clearances[:2], sight, origin)
    return bracket_terms(scene, tolerances, earliest)


def _in_positive_time(name: str, closed: ClosedSet) -> Pieces:
    """Return the pieces of `closed` if it is a single set of time ≥ 0."""
    single(name, closed)
    pieces = pieces_of(closed)
    start = min(pieces.boxes[1].min(initial=0), pieces.figure.segments[1::2].min(initial=0))
    checks.require(name, start, start >= 0, "lie in time ≥ 0")
    return pieces


def _warn_if_out_of_sight(clearances: list[float], sight: int, origin: Array) -> None:
    """Warn if the sets' distances from the origin both exceed `sight`, unless one set is empty."""
    nearer = min(clearances)
    if nearer > sight and max(clearances) < np.inf:
        message = (
            f"the Attouch-Wets balls see nothing of either set: the nearer is {nearer:.3g} units from "
            f"origin=({origin[0]:g}, {origin[1]:g}). Pass an origin near the sets, such as (spot, 0), and "
            "a scale (price, time) of about their size"
        )
        warnings.warn(message, AccuracyWarning, stacklevel=4)


def _estimate(lower: Array, upper: Array, rounding: float, horizon: float | None) -> Estimate:
    """The lower bound, which is attained and often exact. With unseen points, the middle of the bracket."""
    value = lower if horizon is None else (lower + upper.clip(max=1)) / 2
    return Estimate(value, np.minimum(upper - value + rounding, 1), METHOD)
