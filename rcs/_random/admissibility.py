"""Whether any random closed set has given capacities: Choquet's conditions as a test for arbitrage."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, final

import numpy as np

from rcs._random.patterns import find_signatures, separating_breaches, simple_breaches
from rcs._sets.closed import ClosedSet, single, unbatch
from rcs._sets.families import listed
from rcs._support import checks
from rcs._support.checks import Array
from rcs._support.estimate import Estimate

MAX_TEST_SETS = 200

_FAR_OUT = 1e6  # a number beyond this is not a capacity that is somewhat off, but a mistake


@final
@dataclass(frozen=True, repr=False)
class Violation:
    """Every random closed set has cash + Σ weights[i]·capacity(sets[i]) ≥ 0, but here it is -`shortfall`.

    `indices` are the places of the `sets` among those given. As a portfolio of cash and of digital
    options that pay on a hit, this never pays less than 0 and has a negative price.
    """

    indices: tuple[int, ...]
    sets: tuple[ClosedSet, ...]
    names: tuple[str, ...]
    weights: tuple[float, ...]
    cash: float
    shortfall: float

    def __str__(self) -> str:
        def side(sign: int) -> str:
            held = [
                (sign * w, name) for w, name in zip(self.weights, self.names, strict=True) if sign * w > 0
            ]
            terms = [f"T({name})" if weight == 1 else f"{weight:.6g} T({name})" for weight, name in held]
            return " + ".join(terms + [f"{sign * self.cash:.6g}"] * (sign * self.cash > 0)) or "0"

        return f"{side(-1)} ≤ {side(1)} fails by {self.shortfall:.6g}"

    def __repr__(self) -> str:
        return f"<Violation: {self}>"


def check_capacities(
    sets: ClosedSet | Iterable[ClosedSet],
    capacities: Any,
    *,
    names: Sequence[str] | None = None,
    tol: float = 1e-9,
) -> list[Violation]:
    """The violations of Choquet's conditions by the `capacities` of `sets`: none if a random set has them.

    `sets` is a list or a batch. Each capacity may be off by `tol`, plus its error if it is an `Estimate`.
    Every breach of range or monotonicity is listed, worst first. If there is none, the list holds breaches
    of complete alternation, and of whatever it implies for unions whose capacity is not given.

    >>> import rcs
    >>> a, b = rcs.Points(0, 0), rcs.Points(1, 0)
    >>> check_capacities([a, b, a | b], [0.2, 0.3, 0.6], names=["a", "b", "a|b"])
    [<Violation: T(a|b) ≤ T(a) + T(b) fails by 0.1>]
    >>> check_capacities([a, b, a | b, rcs.EMPTY], [0.2, 0.3, 0.4, 0])
    []
    """
    tests, values, slack, labels = _checked(sets, capacities, names, tol)
    if not tests:
        return []
    signatures = find_signatures(tests)
    found = simple_breaches(signatures, values, slack) or separating_breaches(signatures, values, slack)
    violations = []
    for weights, cash in found:
        held = np.flatnonzero(weights).tolist()
        chosen, named = tuple(tests[i] for i in held), tuple(labels[i] for i in held)
        shortfall = -float(cash + weights @ values)
        violations.append(
            Violation(tuple(held), chosen, named, tuple(weights[held].tolist()), cash, shortfall)
        )
    return sorted(violations, key=lambda violation: -violation.shortfall)


def _checked(
    sets: Any, capacities: Any, names: Any, tol: float
) -> tuple[list[ClosedSet], Array, Array, list[str]]:
    """The test sets, their capacities, how far each may be off, and their names, as flat lists."""
    given = listed("sets", sets, ClosedSet, "a closed set")
    if isinstance(sets, ClosedSet):
        shape = sets.shape
    else:
        shape = (len(given),)
        for each in given:
            single("each of sets", each)
    checks.count("the number of sets", int(np.prod(shape)), 0, MAX_TEST_SETS)
    tests = [member for each in given for member in unbatch(each)]

    values = checks.reals("capacities", capacities, -_FAR_OUT, _FAR_OUT)
    if values.shape != shape:
        raise ValueError(f"capacities must have the shape {shape} of sets, got shape {values.shape}")
    each_given = capacities if isinstance(capacities, list | tuple) else [capacities]
    errors = [each.error if isinstance(each, Estimate) else np.zeros(np.shape(each)) for each in each_given]
    slack = np.minimum(np.ravel(errors) + checks.tolerance(tol), 2 * _FAR_OUT)

    labels = [repr(test) for test in tests] if names is None else list(listed("names", names, str, "text"))
    if len(labels) != len(tests):
        raise ValueError(f"names must have one entry for each of the {len(tests)} sets, got {len(labels)}")
    return tests, values.ravel(), slack, labels
