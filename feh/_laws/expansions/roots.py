"""All the roots of κ(x) = λ for many λ, where κ is a rational function that grows like x²."""

from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np

from feh._laws.expansions.modes import Modes, UnresolvedError, upward_first
from feh._laws.marginal import Complex

_MOST_STEPS = 60  # of Aberth's iteration, which usually takes 4 to 10
_SETTLED = 1e-6  # a relative step. The iteration converges cubically, so the next would be below rounding
_ROUNDING = 1e-14

# For modes with given exponents, what must vanish on a barrier below (-1) and above (1).
Conditions = Callable[[Complex], dict[int, Complex]]


class Roots(NamedTuple):
    """The partial fractions 1/(level - κ(x)) = Σ residue/(x - root)."""

    level: complex
    roots: Complex
    residues: Complex


class ScalarModes(Modes):
    """The modes of a generator whose eigenvalue on exp(xz) is κ(x).

    They come from the partial fractions of 1/(node - κ(x)), which are given as (node, root).
    """

    def __init__(self, roots: Complex, residues: Complex, conditions: Conditions) -> None:
        order = np.arange(len(roots))[:, None], upward_first(roots)
        self.exponents = roots[order]
        self.residues = residues[order]
        self.shapes = np.ones_like(self.loads)
        self.conditions = conditions(self.exponents)
        self.constant = np.ones(1)
        self.readings = np.ones((1, 1))
        self._conditions = conditions

    @classmethod
    def moved(cls, known: Roots, nodes: Complex, conditions: Conditions) -> Self:
        """The modes at `nodes`, from the roots at one level."""
        roots, residues = _move_roots(known, nodes - known.level)
        return cls(roots, residues, conditions)

    @property
    def loads(self) -> Complex:
        return self.residues[..., None]

    def conditions_of(self, exponents: Complex) -> dict[int, Complex]:
        return {side: rows[0, :, :, None] for side, rows in self._conditions(exponents[None]).items()}

    def response(self, exponents: Complex, coefficients: Complex) -> Complex:
        fractions = self.residues[:, None, :] / (exponents[:, None] - self.exponents[:, None, :])
        return coefficients[:, None] * fractions.sum(axis=2, keepdims=True)


def _move_roots(known: Roots, changes: Complex) -> tuple[Complex, Complex]:
    """The roots and residues, as (change, root), when each of `changes` is added to the level.

    The new roots solve 1/change + Σ residue/(x - root) = 0.
    """
    gaps = known.roots[:, None] - known.roots
    # Each root starts where it would go if the other terms of the sum did not vary.
    others = (1 / (gaps + np.diag(np.full(len(gaps), np.inf)))) @ known.residues
    guesses = -known.residues / (1 / changes[:, None] + others)
    offsets = _offsets_of_zeros(1 / changes, known.roots, known.residues, guesses)
    inverse = 1 / (gaps + offsets[..., None])
    return known.roots + offsets, 1 / (changes[:, None] ** 2 * ((inverse * inverse) @ known.residues))


def _offsets_of_zeros(constants: Complex, poles: Complex, residues: Complex, guesses: Complex) -> Complex:
    """All the zeros of constant + Σ residue/(x - pole), for each constant, by Aberth's (1973) iteration.

    Each zero is held as its offset from one pole, so that it keeps its digits when it lies close to it.
    The result and the first `guesses` are such offsets, as (constant, pole).
    """
    gaps = poles[:, None] - poles
    offsets = guesses.copy()
    row, pole = np.divmod(np.arange(offsets.size), len(poles))
    for _ in range(_MOST_STEPS):
        offset = offsets[row, pole]
        to_poles = gaps[pole] + offset[:, None]
        to_zeros = to_poles - offsets[row]
        to_zeros[np.arange(len(pole)), pole] = np.inf
        inverse = np.reciprocal(to_poles)
        value = constants[row] + inverse @ residues
        slope = -((inverse * inverse) @ residues)
        step = value / (slope + value * (inverse - np.reciprocal(to_zeros)).sum(axis=1))
        offsets[row, pole] = offset - step
        moving = ~(np.abs(step) * np.abs(inverse).max(axis=1) <= _SETTLED)
        if not moving.any():
            return offsets
        row = row[moving]
        pole = pole[moving]
    raise UnresolvedError("the modes did not settle")


def zeros_of_fraction(
    fraction: Callable[[Complex], tuple[Complex, Complex, Complex]], guesses: Complex
) -> Complex:
    """All the zeros of a rational function, by Aberth's iteration from one guess for each.

    `fraction` gives its value, its derivative and the logarithmic derivative of its denominator.
    """
    zeros = guesses.copy()
    moving = np.arange(len(zeros))
    for _ in range(_MOST_STEPS):
        value, slope, to_poles = fraction(zeros[moving])
        to_zeros = zeros[moving, None] - zeros
        to_zeros[np.arange(len(moving)), moving] = np.inf
        step = value / (slope + value * (to_poles - np.reciprocal(to_zeros).sum(axis=1)))
        zeros[moving] -= step
        # A zero next to a pole has to settle relative to that distance, or else to rounding.
        settled = np.abs(zeros[moving]) * np.maximum(
            _SETTLED / (1 + np.abs(zeros[moving] * to_poles)), _ROUNDING
        )
        moving = moving[~(np.abs(step) <= settled)]
        if len(moving) == 0:
            return zeros
    raise UnresolvedError("the modes did not settle")
