"""Hit-and-miss families of closed sets, and the neighbourhoods of the Fell topology."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import final

import numpy as np

from rcs._sets.arguments import listed, single
from rcs._sets.base import ClosedSet, OpenSet, extent_of
from rcs._sets.open import Interior

TestSet = ClosedSet | OpenSet


@final
@dataclass(frozen=True, init=False)
class Family:
    """The closed sets that hit every test set in `hits` and miss every one in `misses`.

    `closed in family` tests membership, and `&` intersects families.

    Parameters
    ----------
    hits, misses : a test set, or an iterable of them
        A test set is a single closed set, or the `Interior` of one.

    Examples
    --------
    >>> import rcs
    >>> family = Family(hits=rcs.Rectangle(price=(2, 3))) & Family(misses=rcs.Points(0, 0))
    >>> rcs.Graph([1, 2], [0, 1]) in family, rcs.Graph([0, 2], [0, 1]) in family, rcs.EMPTY in family
    (True, False, False)
    """

    hits: tuple[TestSet, ...]
    misses: tuple[TestSet, ...]

    def __init__(
        self, *, hits: TestSet | Iterable[TestSet] = (), misses: TestSet | Iterable[TestSet] = ()
    ) -> None:
        for name, given in ("hits", hits), ("misses", misses):
            tests = listed(name, given, TestSet, "a closed set or an Interior")
            for test in tests:
                single(name, closure(test))
            object.__setattr__(self, name, tests)

    def __contains__(self, closed: ClosedSet) -> bool:
        single("a member of a family", closed)
        return all(map(closed.hits, self.hits)) and not any(map(closed.hits, self.misses))

    def __and__(self, other: "Family") -> "Family":
        if not isinstance(other, Family):
            return NotImplemented
        return Family(hits=self.hits + other.hits, misses=self.misses + other.misses)


def fell_neighbourhood(
    *, hits: Interior | Iterable[Interior] = (), misses: ClosedSet | Iterable[ClosedSet] = ()
) -> Family:
    """A basic open set of the Fell topology: the sets that hit some open sets and miss some compact ones.

    A sequence converges to a closed set just when it ends up in every such family that holds the set.

    Parameters
    ----------
    hits : Interior, or an iterable of them
    misses : bounded ClosedSet, or an iterable of them

    Returns
    -------
    Family

    Examples
    --------
    >>> import rcs
    >>> near = fell_neighbourhood(hits=rcs.Interior(rcs.Rectangle((0, 2), (0, 2))), misses=rcs.Points(1, 1))
    >>> rcs.Points(1, 0.5) in near, rcs.Points(1, 0) in near
    (True, False)
    """
    compacts = listed("misses", misses, ClosedSet, "a compact set")
    opens = listed("hits", hits, OpenSet, "an open set, such as rcs.Interior(rectangle)")
    family = Family(hits=opens, misses=compacts)
    for compact in compacts:
        if not compact.is_empty and not np.isfinite(extent_of(compact)).all():
            raise ValueError(f"misses must be compact, got the unbounded {compact!r}")
    return family


def closure(test: TestSet) -> ClosedSet:
    """A closed set that holds the test set."""
    return test.closed if isinstance(test, OpenSet) else test


def last_time(tests: Iterable[TestSet]) -> float:
    """The time up to which a set must be known, to tell which of the test sets it hits."""
    ends = [extent_of(part)[3] for test in tests for part in closure(test).parts]
    return max((float(np.max(end, initial=-np.inf)) for end in ends), default=-np.inf)
