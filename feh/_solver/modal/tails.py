"""Functions of the log-price that are sums of exponentials on half-lines.

The payoffs are of this kind, and a resolvent takes each such function to another.
"""

from typing import NamedTuple

import numpy as np

from feh._laws.marginal import Complex
from rcs._support.checks import Array

_NEGLIGIBLE = 1e-16  # in a function whose values are about 1


class Tail(NamedTuple):
    """Σ coefficient·exp(exponent·(z - anchor)) on one side of the anchor, and zero on the other.

    The side is above the anchor if `direction` is 1, and below it if it is -1. No term grows that way.
    A tail stands for several functions at once, called profiles, which share its exponents.
    """

    anchor: Array  # (profile,)
    direction: int
    exponents: Complex  # (term,)
    coefficients: Complex  # (profile, term, r), for the r components of the hidden state

    def starting_at(self, anchor: Array, factor: float = 1.0) -> "Tail":
        """`factor` times the part of this tail that lies beyond another anchor."""
        distance = np.maximum(self.direction * (anchor - self.anchor), 0)
        decay = factor * np.exp(self.direction * distance[:, None] * self.exponents)
        anchor = np.where(distance > 0, anchor, self.anchor)
        return Tail(anchor, self.direction, self.exponents, self.coefficients * decay[..., None])


class Corridor(NamedTuple):
    """The log-prices between two barriers, for each profile. A barrier that is absent is None."""

    lower: Array | None
    upper: Array | None

    def barrier(self, side: int) -> Array | None:
        return self.upper if side > 0 else self.lower

    @property
    def barriers(self) -> dict[int, Array]:
        """Those that are present, by side."""
        return {side: barrier for side in (-1, 1) if (barrier := self.barrier(side)) is not None}


def one(corridor: Corridor, profiles: int, constant: Array) -> list[Tail]:
    """A function that is 1 throughout the corridor."""
    coefficients = np.tile(constant + 0j, (profiles, 1, 1))
    exponents = np.zeros(1, dtype=complex)
    for side, barrier in corridor.barriers.items():
        return [Tail(barrier, -side, exponents, coefficients)]
    return [Tail(np.zeros(profiles), direction, exponents, coefficients) for direction in (-1, 1)]


def payoff(strike: Array, side: int, constant: Array) -> list[Tail]:
    """(1 - exp(side·(strike - z)))⁺."""
    coefficients = np.tile([constant + 0j, -constant], (len(strike), 1, 1))
    return [Tail(strike, side, np.array([0j, -side]), coefficients)]


def confined(function: list[Tail], corridor: Corridor) -> list[Tail]:
    """The function within the corridor, and zero outside it."""
    tails = []
    for tail in function:
        behind = corridor.barrier(-tail.direction)
        ahead = corridor.barrier(tail.direction)
        if behind is not None:
            tail = tail.starting_at(behind)
        tails.append(tail)
        if ahead is not None:
            tails.append(tail.starting_at(ahead, factor=-1))
    return _collected(tails)


def _collected(function: list[Tail]) -> list[Tail]:
    """The same function, with like tails added up and terms that are below rounding left out."""
    sums: dict[tuple[int, bytes, bytes], Tail] = {}
    for tail in function:
        kind = tail.direction, tail.anchor.tobytes(), tail.exponents.tobytes()
        if kind in sums:
            tail = tail._replace(coefficients=tail.coefficients + sums[kind].coefficients)
        sums[kind] = tail
    tails = []
    for tail in sums.values():
        matters = ~(np.abs(tail.coefficients).max(axis=(0, 2)) < _NEGLIGIBLE)
        if matters.any():
            tails.append(
                tail._replace(exponents=tail.exponents[matters], coefficients=tail.coefficients[:, matters])
            )
    return tails


def real_part(function: list[Tail]) -> list[Tail]:
    """The mean of a function and its conjugate."""
    return [
        tail._replace(
            exponents=np.concatenate([tail.exponents, tail.exponents.conj()]),
            coefficients=np.concatenate([tail.coefficients, tail.coefficients.conj()], axis=1) / 2,
        )
        for tail in function
    ]
