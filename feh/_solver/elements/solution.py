"""Finite-element solutions, refined until two in succession agree."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from feh._laws.generators import LevyGenerator
from feh._solver.elements.generators import generator, solve
from feh._solver.elements.mesh import Mesher, Resolution, target
from feh._solver.elements.space import Space
from feh._solver.problem import Problem, groups
from rcs._support.checks import Array

MAX_UNKNOWNS = 700
_MAX_DEGREE = 20
_MARGIN = 1.5  # where rounding prevails, two meshes can err on the same side
_SLACK = 15  # times its target by which a mesh that converges geometrically may miss
_ROUNDING_FLOOR = 1e-9
_SAFE_TOL = 1e-3
_POLE = 2 + 1j * np.sqrt(2)  # of the (1, 2) Padé approximant to exp


def refine(law: LevyGenerator, problem: Problem, tol: float, risk: float) -> tuple[Array, Array]:
    """Values and errors for trades that share their rectangles' prices. Cutting the mesh may cost `risk`."""
    mesher = Mesher(law, problem, risk)
    first = next((degree for degree in range(3, 13) if target(degree) <= tol), 13)
    value, (error, least) = np.zeros(len(problem)), np.full((2, len(problem)), np.inf)
    coarse, converging, most = None, False, problem.most.max()
    for level, degree in enumerate(range(first, _MAX_DEGREE + 1, 2)):
        space, resolution, blurred = mesher.build(degree, 60 * 1.7**level / degree)
        if level > 1 and space.size > MAX_UNKNOWNS:
            break
        with np.errstate(over="ignore", invalid="ignore"):
            fine = Solution(law, problem, space, resolution)
        if not np.all(np.abs(fine.values) < 10 * most):  # rounding has made this mesh unstable
            break
        if coarse is None:
            value = fine.values
        else:
            change = _MARGIN * _change(coarse, fine, problem.spot)
            # Far above its target, a mesh converges like a power of the degree, and more is still to come.
            expected = _SLACK * max(target(degree - 2), _ROUNDING_FLOOR)
            estimate = change * np.clip(change / expected, 1, degree / 2) + fine.misfit
            better = estimate < error
            closer, least = better | (change < least), np.minimum(change, least)
            converging |= level > 1 and bool(closer[error > tol].any())
            value, error = np.where(better, fine.values, value), np.minimum(estimate, error)
            if error.max() <= tol or not (blurred or closer[error > tol].any()):
                break
        coarse = fine
    if error.max() > tol and not converging and tol < _SAFE_TOL:  # rounding may spare coarser meshes
        other, estimate = refine(law, problem, 100 * tol, risk)
        return np.where(estimate < error, other, value), np.minimum(estimate, error)
    return value, error


class Solution:
    """Every trade's value as a function of the spot, on one mesh."""

    def __init__(self, law: LevyGenerator, problem: Problem, space: Space, resolution: Resolution) -> None:
        self.law, self.problem, self.space, self.resolution = law, problem, space, resolution
        self.misfit = 0.0
        self._generators: dict[bytes, Array] = {}
        self.column = np.zeros(len(problem), dtype=int)
        functions: list[Array] = []
        for trades, schedule in groups(
            np.c_[problem.horizon, problem.start, problem.end], np.arange(len(problem))
        ):
            strikes, column = np.unique(problem.strike[trades], return_inverse=True)
            self.column[trades] = column + sum(block.shape[1] for block in functions)
            functions.append(self._roll_back(strikes, schedule[0], *np.split(schedule[1:], 2)))
        self._functions = np.hstack(functions)
        self.values = space.evaluate(self._functions, problem.spot, self.column)

    def at(self, points: Array, trades: NDArray[np.int_]) -> Array:
        """The value of each of `trades` at its own row of `points`."""
        columns = np.repeat(self.column[trades], points.shape[1])
        return self.space.evaluate(self._functions, points.ravel(), columns).reshape(points.shape)

    def _roll_back(self, strikes: Array, horizon: float, start: Array, end: Array) -> Array:
        """From the payoffs at the horizon to their values now, stopping wherever a window opens or closes."""
        space, problem = self.space, self.problem
        far = np.full_like(strikes, np.inf)
        paying = (strikes, far) if problem.side > 0 else (-far, strikes if problem.side else far)
        load = space.moments(lambda z: problem.payoff(z, strikes[:, None, None]), *paying)
        u = np.zeros_like(load)
        u[space.ends] = space.norms[space.ends, None] * problem.payoff(space.nodes[[0, -1], None], strikes)
        for later, earlier in pairwise(np.unique(np.r_[0, horizon, start, end])[::-1]):
            inner, ends = self._alive((start <= later) & (later <= end))
            kept = np.zeros_like(u)
            kept[ends] = u[ends]
            kept[inner] = np.linalg.solve(space.mass[np.ix_(inner, inner)], (load - space.mass @ kept)[inner])
            u = self._evolve(kept, *self._alive((start <= earlier) & (later <= end)), later - earlier)
            load = space.mass @ u
        return u

    def _alive(self, active: NDArray[np.bool_]) -> tuple[NDArray[np.int_], NDArray[np.int_]]:
        """The inner and the end basis functions that vanish on the active rectangles."""
        space, low, high = self.space, self.problem.low[0, active, None], self.problem.high[0, active, None]
        alive = np.count_nonzero((space.support[0] < high) & (space.support[1] > low), axis=0) == 0
        alive[space.ends] = False
        ends = space.nodes[[0, -1]]
        return np.flatnonzero(alive), space.ends[~((low <= ends) & (ends <= high)).any(axis=0)]

    def _generator(self, inner: NDArray[np.int_]) -> Array:
        """Z•X is killed and then subordinated, Z∘X subordinated and then killed. Nothing else differs."""
        moving = inner if self.law.excursions else self._alive(np.zeros(self.problem.low.shape[1], bool))[0]
        key = moving.tobytes()
        if key not in self._generators:
            self._generators[key], misfit = generator(self.law, self.space, moving, self.resolution)
            self.misfit = max(self.misfit, misfit)
        return self._generators[key][np.searchsorted(moving, inner)]

    def _evolve(self, u: Array, inner: NDArray[np.int_], ends: NDArray[np.int_], duration: float) -> Array:
        """Solve M·u' = Q·u + discount·M·(1 - u), with the ends held fixed."""
        if not len(inner):
            return u
        space, discount = self.space, self.problem.discount
        mass, generator = space.mass[np.ix_(inner, inner)], self._generator(inner)
        rate = generator - discount * space.mass[inner]
        forcing = rate[:, ends] @ u[ends]
        if discount:
            forcing += discount * space.moments(np.ones_like, space.nodes[:1], space.nodes[-1:])[inner]
        # One small L-stable step, squared again and again. It is held as its difference from the identity,
        # u → u + change·u + gain, so that the squaring keeps its digits.
        squarings = int(-np.log2(self.resolution.target) / 3 + np.log2(len(inner))) - 1
        scaled = np.c_[rate[:, inner], forcing] * (duration / 2**squarings)
        step = ((6 - _POLE) / (1j * _POLE.imag) * solve(scaled[:, : len(inner)] - _POLE * mass, scaled)).real
        step = np.ascontiguousarray(step)
        for _ in range(squarings):
            step = 2 * step + step[:, : len(inner)] @ step
        u[inner] += step[:, : len(inner)] @ u[inner] + step[:, len(inner) :]
        return u


def _change(coarse: Solution, fine: Solution, spots: Array) -> Array:
    """The largest difference over each spot's element. At the spot alone the two may cross by chance."""
    space = fine.space
    _, trades, shared = np.unique(
        fine.column * len(space.nodes) + space.element(spots), return_index=True, return_inverse=True
    )
    element = space.element(spots[trades])
    around = space.nodes[element, None] + space.widths[element, None] * np.linspace(0.02, 0.98, 13)
    nearby = np.abs(fine.at(around, trades) - coarse.at(around, trades)).max(axis=1)
    return np.maximum(nearby[shared], np.abs(fine.values - coarse.values))
