"""What the transforms, the solver and the samplers may ask of a law."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from feh._laws.generators import Generator
from feh._laws.marginal import Complex, Marginal
from feh._laws.samplers import Sampler
from rcs._support.checks import Array


class Regularity(NamedTuple):
    """How a set behaves on the finest scales. The defaults are those of a diffusion's graph."""

    gaps_up: bool = False  # whether the set can skip prices on its way up
    gaps_down: bool = False
    hits_points: bool = True  # whether the set can meet a given single price after time 0
    has_bounded_variation: bool = False  # of the close

    @property
    def has_gaps(self) -> bool:
        return self.gaps_up or self.gaps_down


class Law(ABC):
    """The law of a random closed set of (log-return, time), where the log-return is log(price/spot).

    With `excursions` the set is Z•X, and without them it is Z∘X. A law is immutable and hashable, and
    takes its parameters as given: the model that holds it has checked them.
    """

    excursions: bool

    @property
    def has_cumulant(self) -> bool:
        """Whether `cumulant`, `marginal` and the generators are known. If not, all is simulated."""
        return True

    @property
    def is_connected(self) -> bool:
        """Whether the set has no gaps, so that it holds every price between its high and its low."""
        return not any(piece.law.regularity.has_gaps for piece in self.pieces(math.inf))

    @property
    def hits_points(self) -> bool:
        """Whether the set can meet a given single price after time 0. FRH, for one, jumps over each."""
        return any(piece.law.regularity.hits_points for piece in self.pieces(math.inf))

    @abstractmethod
    def shift(self, maturity: ArrayLike) -> Array:
        """The part of the log-return up to `maturity` that comes from the drift in calendar time."""

    @abstractmethod
    def mean(self, maturity: ArrayLike) -> Array:
        """The mean of close/spot at `maturity`."""

    @abstractmethod
    def cumulant(self, s: Complex, maturity: float | Array) -> Complex:
        """K(s) = log E exp(sN), where N is the log-return at `maturity` less its `shift`.

        For complex s outside the strip in which that mean is finite, K is continued analytically.
        """

    @abstractmethod
    def marginal(self, maturity: float) -> Marginal:
        """The law of N at one `maturity`."""

    @abstractmethod
    def deviation(self, maturity: ArrayLike) -> Array:
        """A typical size of the log-return by `maturity`, such as σ√T. It only sets scales."""

    @abstractmethod
    def pieces(self, horizon: float) -> list["Piece"]:
        """The stretches of [0, horizon] on which the parameters are constant, in order."""

    def require_finite_high(self, maturity: ArrayLike) -> None:  # noqa: B027
        """Raise a ValueError, with the reason, if the highest price up to `maturity` has no mean."""


@dataclass(frozen=True, kw_only=True)
class ConstantLaw(Law):
    """A law whose parameters do not change with time. `carry` is r - q, and `sigma` the volatility."""

    carry: float
    sigma: float
    excursions: bool

    @property
    def drift(self) -> float:
        """The growth of the log-price per unit of calendar time Y."""
        return self.carry

    @abstractmethod
    def generator(self) -> Generator:
        """The infinitesimal generator, which is what the solver works on."""

    @abstractmethod
    def sampler(self) -> Sampler:
        """The sampler of bars and paths, which is what simulation works on."""

    @property
    def regularity(self) -> Regularity:
        """The set's gaps and roughness. A law with jumps overrides this."""
        return Regularity(has_bounded_variation=self.sigma == 0)

    def shift(self, maturity: ArrayLike) -> Array:
        return self.drift * np.asarray(maturity, dtype=float)

    def mean(self, maturity: ArrayLike) -> Array:
        return np.exp(self.carry * np.asarray(maturity, dtype=float))

    def deviation(self, maturity: ArrayLike) -> Array:
        return self.sigma * np.sqrt(maturity)

    def pieces(self, horizon: float) -> list["Piece"]:
        return [Piece(0.0, horizon, self)]


class Piece(NamedTuple):
    """A stretch of time, and the law that holds on it."""

    start: float
    end: float
    law: ConstantLaw
