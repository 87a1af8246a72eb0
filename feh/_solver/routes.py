"""Send each trade to the cheapest method that meets the tolerance."""

import numpy as np

from feh._laws.generators import Generator
from feh._solver import elements
from feh._solver.closed_forms import closed_form
from feh._solver.modal import Expansion
from feh._solver.problem import Mask, Problem, Result, groups
from feh._solver.screening import screen

RISK = 1 / 200  # times tol: the probability of an event that is neglected
_RISK_IF_EXACT = 1e-17  # where a closed form is right to rounding
_FINEST_ON_A_MESH = 1e-8  # the finite elements seldom do better than this error
_SIMULATED = 5e-3  # an error that simulation beats. Without a mesh to turn to, such a trade is unresolved


def solve(generator: Generator, problem: Problem, tol: float) -> tuple[Result, Mask]:
    """The result, and which trades are out of every rectangle's reach. Those are given the value 1.

    The error is infinite for a trade that no method resolves.
    """
    risk = _RISK_IF_EXACT if generator.is_brownian else RISK * min(tol, 1)
    earliest, latest = screen(generator, problem, risk)
    is_reachable = np.isfinite(earliest)
    is_clear = np.isinf(earliest.min(axis=1))
    # Each rectangle may be misjudged from either side, and so may each end of a mesh.
    is_certain = problem.is_hit_today | (problem.horizon == 0) | (generator.sigma == 0)
    neglected = np.where(is_certain, 0, (3 + 2 * problem.low.shape[1]) * risk) * problem.most

    value, error = _sure_hits(problem, earliest.min(axis=1), latest.min(axis=1))
    value[is_clear] = 1
    error[is_clear] = 0
    is_open = error > (risk if generator.is_brownian else tol / 2)
    for trades, rectangles in groups(is_reachable, np.flatnonzero(is_open)):
        part = problem.take(trades, rectangles).simplified(generator.excursions)
        found = _solve_open(generator, part, tol - neglected[trades].max(), risk)
        value[trades], error[trades] = _better(Result(value[trades], error[trades]), found)
    return Result(value, error + neglected), is_clear


def _sure_hits(problem: Problem, earliest: np.ndarray, latest: np.ndarray) -> Result:
    """A hit that must come between two times leaves only its discount factor in doubt."""
    is_hit = np.isfinite(latest)
    soonest = -np.expm1(-problem.discount * np.where(is_hit, earliest, 0))
    slowest = -np.expm1(-problem.discount * np.where(is_hit, latest, 0))
    return Result((soonest + slowest) / 2, np.where(is_hit, np.abs(slowest - soonest) / 2, np.inf))


def _solve_open(generator: Generator, problem: Problem, tol: float, risk: float) -> Result:
    """A closed form if there is one, else the modal solver, and finite elements where that falls short."""
    for side, far_edge in (-1, problem.low), (1, problem.high):
        if np.isinf(far_edge).all():
            generator = generator.facing(side)
    value, error = closed_form(generator, problem)
    if (is_left := np.isinf(error)).any():
        part = problem if is_left.all() else problem.take(is_left)
        value[is_left], error[is_left] = Expansion(generator, part, tol).result()
    is_left &= error > max(tol, _FINEST_ON_A_MESH)
    if generator.levy and is_left.any():
        on_mesh = Result(*elements.solve(generator.levy, problem.take(is_left), tol, risk))
        value[is_left], error[is_left] = _better(Result(value[is_left], error[is_left]), on_mesh)
    return Result(value, error if generator.levy else np.where(error > _SIMULATED, np.inf, error))


def _better(first: Result, second: Result) -> Result:
    """For each trade, the one with the smaller error."""
    return Result(
        np.where(first.error <= second.error, first.value, second.value),
        np.minimum(first.error, second.error),
    )
