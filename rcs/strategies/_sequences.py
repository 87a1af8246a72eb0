"""A strategy for uniformly convergent sequences of curves, which are the premise of Lemma C.1."""

from dataclasses import dataclass
from typing import final

import numpy as np
from hypothesis import strategies as st

from rcs._sets import Rectangle, Representation
from rcs._sets.arguments import MAX_COORDINATE
from rcs._support import checks
from rcs.strategies._paths import representations
from rcs.strategies._vertices import LATTICE, WINDOW

_MAX_TEETH = 64  # of the ripple on a term of a sequence, so that late terms stay cheap to measure
_LAST_TERM = 2**53  # the whole numbers up to this one are floats


@final
@dataclass(frozen=True)
class ConvergentSequence:
    """Representations that tend uniformly to `limit`. Calling it with n = 1, 2, … gives the n-th.

    That is the curve 1/n of the way from `limit` to `start`, which has the same knots, with a zigzag of
    height `ripple`/n on its price. So flat time may be a limit of steep time, and length need not converge.

    Parameters
    ----------
    limit, start : Representation
        Curves with the same knots.
    ripple : float
        The height of the zigzag on the first term.
    """

    limit: Representation
    start: Representation
    ripple: float = 0.0

    def __post_init__(self) -> None:
        for name in "limit", "start":
            checks.instance(name, getattr(self, name), Representation, "a Representation")
        if not np.array_equal(self.limit.x, self.start.x):
            raise ValueError(f"start must have the knots of limit, {self.limit.x}, got {self.start.x}")
        object.__setattr__(self, "ripple", checks.real("ripple", self.ripple, 0, MAX_COORDINATE))

    def __call__(self, n: int) -> Representation:
        """The term of the sequence whose number is `n`, counting from 1."""
        n = checks.count("n", n, 1, _LAST_TERM)
        first, last = self.limit.x[[0, -1]]
        teeth = np.linspace(first, last, 2 * min(n, _MAX_TEETH) + 1)
        x = np.union1d(self.limit.x, teeth) if self.ripple else self.limit.x
        price, time = (self.limit(x) * (1 - 1 / n) + self.start(x) / n).T
        zigzag = np.interp(x, teeth, np.arange(len(teeth)) % 2)
        return Representation(price + self.ripple / n * zigzag, np.maximum.accumulate(time), x)

    def bound(self, n: int) -> float:
        """An upper bound, but for rounding, on the uniform distance from the term `n` to the limit."""
        return (self.limit.uniform_distance(self.start) + self.ripple) / checks.count("n", n, 1, _LAST_TERM)


def convergent_sequences(
    *, window: Rectangle = WINDOW, min_size: int = 1, max_size: int = 8, radius: float | None = None
) -> st.SearchStrategy[ConvergentSequence]:
    """Uniformly convergent sequences, whose terms and limit are all such as `representations` draws.

    Parameters
    ----------
    window, min_size, max_size, radius
        As for `representations`.
    """
    limits = representations(window=window, min_size=min_size, max_size=max_size, radius=radius)
    ripples = st.sampled_from([0, (window.price[1] - window.price[0]) / LATTICE])

    @st.composite
    def sequences(draw: st.DrawFn) -> ConvergentSequence:
        limit = draw(limits)
        size = len(limit.x) - (radius is not None)
        start = draw(representations(window=window, min_size=size, max_size=size, radius=radius))
        return ConvergentSequence(limit, Representation(start.price, start.time, limit.x), draw(ripples))

    return sequences()
