"""What the modal solver asks of a generator, and what it gets."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple, Protocol, TypeVar

import numpy as np

from feh._laws.marginal import Complex
from rcs._support.checks import Array

WAVENUMBERS = np.geomspace(1e-6, 1e16, 441)  # twenty a decade, over every scale that a float resolves


class UnresolvedError(ArithmeticError):
    """No basis of a practical size resolves this problem, or rounding has spoilt its modes."""


class SpectrumError(UnresolvedError):
    """A node lies within the spectrum, so that the modes do not split evenly."""


@dataclass(frozen=True, kw_only=True)
class Demand:
    """What a basis has to resolve."""

    accuracy: float  # the error to aim at, in a payoff of size 1
    sides: tuple[int, ...]  # where the barriers are: below the spot (-1), above it (1), or both
    shortest: float  # the least time for which the generator acts
    longest: float  # and the greatest
    length: float  # in log-price: detail much finer than this, at a barrier, matters little
    least_size: int = 1  # of the basis

    def importance(self, k: Array, symbol: Complex, power: float) -> Array:
        """What an error in the generator's eigenvalue `symbol` on the wave exp(ikz) costs, per unit.

        A barrier makes waves of every length, whose weight falls with the `power` of its corner. Apart
        from that, a wave matters until it has decayed.
        """
        fineness = np.maximum(1, k * self.length)
        at_barrier = fineness**-power / (np.abs(symbol.real) + 1 / self.longest)
        lifetime = np.clip(1 / np.maximum(-symbol.real, 1e-300), self.shortest, self.longest)
        return np.maximum(at_barrier, lifetime * np.exp(lifetime * symbol.real) / fineness)


class Response(NamedTuple):
    """The resolvent of some terms c·exp(yz), added up in two ways."""

    by_term: Complex  # (profile, node, term, r): the coefficient of exp(yz)
    by_mode: Complex  # (profile, node, mode): the sum over the terms of (load·c)/(y - x)


class Modes(ABC):
    """The solutions shape·exp(xz) of λu = Au, where A is the generator, for some values of λ called nodes.

    Each node has 2m modes. The first m decay upwards (Re x < 0), and the others downwards. A function of
    the price and the hidden state is a vector of r functions of the price, where r is 1 unless the
    state outlasts an instant. The resolvent (λ - A)⁻¹ takes such a function c·exp(yz) to exp(yz) times
    the sum over the modes of shape·(load·c)/(y - x).
    """

    exponents: Complex  # x, as (node, mode)
    shapes: Complex  # (node, mode, r)
    loads: Complex  # (node, mode, r)
    conditions: dict[int, Complex]  # by side, (node, m, mode): what must vanish on a barrier there
    constant: Array  # (r,): the function that is 1 in every state
    # (state, r): the values of a function in today's state, and in any others at which to judge the error.
    readings: Array

    @abstractmethod
    def conditions_of(self, exponents: Complex) -> dict[int, Complex]:
        """By side, what must vanish of any c·exp(yz) on a barrier, as (m, y, component of c)."""

    def respond(self, exponents: Complex, coefficients: Complex) -> Response:
        """The resolvent of the terms c·exp(yz), with the coefficients c given as (profile, term, r)."""
        shares = coefficients[:, None] @ self.loads.transpose(0, 2, 1) * self._fractions(exponents)
        return Response(shares @ self.shapes, shares.sum(axis=2))

    def _fractions(self, exponents: Complex) -> Complex:
        """1/(y - x), as (node, term, mode)."""
        differences = exponents[:, None] - self.exponents[:, None, :]
        return np.reciprocal(differences, out=differences)


Expanded = TypeVar("Expanded", contravariant=True)


class Basis(Protocol[Expanded]):
    """Functions of the hidden state. They are chosen for one generator, and serve for nearby ones too."""

    @property
    def size(self) -> int:
        """The number m of functions."""

    def modes(self, generator: Expanded, nodes: Complex) -> Modes:
        """The modes of `generator` at each of `nodes`."""


def upward_first(exponents: Complex) -> np.ndarray:
    """The order that puts the modes that decay upwards first. Half of them must do so."""
    order = np.argsort(exponents.real, axis=1)
    half = exponents.shape[1] // 2
    if not np.all(np.count_nonzero(exponents.real < 0, axis=1) == half):
        raise SpectrumError("a node lies in the spectrum")
    return order
