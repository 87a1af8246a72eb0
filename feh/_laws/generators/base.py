"""What the solver may ask of any generator."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from feh._laws.expansions.modes import Basis, Demand
from feh._laws.marginal import Complex
from rcs._support.checks import Array

if TYPE_CHECKING:
    from feh._laws.generators.levy import LevyGenerator

LEAST = 1e-50  # for a parameter or a time. It moves no price by a digit, and its powers do not underflow


class Creeping(NamedTuple):
    """A log-price that creeps towards `side` and jumps back: side·z = speed·t - setback·X_t.

    X is the inverse Gaussian clock with this `gamma`, and `trend` is speed - setback.
    """

    side: int
    speed: float
    setback: float
    trend: float
    gamma: float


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

    @property
    def is_brownian(self) -> bool:
        """Whether the clock is calendar time itself, as in the Black-Scholes model."""
        return False

    @property
    def creeping(self) -> Creeping | None:
        """The motion, if it has a direction in which it never jumps, and makes no excursions."""
        return None

    def facing(self, side: int) -> Self:
        """The simplest generator that hits every barrier above (1) or below (-1) when this one does."""
        return self

    def survival_power(self, side: int) -> float | None:
        """The α for which the chance of missing a barrier above (1) or below (-1) falls like distance^α."""
        return None

    def shares_bases_with(self, other: "Generator") -> bool:
        """Whether a basis that was chosen for this generator can expand a nearby one."""
        return type(self) is type(other) and self.is_brownian == other.is_brownian

    @abstractmethod
    def tilted(self) -> tuple[Self, float]:
        """The generator with the asset as numeraire, and the rate at which the asset's mean grows."""

    @abstractmethod
    def basis(self, demand: Demand) -> Basis[Self]:
        """A basis for the modal solver that meets `demand`. An UnresolvedError says that there is none."""

    @abstractmethod
    def symbols(self, horizon: float) -> Complex:
        """The exponent per year of the close's characteristic function, at `WAVENUMBERS`.

        The spectrum lies to the left of this curve. If it changes with time, there is a row for each
        of a few curves that together bound it up to `horizon`.
        """

    @abstractmethod
    def reach(self, side: int, horizon: Array, risk: float) -> Array:
        """How far the set strays above (1) or below (-1) the line drift·t, but with probability `risk`.

        Any bound will do, and infinity if none is known.
        """


def appreciable(value: ArrayLike, least: float = LEAST) -> Array:
    """`value`, with a size of at least `least` unless it is zero."""
    return np.sign(value) * np.maximum(np.abs(value), least)
