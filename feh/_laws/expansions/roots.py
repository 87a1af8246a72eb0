"""All the roots of κ(x) = λ for many λ, where κ is a rational function that grows like x²."""

from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np

from feh._laws.expansions.modes import Modes, Response, UnresolvedError, upward_first
from feh._laws.marginal import Complex

_MOST_STEPS = 60  # of Aberth's iteration, which usually takes 4 to 10
_SETTLED = 1e-6  # a relative step. The iteration converges cubically, so the next would be below rounding
_ROUNDING = 1e-14

# For modes with given exponents, what must vanish on a barrier below (-1) and above (1).
Conditions = Callable[[Complex], dict[int, Complex]]


class Fraction(NamedTuple):
    """A rational function at some points."""

    value: Complex
    slope: Complex
    to_poles: Complex  # Σ 1/(x - pole), which is the logarithmic derivative of its denominator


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
        self.loads = residues[order][..., None]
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

    def conditions_of(self, exponents: Complex) -> dict[int, Complex]:
        return {side: rows[0, :, :, None] for side, rows in self._conditions(exponents[None]).items()}

    def respond(self, exponents: Complex, coefficients: Complex) -> Response:
        fractions = self._fractions(exponents)
        by_mode = (coefficients[..., 0] @ fractions).swapaxes(0, 1) * self.loads[..., 0]
        return Response(coefficients[:, None] * (fractions @ self.loads), by_mode)


def _move_roots(known: Roots, changes: Complex) -> tuple[Complex, Complex]:
    """The roots and residues, as (change, root), when each of `changes` is added to the level.

    The new roots solve 1/change + Σ residue/(x - root) = 0.
    """
    gaps = known.roots[:, None] - known.roots
    to_others = np.reciprocal(gaps + np.diag(np.full(len(gaps), np.inf)))
    # Each root starts where it would go if the other terms of the sum were linear: a root of a quadratic.
    constant = 1 / changes[:, None] + to_others @ known.residues
    slope = -((to_others * to_others) @ known.residues)
    guesses = -2 * known.residues / (constant * (1 + np.sqrt(1 - 4 * slope * known.residues / constant**2)))
    offsets = _offsets_of_zeros(1 / changes, gaps, known.residues, guesses)

    squares = gaps + offsets[..., None]
    squares *= squares
    np.reciprocal(squares, out=squares)
    return known.roots + offsets, 1 / (changes[:, None] ** 2 * (squares @ known.residues))


def _offsets_of_zeros(constants: Complex, gaps: Complex, residues: Complex, guesses: Complex) -> Complex:
    """All the zeros of constant + Σ residue/(x - pole), for each constant, by Aberth's (1973) iteration.

    `gaps` holds the differences of the poles. Each zero is held as its offset from one pole, so that it
    keeps its digits when it lies close to it. The result and the `guesses` are offsets, as (constant, pole).
    """
    offsets = guesses.copy()
    ones = np.ones_like(residues)
    nearest = np.sort(np.abs(gaps), axis=1)[:, 1]
    row, pole = np.divmod(np.arange(offsets.size), len(gaps))
    for _ in range(_MOST_STEPS):
        # The matrices are worked on in place, since allocating them would take as long as the arithmetic.
        offset = offsets[row, pole]
        to_poles = gaps[pole]
        to_poles += offset[:, None]
        to_zeros = offsets[row]
        np.subtract(to_poles, to_zeros, out=to_zeros)
        to_zeros[np.arange(len(pole)), pole] = np.inf
        np.reciprocal(to_poles, out=to_poles)
        np.reciprocal(to_zeros, out=to_zeros)
        value = constants[row] + to_poles @ residues
        repulsion = to_poles @ ones - to_zeros @ ones
        to_poles *= to_poles
        step = value / (value * repulsion - to_poles @ residues)
        offsets[row, pole] = offset - step
        moving = np.flatnonzero(~(np.abs(step) <= _SETTLED * np.minimum(np.abs(offset), nearest[pole])))
        if len(moving) == 0:
            return offsets
        row = row[moving]
        pole = pole[moving]
    raise UnresolvedError("the modes did not settle")


def roots_of(cumulant: Callable[[Complex], Fraction], level: float, guesses: Complex) -> Roots:
    """All the roots of cumulant(x) = `level`, by Aberth's iteration from one guess for each."""
    roots = guesses.copy()
    moving = np.arange(len(roots))
    for _ in range(_MOST_STEPS):
        value, slope, to_poles = cumulant(roots[moving])
        to_roots = roots[moving, None] - roots
        to_roots[np.arange(len(moving)), moving] = np.inf
        step = (value - level) / (slope + (value - level) * (to_poles - np.reciprocal(to_roots).sum(axis=1)))
        roots[moving] -= step
        # A root next to a pole has to settle relative to that distance, or else to rounding.
        size = np.abs(roots[moving])
        enough = size * np.maximum(_SETTLED / (1 + size * np.abs(to_poles)), _ROUNDING)
        moving = moving[~(np.abs(step) <= enough)]
        if len(moving) == 0:
            return Roots(level, roots, -1 / cumulant(roots).slope)
    raise UnresolvedError("the modes did not settle")
