"""Let trades share a mesh where they can."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from feh._laws.generators import LevyGenerator
from feh._solver.elements.mesh import blur
from feh._solver.elements.solution import refine
from feh._solver.problem import Problem, groups
from rcs._support.checks import Array

MAX_SOLVES = 10_000
_TRADES_PER_MESH = 100_000
_STRIKES_PER_MESH = 1_000


def solve(law: LevyGenerator, problem: Problem, tol: float, risk: float) -> tuple[Array, Array]:
    """Values and errors. Cutting the mesh may cost `risk`."""
    value, error = np.zeros((2, len(problem)))
    for trades in list(_sharing(law, problem, np.arange(len(problem)))):
        value[trades], error[trades] = refine(law, problem.take(trades), tol, risk)
    return value, error


def _sharing(law: LevyGenerator, problem: Problem, trades: NDArray[np.int_]) -> Iterator[NDArray[np.int_]]:
    """Trades share a mesh if their barriers are the same, and their maturities and strikes are comparable."""
    if not len(trades):
        return
    era = np.floor(np.log(problem.horizon.max() / problem.horizon) / np.log(32))
    keys = np.c_[problem.low, problem.high, era]
    solves = np.c_[keys, problem.horizon, problem.start, problem.end]
    if len(trades) > MAX_SOLVES and (count := len(np.unique(solves[trades], axis=0))) > MAX_SOLVES:
        raise ValueError(
            f"region must have at most {MAX_SOLVES:,} distinct corridors and dates, got {count:,}"
        )
    for alike, _ in groups(keys, trades):
        strike = problem.strike[alike]
        stretch = np.floor((strike - strike.min()) / (8 * blur(law, problem.horizon[alike].min())))
        for near, _ in groups(stretch[:, None], np.arange(len(alike))):
            size = _STRIKES_PER_MESH if problem.side else _TRADES_PER_MESH
            yield from np.array_split(alike[near], -(-len(near) // size))
