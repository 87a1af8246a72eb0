"""The distances that heed the order in which points are visited: Fréchet's, and Skorokhod's J1, M1 and M2."""

from typing import TypeAlias

import numpy as np
import shapely
from numpy.typing import ArrayLike

from rcs._distances.frames import axis_scales
from rcs._distances.hausdorff_metric import farthest
from rcs._distances.norms import EUCLIDEAN, MAXIMUM
from rcs._distances.tracing import least_radius
from rcs._geometry.figure import chain
from rcs._sets import Cadlag, Graph, Representation
from rcs._sets.graphs import Closure
from rcs._support import checks
from rcs._support.checks import Array
from rcs._support.estimate import Estimate, warn_if_short

TOPOLOGIES = "J1", "M1", "M2"
MAX_TRACED_VERTICES = 10**6  # one sweep along two such curves takes about a minute, however near they are

Line: TypeAlias = Graph | Representation | shapely.LineString
Path: TypeAlias = Cadlag | Closure | Graph | Representation


def frechet(a: Line, b: Line, tol: float = 1e-6, *, scale: ArrayLike = (1, 1)) -> Estimate:
    """The Fréchet distance: the least Euclidean distance within which two curves can be traced together.

    Each curve is traced from its first vertex to its last, at any speed, and never backwards.

    Parameters
    ----------
    a, b : Graph, Representation or shapely.LineString
        Polylines of at most a million vertices. Along a Shapely line, x is price, and time may go back.
    tol : float
        The largest error wanted. For curves less than one unit across, it is relative to their size.
    scale : (price, time)
        The lengths that count as one unit on each axis.

    Returns
    -------
    Estimate
        A lower bound on the distance, with a proved error.

    Examples
    --------
    These two graphs are the same set, but the second goes back from 3 to 1 on its way.

    >>> import rcs
    >>> round(frechet(rcs.Graph([0, 4], 0), rcs.Graph([0, 3, 1, 4], 0)).value, 5)
    1.0
    """
    first = _line_vertices("a", a)
    second = _line_vertices("b", b)
    tol = checks.tolerance(tol)
    pinned = _end_pairs(first, second)
    distance = least_radius(chain(first), chain(second), pinned, EUCLIDEAN, tol, axis_scales(scale))
    return warn_if_short(distance, tol)


def skorokhod(
    x: Path, y: Path, topology: str = "M1", tol: float = 1e-6, *, scale: ArrayLike = (1, 1)
) -> Estimate:
    """Skorokhod's J1, M1 or M2 distance between two paths, in the norm max(|Δprice|, |Δtime|).

    J1 is the infimum of max(sup |x(λ(t)) - y(t)|, sup |λ(t) - t|) over the continuous, strictly increasing
    maps λ of y's times onto x's. M1 is the Fréchet distance between the completed graphs, and M2 is their
    Hausdorff distance. So M2 ≤ M1 ≤ J1. On graphs with excursions, M1 and M2 are the distances of the spaces
    F and E of Whitt (2002, chapter 15).

    Parameters
    ----------
    x, y : Cadlag, or for M1 and M2 also Graph or Representation
        For J1 and M1, each has at most a million vertices. If a path jumps at its first time, then the
        value before the jump counts, as it does in the completed graph. The `closure` of a path with jumps
        stands for that path.
    topology : {"J1", "M1", "M2"}
        Which of the three distances to take.
    tol, scale
        As for `frechet`.

    Returns
    -------
    Estimate
        A lower bound on the distance, with a proved error.

    Examples
    --------
    Two half steps are close to one whole step for M1 and M2, but not for J1.

    >>> import rcs
    >>> whole = rcs.Cadlag.steps([0, 1, 1], [0, 1, 2])
    >>> halves = rcs.Cadlag.steps([0, 0.5, 1, 1], [0, 0.9, 1, 2])
    >>> [round(skorokhod(whole, halves, topology).value, 5) for topology in ("J1", "M1", "M2")]
    [0.5, 0.1, 0.1]
    """
    topology = checks.choice("topology", topology, TOPOLOGIES)
    x = _completed_graph("x", x, topology)
    y = _completed_graph("y", y, topology)
    tol = checks.tolerance(tol)
    if topology == "M2":
        distance, _ = farthest(x, y, directed=False, tol=tol, scale=scale, norm=MAXIMUM)
    else:
        first = _line_vertices("x", x)
        second = _line_vertices("y", y)
        traced = _between_jumps if topology == "J1" else chain
        pinned = _end_pairs(first, second)
        distance = least_radius(traced(first), traced(second), pinned, MAXIMUM, tol, axis_scales(scale))
    return warn_if_short(distance, tol)


def _line_vertices(name: str, line: Line) -> Array:
    """Return the prices and the times of a polyline, as two rows."""
    checks.instance(name, line, Line, "a Graph, a Representation or a Shapely LineString")
    if isinstance(line, Graph | Representation):
        vertices = np.array([line.price, line.time])
    else:
        vertices = checks.reals(name, shapely.get_coordinates(line)).T
    checks.count(f"the number of vertices of {name}", vertices.shape[1], 1, MAX_TRACED_VERTICES)
    return vertices


def _completed_graph(name: str, path: Path, topology: str) -> Graph:
    """Return the graph of `path`, with any jumps filled in, if `topology` is defined for it."""
    if isinstance(path, Closure):
        path = Cadlag(path.price, path.time)
    if topology == "J1":
        checks.instance(name, path, Cadlag, "a Cadlag for J1, which knows no excursions")
    checks.instance(name, path, Path, "a Cadlag, a Graph or a Representation")
    if isinstance(path, Cadlag):
        return path.completed_graph
    return path.graph if isinstance(path, Representation) else path


def _between_jumps(vertices: Array) -> Array:
    """The segments of a completed graph along which time passes, or its last point if there are none."""
    segments = chain(vertices)
    passes = segments[1] < segments[3]
    return segments[:, passes] if passes.any() else chain(vertices[:, -1:])


def _end_pairs(a: Array, b: Array) -> Array:
    """The segment that joins the first vertices of two curves, and the one that joins their last."""
    return np.vstack([a[:, [0, -1]], b[:, [0, -1]]])
