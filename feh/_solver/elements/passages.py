"""What a stretch of time does to waves: it damps and moves them."""

from typing import NamedTuple

import numpy as np

from feh._laws.expansions.modes import WAVENUMBERS
from feh._solver.elements.sheet import Leg
from rcs._support.checks import Array


class Passage(NamedTuple):
    """What some stretch of time does to the waves of `WAVENUMBERS`: they shrink by exp(-decay), and move."""

    decay: Array
    shift: Array

    def survivor(self, decay: float) -> int:
        """The index of the shortest wave that shrinks by exp(-decay) at most. Some clocks spare them all."""
        return min(int(np.searchsorted(self.decay, decay * min(1, self.decay[-1] / 2))), len(self.decay) - 1)

    @property
    def blur(self) -> float:
        """The length over which a function is smoothed."""
        return float(1 / WAVENUMBERS[self.survivor(1)])

    @classmethod
    def of(cls, exponent: np.ndarray) -> "Passage":
        """The passage that multiplies the waves by exp(exponent)."""
        return cls(np.maximum.accumulate(-exponent.real), exponent.imag / WAVENUMBERS)


def blur(legs: list[Leg]) -> float:
    """The length over which all the legs together smooth a function."""
    return Passage.of(np.sum([(leg.end - leg.start) * leg.law.spectrum for leg in legs], axis=0)).blur
