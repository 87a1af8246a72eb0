"""Which test sets a closed set can hit together, and inequalities that therefore bind their capacities.

A realisation shows in the test sets only by its pattern: which of them it hits. The pattern of one point
is a signature, and the possible patterns are the unions of signatures. Capacities are admissible just
when they are a mixture of patterns. Otherwise a hyperplane separates them from all the patterns.
"""

from collections.abc import Sequence

import numpy as np
import shapely
from scipy import optimize, sparse

from rcs._geometry.figure import Figure
from rcs._geometry.predicates import Mask, share_between
from rcs._sets.closed import ClosedSet, window_around
from rcs._support import checks
from rcs._support.checks import Array

Inequality = tuple[Array, float]  # weights and cash, with cash + weights @ pattern ≥ 0 for every pattern

_TOUCHING = 1e-12  # a point this close to a test set is in it, relative to the extent of all the sets
_STUB = 1e-9 * np.array([0, 0, np.e, np.pi])
_NEGLIGIBLE = 1e-9  # in the solutions of linear programmes
_PRECISE = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}
_MAX_ROUNDS = 500

MAX_SEGMENTS = 10_000  # in all the test sets together


def find_signatures(tests: Sequence[ClosedSet]) -> Mask:
    """The different patterns of single points, as rows: one point of each piece that the sets cut out."""
    window = window_around(*tests)
    low, high = (np.tile(corner, 2)[:, None] for corner in window._boxes.reshape(2, 2))
    figures = []
    for test in tests:
        figure = test.restrict(window)._figure
        figures.append(Figure(*(share_between(low, high, each) for each in (figure.lines, figure.edges))))
    segments = np.hstack([figure.segments for figure in figures])
    checks.count("the number of segments and points in sets", segments.shape[1], 0, MAX_SEGMENTS)
    points = _representatives(segments)
    held = np.zeros((points.shape[1], len(tests)), bool)
    for i, figure in enumerate(figures):
        if figure.segments.size:
            held[:, i] = figure.nearest(points)[0] <= _TOUCHING
    return np.unique(held[held.any(axis=1)], axis=0)


def _representatives(segments: Array) -> Array:
    """A point of every vertex, edge and face of the arrangement of the segments."""
    # A lone point gets a stub, so that the face around it is represented by some other point.
    lone = (segments[:2] == segments[2:]).all(axis=0)
    long = segments + _STUB[:, None] * lone
    edges = shapely.get_parts(shapely.union_all(shapely.linestrings(long.T.reshape(-1, 2, 2))))
    faces = shapely.get_parts(shapely.polygonize(edges))
    # Not the middle of an edge, where a lone point of another set is likely to sit.
    inner = [
        shapely.line_interpolate_point(edges, np.e / 7, normalized=True),
        shapely.point_on_surface(faces),
    ]
    return np.hstack([segments[:2], shapely.get_coordinates(np.concatenate([edges, *inner])).T])


def simple_breaches(signatures: Mask, values: Array, slack: Array) -> list[Inequality]:
    """Capacities outside [0, 1], a positive one for the empty set, and those above that of a superset."""
    unit, empty = np.eye(len(values)), signatures.sum(axis=0) == 0
    found = [(unit[i], 0.0) for i in np.flatnonzero(values < -slack)]
    found += [(-unit[i], float(not empty[i])) for i in np.flatnonzero(values > ~empty + slack)]
    subset = ~(signatures.T @ ~signatures) & ~empty[:, None]  # no point is in the one and not in the other
    larger = (values - slack)[:, None] > values + slack
    return found + [(unit[j] - unit[i], 0.0) for i, j in np.argwhere(subset & larger)]


def separating_breaches(signatures: Mask, values: Array, slack: Array) -> list[Inequality]:
    """Broken inequalities on disjoint groups of the sets, until the capacities of the rest are admissible."""
    found, left = [], np.ones(len(values), bool)
    while left.any() and (breach := _separate(signatures[:, left], values[left], slack[left])):
        weights = np.zeros(len(values))
        weights[left] = breach[0]
        found.append((weights, breach[1]))
        left &= weights == 0
    return found


def _separate(signatures: Mask, values: Array, slack: Array) -> Inequality | None:
    """The inequality that is broken most, by cutting planes: add patterns that refute each candidate."""
    signatures = np.unique(signatures, axis=0)
    # Begin with the largest pattern within each level set of the capacities. For a ladder these suffice.
    patterns = _largest_within(signatures, values >= np.append(np.unique(values), np.inf)[:, None])
    for _ in range(_MAX_ROUNDS):
        weights, cash = _cheapest_portfolio(patterns, values, slack)
        if cash + weights @ values + np.abs(weights) @ slack >= -_NEGLIGIBLE * slack.min():
            return None
        closest = patterns[np.argsort(patterns @ weights)[: 2 * len(values)]]
        candidates = _worsen(signatures, closest, weights)
        if cash + (candidates @ weights).min() >= -_NEGLIGIBLE:
            candidates = _worst_pattern(signatures, weights)[None]
        refuting = candidates[cash + candidates @ weights < -_NEGLIGIBLE]
        if not len(refuting):
            weights = np.round(weights / np.abs(weights[weights != 0]).min(), 9)
            cash = 0.0 - float(weights @ _worst_pattern(signatures, weights))
            return (weights, cash) if cash + weights @ values + np.abs(weights) @ slack < 0 else None
        patterns = np.unique(np.vstack([patterns, refuting]), axis=0)
    raise ValueError(f"sets overlap in too many ways to decide in {_MAX_ROUNDS:,} rounds: check fewer")


def _largest_within(signatures: Mask, allowed: Mask) -> Mask:
    """The largest pattern that hits none but the `allowed` sets, for each row of these."""
    counts = signatures.astype(np.float32)  # products of floats are far quicker than of booleans
    return (~allowed @ counts.T == 0) @ counts > 0


def _worsen(signatures: Mask, patterns: Mask, weights: Array) -> Mask:
    """Patterns near the given ones on which the portfolio pays less: a cheap search, which may miss some."""
    fewer = patterns.copy()
    fewer[np.arange(len(patterns)), np.argmax(patterns * weights, axis=1)] = False
    patterns = np.vstack([patterns, _largest_within(signatures, fewer)])
    while True:
        changes = (~patterns * weights) @ signatures.T  # from adding each signature to each pattern
        falling = changes.min(axis=1) < -_NEGLIGIBLE
        if not falling.any():
            return patterns
        patterns[falling] |= signatures[changes[falling].argmin(axis=1)]


def _cheapest_portfolio(patterns: Mask, values: Array, slack: Array) -> Inequality:
    """Of the portfolios with Σ|weights| ≤ 1 that lose on none of the `patterns`, the one that costs least."""
    count, payoffs = len(values), patterns.astype(float)
    losses = np.hstack([-payoffs, payoffs, -np.ones((len(patterns), 1))])  # bought, sold and cash
    solution = optimize.linprog(
        np.concatenate([values + slack, slack - values, [1]]),
        A_ub=np.vstack([losses, np.append(np.ones(2 * count), 0)]),
        b_ub=np.append(np.zeros(len(patterns)), 1),
        options=_PRECISE,
    ).x
    weights = solution[:count] - solution[count:-1]
    return np.where(np.abs(weights) > _NEGLIGIBLE, weights, 0), solution[-1]


def _worst_pattern(signatures: Mask, weights: Array) -> Mask:
    """The union of signatures on which the portfolio pays least, by an integer programme."""
    held = np.flatnonzero(weights)
    kinds, kind_of = np.unique(signatures[:, held], axis=0, return_inverse=True)
    # The unknowns say which kinds of point are taken, then which of the held sets are hit.
    taken, hit = np.nonzero(kinds & (weights[held] > 0))
    unknowns = sparse.eye_array(len(kinds) + len(held), format="csr")
    must_hit = unknowns[taken] - unknowns[len(kinds) + hit]
    may_hit = sparse.hstack([sparse.csr_array(-1.0 * kinds.T), sparse.eye_array(len(held))])
    solution = optimize.milp(
        np.append(np.zeros(len(kinds)), weights[held] / np.abs(weights[held]).min()),
        constraints=optimize.LinearConstraint(sparse.vstack([must_hit, may_hit]), ub=0),
        integrality=np.arange(unknowns.shape[0]) < len(kinds),
        bounds=(0, 1),
        options={"mip_rel_gap": 0},
    ).x
    return signatures[solution[kind_of.ravel()] > 0.5].any(axis=0)
