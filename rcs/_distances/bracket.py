"""What a branch-and-bound search knows of a function's supremum over each of several nested balls."""

import numpy as np

from rcs._distances.rounding import ROUNDING, dot
from rcs._geometry.predicates import Index, Mask
from rcs._support.checks import Array

METHOD = "branch and bound"


class Bracket:
    """Lower and upper bounds on the suprema over the balls of the given `radii` about the origin.

    Values above `cap` count as `cap`. A computed value v is right to `rounding` + ROUNDING × v, and the
    search leaves room for that within the `tolerances`. A larger ball must not have a smaller tolerance.
    Then a bound that is good enough for the smallest ball that a piece meets is good enough for the rest.
    """

    def __init__(self, radii: Array, tolerances: Array, rounding: float, cap: float = np.inf) -> None:
        self.radii = radii
        self.rounding = rounding
        self.cap = cap
        self.best_value = -np.inf
        self.best_point = np.zeros(2)
        # One more entry stands for whatever is outside every ball, and is never worth a search.
        self._tolerances = np.append(tolerances, np.inf)
        self._lower = np.zeros(len(radii) + 1)
        self._upper = np.zeros(len(radii) + 1)
        self._targets = self._highest_acceptable()

    @property
    def lower(self) -> Array:
        """The greatest value found in each ball."""
        return self._lower[:-1]

    @property
    def upper(self) -> Array:
        """Once every piece has been accepted, a bound on each supremum that allows for rounding."""
        found = np.maximum(np.maximum.accumulate(self._upper), self._lower)[:-1]
        return found + self.rounding + ROUNDING * found

    @property
    def is_whole_plane(self) -> bool:
        """Whether there is just one ball, of infinite radius, as for the Hausdorff distance."""
        return bool(self.radii[0] == np.inf)

    def ball(self, radius: Array) -> Index:
        """The index of the smallest ball that reaches out to each `radius`."""
        return self.radii.searchsorted(radius)

    def ball_of(self, points: Array) -> Index:
        """The index of the smallest ball that holds each point."""
        return self.ball(np.sqrt(dot(points, points)))

    def would_raise(self, values: Array, balls: Index) -> Mask:
        """Whether each value would improve the lower bound of its ball."""
        return (np.minimum(values, self.cap) > self._lower[balls]) & (balls < len(self.radii))

    def attain(self, values: Array, points: Array, balls: Index | None = None) -> None:
        """Note that the function takes the `values` at the `points`, which lie in the given `balls`."""
        if not values.size:
            return
        balls = self.ball_of(points) if balls is None else balls
        np.maximum.at(self._lower, balls.ravel(), np.minimum(values, self.cap).ravel())
        np.maximum.accumulate(self._lower, out=self._lower)
        self._targets = self._highest_acceptable()
        best = values.argmax()
        if values.flat[best] > self.best_value:
            self.best_value = values.flat[best]
            self.best_point = points.reshape(2, -1)[:, best].copy()

    def target(self, balls: Index) -> Array:
        """The highest upper bound that is good enough in each ball."""
        return self._targets[balls]

    def overshoot(self, bounds: Array, balls: Index) -> Array:
        """By how much each upper bound is too high to be accepted."""
        return np.minimum(bounds, self.cap) - self.target(balls)

    def accept(self, bounds: Array, balls: Index) -> None:
        """Note that the function is at most `bounds` on pieces that will not be looked at again."""
        np.maximum.at(self._upper, balls, np.minimum(bounds, self.cap))

    def settle(self, bounds: Array, balls: Index) -> Mask:
        """Accept the upper bounds that are good enough, and say which they are."""
        is_good = self.overshoot(bounds, balls) <= 0
        self.accept(bounds[is_good], balls[is_good])
        return is_good

    def _highest_acceptable(self) -> Array:
        """The lower bounds, plus what rounding leaves of the tolerances. No search resolves less than it."""
        rounding = self.rounding + ROUNDING * self._lower
        # The error counts the rounding once for each bound. The third is a margin.
        return self._lower + np.maximum(self._tolerances - 3 * rounding, rounding)
