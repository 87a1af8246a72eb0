"""The excess of one closed set over another, and the Hausdorff distance."""

from itertools import permutations
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rcs._distances.areas import AreaSearch
from rcs._distances.bracket import METHOD, Bracket
from rcs._distances.frames import Frame, axis_scales
from rcs._distances.norms import EUCLIDEAN, Norm
from rcs._distances.scenes import whole_scene
from rcs._distances.segments import SegmentSearch
from rcs._distances.stretches import run
from rcs._geometry.figure import Figure
from rcs._geometry.predicates import offsets
from rcs._sets.arguments import single
from rcs._sets.base import ClosedSet
from rcs._sets.unions import Pieces, pieces_of
from rcs._support import checks
from rcs._support.checks import Array
from rcs._support.estimate import Estimate, warn_if_short


class Peak(NamedTuple):
    """The `point` at which a finite excess is attained, in the `frame` of the two sets' `figures`."""

    point: Array
    figures: list[Figure]
    frame: Frame


def hausdorff(a: ClosedSet, b: ClosedSet, *, tol: float = 1e-9, scale: ArrayLike = (1, 1)) -> Estimate:
    """The Hausdorff distance: the larger of the excess of `a` over `b` and that of `b` over `a`.

    Parameters
    ----------
    a, b : ClosedSet
        Any two sets. Every point counts, within segments and areas too.
    tol : float
        The largest error wanted. For sets less than one unit across, it is relative to their size.
    scale : (price, time)
        The lengths that count as one unit on each axis.

    Returns
    -------
    Estimate
        A distance that is attained, with a proved error. It is inf if just one set is empty.

    Examples
    --------
    >>> import rcs
    >>> hausdorff(rcs.Graph([0, 1], [0, 0]), rcs.Points([0, 1], [0, 0])).value
    0.5
    >>> hausdorff(rcs.Points(0, 0), rcs.EMPTY).value, hausdorff(rcs.EMPTY, rcs.EMPTY).value
    (inf, 0.0)
    """
    distance, _ = farthest(a, b, directed=False, tol=tol, scale=scale)
    return warn_if_short(distance, tol)


def excess(a: ClosedSet, b: ClosedSet, *, tol: float = 1e-9, scale: ArrayLike = (1, 1)) -> Estimate:
    """The supremum over `a` of the Euclidean distance to `b`, which is 0 just when `a` is a subset of `b`.

    Parameters
    ----------
    a, b : ClosedSet
        The set to measure from, and the set to measure to.
    tol, scale
        As for `hausdorff`.

    Returns
    -------
    Estimate
        A distance that is attained, with a proved error. It is inf if `a` runs off in a direction in which
        `b` does not.

    Examples
    --------
    >>> import rcs
    >>> excess(rcs.Points(3, 7), rcs.Rectangle(price=(0, 1))).value, excess(rcs.EMPTY, rcs.Points(0, 0)).value
    (2.0, 0.0)
    """
    distance, _ = farthest(a, b, directed=True, tol=tol, scale=scale)
    return warn_if_short(distance, tol)


def witness(
    a: ClosedSet, b: ClosedSet, *, directed: bool = False, tol: float = 1e-9, scale: ArrayLike = (1, 1)
) -> Array:
    """Two points at which the Hausdorff distance is attained.

    Parameters
    ----------
    a, b : ClosedSet
        Sets that are not empty, and a finite distance apart.
    directed : bool
        Whether to take the excess of `a` over `b` in place of the Hausdorff distance.
    tol, scale
        As for `hausdorff`.

    Returns
    -------
    array of shape (2, 2)
        A point (price, time) of `a`, then one of `b`. One is the nearest in its set to the other.

    Examples
    --------
    >>> import rcs
    >>> witness(rcs.Points(0, 0), rcs.Graph([1, 3], [0, 4]))
    array([[0., 0.],
           [3., 4.]])
    """
    distance, peak = farthest(a, b, directed=checks.flag("directed", directed), tol=tol, scale=scale)
    if peak is None:
        raise ValueError(f"a and b must be non-empty and a finite distance apart, got {a!r} and {b!r}")
    warn_if_short(distance, tol)
    return np.array([peak.frame.restore(_nearest_point(figure, peak.point)) for figure in peak.figures])


def farthest(
    a: ClosedSet, b: ClosedSet, *, directed: bool, tol: float, scale: ArrayLike, norm: Norm = EUCLIDEAN
) -> tuple[Estimate, Peak | None]:
    """The excess or the Hausdorff distance, and where it is attained. Areas need the Euclidean `norm`."""
    single("a", a)
    single("b", b)
    tol = checks.tolerance(tol)
    scale = axis_scales(scale)
    ways = 1 if directed else 2
    sets = [pieces_of(a), pieces_of(b)]
    if any(_escapes(near, far) for near, far in list(permutations(sets))[:ways]):
        return Estimate(np.inf, 0, METHOD), None
    if a.is_empty:
        return Estimate(0, 0, METHOD), None

    scene, frame = whole_scene(sets, scale)
    bracket = Bracket(np.array([np.inf]), np.array([frame.tolerance(tol)]), scene.rounding)
    pairs = list(permutations(scene.figures, 2))[:ways]
    run([SegmentSearch(near, far, bracket, norm) for near, far in pairs])
    for near, far in pairs:
        AreaSearch(near, far, bracket).run()
    distance = frame.estimate(bracket.lower[0], bracket.upper[0] - bracket.lower[0], METHOD)
    return distance, Peak(bracket.best_point, scene.figures, frame)


def _escapes(near: Pieces, far: Pieces) -> bool:
    """Whether the excess of `near` over `far` is infinite."""
    return not _directions(near) <= _directions(far)


def _directions(pieces: Pieces) -> set[tuple[int, int]]:
    """The signs (price, time) of the directions in which a set holds a ray, and (0, 0) if it has a point."""
    found = {(0, 0)} if pieces.boxes.size or pieces.figure.segments.size else set()
    is_open = np.isinf(pieces.boxes)
    for down, back, up, onward in is_open[:, is_open.any(axis=0)].T.tolist():
        found |= {(price, time) for price in (-down, 0, +up) for time in (-back, 0, +onward)}
    return found


def _nearest_point(figure: Figure, point: Array) -> Array:
    """The point of `figure` that is nearest to `point`."""
    distances, indices = figure.nearest(point[:, None])
    if distances[0] == 0:
        return point
    return point - np.array(offsets(point, figure.segments[:, indices[0]]))
