"""What the solver may ask of any generator."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

import numpy as np
from numpy.typing import ArrayLike

from rcs._support.checks import Array

if TYPE_CHECKING:
    from feh._laws.generators.levy import LevyGenerator

LEAST = 1e-50  # for a parameter or a time. It moves no price by a digit, and its powers do not underflow


@dataclass(frozen=True, kw_only=True)
class Generator(ABC):
    """The generator of a log-price z = drift·t + theta·x + sigma·W, where x is the reading of some clock.

    With `excursions` a barrier is watched at every reading x, and without them only where time t moves.
    """

    sigma: float
    theta: float
    drift: float
    excursions: bool

    @property
    def levy(self) -> "LevyGenerator | None":
        """This generator if the close has independent increments, as a mesh in z alone requires."""
        return None

    @abstractmethod
    def tilted(self) -> tuple[Self, float]:
        """The generator with the asset as numeraire, and the rate at which the asset's mean grows."""

    @abstractmethod
    def reach(self, side: int, horizon: Array, risk: float) -> Array:
        """How far the set strays above (1) or below (-1) the line drift·t, but with probability `risk`.

        Any bound will do, and infinity if none is known.
        """


def appreciable(value: ArrayLike, least: float = LEAST) -> Array:
    """`value`, with a size of at least `least` unless it is zero."""
    return np.sign(value) * np.maximum(np.abs(value), least)
