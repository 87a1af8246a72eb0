"""The search for an inequality that given capacities break.

The pattern of a closed set says which of the test sets it hits. That of one point is a signature, and the
possible patterns are the unions of signatures. Capacities are admissible just when they are a mixture of
patterns. Otherwise a hyperplane separates them from all the patterns: it is a portfolio of bets on the test
sets that loses on no pattern, and has a negative price.
"""

from typing import NamedTuple

import numpy as np
from scipy import optimize, sparse

from rcs._geometry.predicates import Mask
from rcs._support.checks import Array

_NEGLIGIBLE = 1e-9  # in the solution of a linear programme
_DIGITS = 9  # of a weight that are kept, the rest being _NEGLIGIBLE
_PRECISE = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}  # HiGHS's tightest
_MAX_ROUNDS = 500  # of cutting planes, after which the search gives up


class Quotes(NamedTuple):
    """The capacity of each test set, and how far it may be off."""

    values: Array
    slack: Array


class Inequality(NamedTuple):
    """The claim that cash + weights @ pattern ≥ 0 for every pattern."""

    weights: Array
    cash: float

    def payoffs(self, patterns: Mask) -> Array:
        return self.cash + patterns @ self.weights

    def highest_price(self, quotes: Quotes) -> float:
        return float(self.cash + self.weights @ quotes.values + np.abs(self.weights) @ quotes.slack)


def simple_breaches(signatures: Mask, quotes: Quotes) -> list[Inequality]:
    """Capacities outside [0, 1], a positive one for the empty set, and those above that of a superset."""
    one_of = np.eye(len(quotes.values))
    least = quotes.values - quotes.slack
    most = quotes.values + quotes.slack
    has_points = signatures.sum(axis=0) > 0
    found = [Inequality(one_of[i], 0.0) for i in np.flatnonzero(most < 0)]
    found += [Inequality(-one_of[i], float(has_points[i])) for i in np.flatnonzero(least > has_points)]
    is_subset = ~(signatures.T @ ~signatures) & has_points[:, None]  # no point is in the first only
    for inner, outer in np.argwhere(is_subset & (least[:, None] > most)):
        found.append(Inequality(one_of[outer] - one_of[inner], 0.0))
    return found


def separating_breaches(signatures: Mask, quotes: Quotes) -> list[Inequality]:
    """Broken inequalities on disjoint groups of the sets, until the capacities of the rest are admissible."""
    found = []
    left = np.ones(len(quotes.values), bool)
    while left.any():
        breach = _separate(signatures[:, left], Quotes(quotes.values[left], quotes.slack[left]))
        if breach is None:
            break
        weights = np.zeros(len(left))
        weights[left] = breach.weights
        found.append(Inequality(weights, breach.cash))
        left &= weights == 0
    return found


def _separate(signatures: Mask, quotes: Quotes) -> Inequality | None:
    """The inequality that is broken most, by cutting planes: add patterns that refute each candidate."""
    signatures = np.unique(signatures, axis=0)
    # Begin with the largest pattern within each level set of the capacities. For a ladder these suffice.
    levels = np.append(np.unique(quotes.values), np.inf)
    patterns = _largest_within(signatures, quotes.values >= levels[:, None])
    for _ in range(_MAX_ROUNDS):
        candidate = _cheapest_portfolio(patterns, quotes)
        if candidate.highest_price(quotes) >= -_NEGLIGIBLE * quotes.slack.min():
            return None
        refuting = _refuting_patterns(signatures, patterns, candidate)
        if not len(refuting):
            breach = _in_round_numbers(signatures, candidate)
            return breach if breach.highest_price(quotes) < 0 else None
        patterns = np.unique(np.vstack([patterns, refuting]), axis=0)
    raise ValueError(f"sets overlap in too many ways to decide in {_MAX_ROUNDS:,} rounds: check fewer")


def _refuting_patterns(signatures: Mask, known: Mask, candidate: Inequality) -> Mask:
    """Some patterns on which the portfolio loses, if there are any. The exact search is the last resort."""
    closest = known[np.argsort(known @ candidate.weights)[: 2 * len(candidate.weights)]]
    tried = _worsen(signatures, closest, candidate.weights)
    if candidate.payoffs(tried).min() >= -_NEGLIGIBLE:
        tried = _worst_pattern(signatures, candidate.weights)[None]
    return tried[candidate.payoffs(tried) < -_NEGLIGIBLE]


def _in_round_numbers(signatures: Mask, inequality: Inequality) -> Inequality:
    """The same inequality with a smallest weight of 1, and just enough cash to hold after rounding."""
    smallest = np.abs(inequality.weights[inequality.weights != 0]).min()
    weights = np.round(inequality.weights / smallest, _DIGITS)
    return Inequality(weights, 0.0 - float(weights @ _worst_pattern(signatures, weights)))


def _largest_within(signatures: Mask, allowed: Mask) -> Mask:
    """The largest pattern that hits none but the `allowed` sets, for each row of these."""
    counts = signatures.astype(np.float32)  # products of floats are far quicker than of booleans
    is_usable = ~allowed @ counts.T == 0
    return is_usable @ counts > 0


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


def _cheapest_portfolio(patterns: Mask, quotes: Quotes) -> Inequality:
    """Of the portfolios with Σ|weights| ≤ 1 that lose on none of the `patterns`, the one that costs least."""
    # The unknowns are the amount bought of each bet, the amount sold of each, and the cash.
    count = len(quotes.values)
    payoffs = patterns.astype(float)
    losses = np.hstack([-payoffs, payoffs, -np.ones((len(patterns), 1))])
    total_size = np.append(np.ones(2 * count), 0)
    solution = optimize.linprog(
        np.concatenate([quotes.values + quotes.slack, quotes.slack - quotes.values, [1]]),
        A_ub=np.vstack([losses, total_size]),
        b_ub=np.append(np.zeros(len(patterns)), 1),
        options=_PRECISE,
    ).x
    weights = solution[:count] - solution[count:-1]
    return Inequality(np.where(np.abs(weights) > _NEGLIGIBLE, weights, 0), solution[-1])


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
    is_taken = solution[kind_of.ravel()] > 0.5
    return signatures[is_taken].any(axis=0)
