"""Whether any random closed set has given capacities: Choquet's conditions as a test for arbitrage."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import final

import numpy as np
from numpy.typing import ArrayLike

from rcs._random.patterns import Inequality, Quotes, separating_breaches, simple_breaches
from rcs._random.signatures import find_signatures
from rcs._sets.arguments import listed, single
from rcs._sets.base import ClosedSet
from rcs._sets.unions import unbatch
from rcs._support import checks
from rcs._support.estimate import Estimate, errors_of

MAX_TEST_SETS = 200  # the search for a violation is exponential at worst

_FAR_OUT = 1e6  # a number beyond this is not a capacity that is somewhat off, but a mistake


@final
@dataclass(frozen=True, repr=False)
class Violation:
    """An inequality that every capacity functional T obeys, and that the given numbers break.

    It is cash + Σ weights[i]·T(sets[i]) ≥ 0. As a portfolio of cash and of digital options that pay on a
    hit, the left side never pays less than 0 and has a negative price, so it is an arbitrage.

    Attributes
    ----------
    indices : tuple of int
        The places of `sets` among the test sets that were given.
    sets, names, weights : tuple
        The test sets that take part, their names, and the amount held of each.
    cash : float
        The constant term.
    shortfall : float
        How far below 0 the left side is.
    """

    indices: tuple[int, ...]
    sets: tuple[ClosedSet, ...]
    names: tuple[str, ...]
    weights: tuple[float, ...]
    cash: float
    shortfall: float

    def __str__(self) -> str:
        return f"{self._side(-1)} ≤ {self._side(1)} fails by {self.shortfall:.6g}"

    def _side(self, sign: int) -> str:
        """The terms of one sign, as a sum."""
        terms = []
        for weight, name in zip(self.weights, self.names, strict=True):
            if sign * weight > 0:
                terms.append(f"T({name})" if abs(weight) == 1 else f"{abs(weight):.6g} T({name})")
        if sign * self.cash > 0:
            terms.append(f"{abs(self.cash):.6g}")
        return " + ".join(terms) or "0"

    def __repr__(self) -> str:
        return f"<Violation: {self}>"


def check_capacities(
    sets: ClosedSet | Iterable[ClosedSet],
    capacities: Estimate | ArrayLike,
    *,
    names: Sequence[str] | None = None,
    tol: float = 1e-9,
) -> list[Violation]:
    """Check whether any random closed set has the given capacities, by Choquet's theorem.

    Parameters
    ----------
    sets : list of ClosedSet, or a batch of rectangles
        Up to 200 test sets.
    capacities : array or Estimate
        The probability of hitting each. An `Estimate` may be off by its error.
    names : list of str, optional
        What to call the sets in the result.
    tol : float
        How far each capacity may be off, besides its error.

    Returns
    -------
    list of Violation
        Worst first, and empty if some random set has these capacities. Every breach of range or of
        monotonicity is listed. If there is none, the list holds breaches of complete alternation, and of
        whatever that implies for unions whose capacity is not given.

    Examples
    --------
    >>> import rcs
    >>> a, b = rcs.Points(0, 0), rcs.Points(1, 0)
    >>> check_capacities([a, b, a | b], [0.2, 0.3, 0.6], names=["a", "b", "a|b"])
    [<Violation: T(a|b) ≤ T(a) + T(b) fails by 0.1>]
    >>> check_capacities([a, b, a | b, rcs.EMPTY], [0.2, 0.3, 0.4, 0])
    []
    """
    if not isinstance(sets, ClosedSet):
        sets = listed("sets", sets, ClosedSet, "a closed set")
    tests = _test_sets(sets)
    quotes = _quotes(capacities, sets.shape if isinstance(sets, ClosedSet) else (len(tests),), tol)
    labels = tuple(map(repr, tests)) if names is None else listed("names", names, str, "text")
    if len(labels) != len(tests):
        raise ValueError(f"names must have one entry for each of the {len(tests)} sets, got {len(labels)}")
    if not tests:
        return []

    def violation(broken: Inequality) -> Violation:
        held = np.flatnonzero(broken.weights).tolist()
        return Violation(
            indices=tuple(held),
            sets=tuple(tests[i] for i in held),
            names=tuple(labels[i] for i in held),
            weights=tuple(broken.weights[held].tolist()),
            cash=broken.cash,
            shortfall=-float(broken.cash + broken.weights @ quotes.values),
        )

    signatures = find_signatures(tests)
    breaches = simple_breaches(signatures, quotes) or separating_breaches(signatures, quotes)
    return sorted(map(violation, breaches), key=lambda each: -each.shortfall)


def _test_sets(sets: ClosedSet | tuple[ClosedSet, ...]) -> tuple[ClosedSet, ...]:
    """The single sets of a batch or a list."""
    count = int(np.prod(sets.shape)) if isinstance(sets, ClosedSet) else len(sets)
    checks.count("the number of sets", count, 0, MAX_TEST_SETS)
    if isinstance(sets, ClosedSet):
        return tuple(unbatch(sets))
    for each in sets:
        single("each of sets", each)
    return sets


def _quotes(capacities: Estimate | ArrayLike, shape: tuple[int, ...], tol: float) -> Quotes:
    values = checks.reals("capacities", capacities, -_FAR_OUT, _FAR_OUT)
    if values.shape != shape:
        raise ValueError(f"capacities must have the shape {shape} of sets, got shape {values.shape}")
    slack = errors_of(capacities).ravel() + checks.tolerance(tol)
    return Quotes(values.ravel(), np.minimum(slack, 2 * _FAR_OUT))
