"""The probability of a hit-and-miss family, from capacities alone.

Let T be the capacity functional, M the union of the sets to miss, and S any subfamily of the sets to hit.
By inclusion and exclusion the probability is the sum over all S of (-1)^|S| (1 - T(M ∪ ⋃S)). That it is
never negative is Choquet's condition of complete alternation.
"""

from collections.abc import Callable, Sequence
from itertools import combinations

import numpy as np

from rcs._sets.families import Family, TestSet
from rcs._support import checks
from rcs._support.estimate import Estimate, stack

MAX_HITS = 6  # each set to hit doubles the number of capacities, and beyond 64 sampling is quicker

# The capacity of the union of some test sets, to a tolerance, or None if it cannot be computed.
Capacity = Callable[[tuple[TestSet, ...], float], Estimate | None]


def probabilities(families: Sequence[Family], capacity: Capacity, tol: float) -> Estimate | None:
    """The probability of each family, or None if a capacity that one of them needs is not known."""
    found = []
    for family in families:
        probability = _probability(family, capacity, tol)
        if probability is None:
            return None
        found.append(probability)
    joined = stack(found)
    return Estimate(np.clip(joined.value, 0, 1), joined.error, joined.method or "formula")


def _probability(family: Family, capacity: Capacity, tol: float) -> Estimate | float | None:
    hits = _distinct(family.hits)
    if len(hits) > MAX_HITS:
        return None
    tol_of_each = max(tol / 2 ** len(hits), checks.MIN_TOLERANCE)
    total: Estimate | float = 0.0
    for size in range(len(hits), -1, -1):  # the largest union is the likeliest to be refused, so it is first
        for chosen in combinations(hits, size):
            tests = _distinct(family.misses + chosen)
            chance = capacity(tests, tol_of_each) if tests else 0.0
            if chance is None:
                return None
            total = total + (-1) ** size * (1 - chance)
    return total


def _distinct(tests: tuple[TestSet, ...]) -> tuple[TestSet, ...]:
    return tuple(dict.fromkeys(tests))
