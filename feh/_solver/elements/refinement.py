"""Ever finer solutions, and the rule that says when to stop."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from feh._solver.elements.mesh import target
from feh._solver.elements.plans import Plan, Planner
from feh._solver.elements.sheet import Sheet, greatest_payment
from feh._solver.elements.solution import Solution
from feh._solver.problem import Result
from rcs._support.checks import Array

_LEAST_DEGREE = 3
_HOPE = 7  # times under its target that the first mesh ends up on three of four ordinary trades
_HIGHEST_START = 9  # rounding may spoil finer meshes, but seldom this one
_MAX_DEGREE = 20
_DEGREE_STEP = 2  # one degree may gain nothing, where the error is even or odd about an element's middle
_PATIENCE = 2  # solutions in a row that gain nothing, after which rounding is taken to prevail

_MARGIN = 1.5  # where rounding prevails, two meshes can err on the same side
_SLACK = 15  # times its target by which a mesh that converges geometrically may miss
_ROUNDING_FLOOR = 1e-9  # under which no mesh is expected to meet its target
_UNSTABLE = 10  # times the greatest payment, which only a mesh that rounding has spoilt exceeds


def refine(sheet: Sheet, tol: float, risk: float) -> Result:
    """The best value of each trade, from solutions that stop where `is_settled`. Cuts may cost `risk`."""
    best = Result(np.zeros(len(sheet.spot)), np.full(len(sheet.spot), np.inf))
    least_change = best.error
    setbacks = np.zeros(len(sheet.spot), dtype=int)
    for (degree, coarse), (_, fine) in pairwise(solutions(sheet, tol, risk)):
        change = _MARGIN * fine.change_from(coarse)
        error = _error(change, degree) + fine.misfit
        is_better = error < best.error
        setbacks = np.where(is_better | (change < least_change) | fine.is_short, 0, setbacks + 1)
        best = Result(np.where(is_better, fine.values, best.value), np.minimum(error, best.error))
        least_change = np.minimum(change, least_change)
        if is_settled(best.error <= tol, setbacks):
            break
    return best


def is_settled(meets_tol: np.ndarray, setbacks: np.ndarray) -> bool:
    """Whether each trade either meets the tolerance, or has stopped gaining from finer meshes."""
    return bool(np.all(meets_tol | (setbacks >= _PATIENCE)))


def solutions(sheet: Sheet, tol: float, risk: float) -> Iterator[tuple[int, Solution]]:
    """Solutions of ever higher degree, with that degree, for as long as they are stable."""
    for plan in _affordable(Planner(sheet, tol, risk), tol):
        with np.errstate(over="ignore", invalid="ignore"):
            solution = Solution(sheet, plan.schedule, plan.meshes)
        if not np.all(np.abs(solution.values) < _UNSTABLE * greatest_payment(sheet.legs)):
            return
        yield plan.degree, solution


def _affordable(planner: Planner, tol: float) -> Iterator[Plan]:
    """Plans of ever higher degree within the budget. There are two at least, since an error needs two."""
    degrees = range(_LEAST_DEGREE, _HIGHEST_START)
    wanted = next((degree for degree in degrees if target(degree) <= _HOPE * tol), _HIGHEST_START)
    for degree in range(wanted, _LEAST_DEGREE - 1, -_DEGREE_STEP):
        first = planner.plan(degree, 0)
        second = planner.plan(degree + _DEGREE_STEP, 1)
        spent = first.work + second.work
        if spent <= second.budget:
            break
    yield first
    yield second
    for level, degree in enumerate(range(second.degree + _DEGREE_STEP, _MAX_DEGREE + 1, _DEGREE_STEP), 2):
        plan = planner.plan(degree, level)
        spent += plan.work
        if spent > plan.budget:
            return
        yield plan


def _error(change: Array, degree: int) -> Array:
    """The error that is left after a change from a solution of this degree.

    Far above its target, a mesh converges like a power of the degree, and more is still to come.
    """
    expected = _SLACK * max(target(degree), _ROUNDING_FLOOR)
    return change * np.clip(change / expected, 1, degree / 2 + 1)
