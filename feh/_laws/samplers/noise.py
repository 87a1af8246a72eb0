"""The Brownian motions that drive one path."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from rcs._support.checks import Array

_GROWTH = 2.0  # in a continuation, the logarithm of x grows by this much in every `steps` steps
_STRETCHES = 8  # into which those steps are divided, so that few are drawn in vain

# Under fast reversion a Heston path ends just past the end of its limit. So a continuation starts with this
# many steps, which grow from next to nothing to the usual length.
_SHORT_STEPS = 32
_SHORTEST_STEP = 1e-14
_LEAST_READING = 1e-30  # a noise that ends before this reading is continued in steps as if it ended here


class Noise(NamedTuple):
    """Independent Brownian motions, one in each row of `w`. They are linear between the readings `x`."""

    x: Array
    w: Array

    @classmethod
    def joined(cls, stretches: Sequence["Noise"]) -> "Noise":
        """One noise from several, each of which starts at the last knot of the one before."""
        first, *others = stretches
        if not others:
            return first
        x = np.concatenate([first.x, *(other.x[1:] for other in others)])
        return cls(x, np.hstack([first.w, *(other.w[:, 1:] for other in others)]))

    def at(self, x: Array) -> "Noise":
        """The same motions, at other readings."""
        return Noise(x, np.array([np.interp(x, self.x, row) for row in self.w]))

    def after(self, start: float) -> "Noise":
        """The motions from the reading `start` on, moved to begin at the origin."""
        rest = self.at(np.append(start, self.x[self.x > start]))
        return Noise(rest.x - start, rest.w - rest.w[:, :1])

    def cut(self, step: int, share: float) -> "Noise":
        """The motions up to this `share` of the way from the knot `step` to the next."""
        x = self.x[: step + 2].copy()
        w = self.w[:, : step + 2].copy()
        x[-1] = max(x[-1] - (1 - share) * (x[-1] - x[-2]), np.nextafter(x[-2], np.inf))
        w[:, -1] -= (1 - share) * (w[:, -1] - w[:, -2])
        return Noise(x, w)

    def continuation(self, steps: int, rng: Generator) -> Iterator["Noise"]:
        """Yield this noise, and then fresh stretches without end, whose steps grow in proportion to x."""
        stretch = self
        growth = np.append(0, np.geomspace(_SHORTEST_STEP, _GROWTH / steps, _SHORT_STEPS))
        while True:
            yield stretch
            x = stretch.x[-1] + max(stretch.x[-1], _LEAST_READING) * np.expm1(growth)
            changes = np.sqrt(np.diff(x, prepend=x[0])) * rng.standard_normal((len(self.w), len(x)))
            stretch = Noise(x, stretch.w[:, -1:] + np.cumsum(changes, axis=1))
            growth = _GROWTH / steps * np.arange(steps // _STRETCHES + 2)

    def continued(self, is_enough: Callable[["Noise"], bool], steps: int, rng: Generator) -> "Noise":
        """This noise with its `continuation`, up to the first stretch that `is_enough`."""
        stretches = []
        for stretch in self.continuation(steps, rng):
            stretches.append(stretch)
            if is_enough(stretch):
                break
        return Noise.joined(stretches)


def without_ties(x: Array) -> Array:
    """Readings that start at 0 and never fall, with each tie moved up to the next float."""
    if (x[:-1] < x[1:]).all():
        return x
    knots = np.arange(len(x))
    ranks = np.abs(x).view(np.int64)  # consecutive floats have consecutive ranks
    return (np.maximum.accumulate(ranks - knots) + knots).view(float)
