"""Ever finer solutions, and the rule that says when to stop."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from feh._solver.elements.chords import straightened
from feh._solver.elements.cuts import Cuts
from feh._solver.elements.mesh import Mesh, Mesher, meshers, target
from feh._solver.elements.schedule import Layout, Schedule, blur
from feh._solver.elements.sheet import Sheet, greatest_payment
from feh._solver.elements.solution import Solution
from rcs._support.checks import Array

_LEAST_DEGREE = 3
_HIGHEST_START = 9  # whose target is the default tolerance. Rounding may spoil finer meshes, but seldom this
_MAX_DEGREE = 20
_FRONT_UNKNOWNS = 60  # along one front of the first mesh,
_FRONT_GROWTH = 1.7  # and the factor by which they grow from one mesh to the next

# Work is counted in products of two matrices, each the cube of its mesh's unknowns.
_GENERATOR_PRODUCTS = 60  # a sweep through the depths, or a fit to a clock, at its longest
_STAGE_PRODUCTS = 20  # a complex solve, the squarings and a projection
_WORK = 3e10  # for all the solutions of a short sheet: about three seconds
_UNKNOWNS_AFFORDED = 300  # on every stage of a long sheet, whose work so grows linearly

_CHORD_SLACK = 4e-3  # between an arc of a barrier and its chord at first, relative to the sheet's blur

_MARGIN = 1.5  # where rounding prevails, two meshes can err on the same side
_SLACK = 15  # times its target by which a mesh that converges geometrically may miss
_ROUNDING_FLOOR = 1e-9  # under which no mesh is expected to meet its target
_UNSTABLE = 10  # times the greatest payment, which only a mesh that rounding has spoilt exceeds


class Result(NamedTuple):
    """A value and its error for each trade."""

    value: Array
    error: Array


class Plan(NamedTuple):
    """A solution that is yet to be computed, with the work that it takes and the work that is allowed."""

    degree: int
    schedule: Schedule
    meshes: dict[Layout, Mesh]
    work: float
    budget: float


def refine(sheet: Sheet, tol: float, risk: float) -> Result:
    """The best value of each trade, from solutions that stop where `is_settled`. Cuts may cost `risk`."""
    best = Result(np.zeros(len(sheet.spot)), np.full(len(sheet.spot), np.inf))
    least_change = best.error
    for (degree, coarse), (_, fine) in pairwise(solutions(sheet, tol, risk)):
        change = _MARGIN * fine.change_from(coarse)
        # Far above its target, a mesh converges like a power of the degree, and more is still to come.
        expected = _SLACK * max(target(degree), _ROUNDING_FLOOR)
        error = change * np.clip(change / expected, 1, degree / 2 + 1) + fine.misfit
        has_gained = (error < best.error) | (change < least_change)
        best = Result(np.where(error < best.error, fine.values, best.value), np.minimum(error, best.error))
        least_change = np.minimum(change, least_change)
        if is_settled(best.error <= tol, has_gained | fine.is_short):
            break
    return best


def is_settled(meets_tol: np.ndarray, may_gain: np.ndarray) -> bool:
    """Whether each trade either meets the tolerance, or has nothing to gain from a finer mesh."""
    return bool(np.all(meets_tol | ~may_gain))


def solutions(sheet: Sheet, tol: float, risk: float) -> Iterator[tuple[int, Solution]]:
    """Solutions of ever higher degree, with that degree, for as long as they are affordable and stable."""
    planner = _Planner(sheet, risk)
    first = next(
        (degree for degree in range(_LEAST_DEGREE, _HIGHEST_START) if target(degree) <= tol), _HIGHEST_START
    )
    # An error needs two solutions, so the first must leave room for the second.
    plans = [planner.plan(first, 0), planner.plan(first + 2, 1)]
    while first - 2 >= _LEAST_DEGREE and plans[0].work + plans[1].work > plans[1].budget:
        first -= 2
        plans = [planner.plan(first, 0), planner.plan(first + 2, 1)]
    spent = 0.0
    for level, degree in enumerate(range(first, _MAX_DEGREE + 1, 2)):
        plan = plans[level] if level < 2 else planner.plan(degree, level)
        spent += plan.work
        if level >= 2 and spent > plan.budget:
            return
        with np.errstate(over="ignore", invalid="ignore"):
            solution = Solution(sheet, plan.schedule, plan.meshes)
        if not np.all(np.abs(solution.values) < _UNSTABLE * greatest_payment(sheet.legs)):
            return
        yield degree, solution


class _Planner:
    """The stages and meshes of a sheet. Only a barrier that moves has other stages at each level."""

    def __init__(self, sheet: Sheet, risk: float) -> None:
        self.sheet = sheet
        self.risk = risk
        self.cuts = Cuts(sheet, risk)
        self.moves = any(watch.rise for watch in sheet.watches)
        self.staged: dict[int, tuple[Schedule, dict[Layout, Mesher]]] = {}

    def plan(self, degree: int, level: int) -> Plan:
        schedule, by_layout = self._staged(level if self.moves else 0)
        front_elements = _FRONT_UNKNOWNS * _FRONT_GROWTH**level / degree
        meshes = {layout: mesher.build(degree, front_elements) for layout, mesher in by_layout.items()}
        work = sum(_products(by_layout[layout]) * mesh.size**3 for layout, mesh in meshes.items())
        products = sum(map(_products, self._staged(0)[1].values()))
        return Plan(degree, schedule, meshes, work, max(_WORK, products * _UNKNOWNS_AFFORDED**3))

    def _staged(self, halvings: int) -> tuple[Schedule, dict[Layout, Mesher]]:
        if halvings not in self.staged:
            sheet = self.sheet
            watches = sheet.watches
            if self.moves:
                length = blur(sheet.legs)
                watches = straightened(watches, _CHORD_SLACK * length, self.risk * length, halvings)
            schedule = Schedule(sheet.legs, watches)
            self.staged[halvings] = schedule, meshers(sheet, schedule, self.cuts)
        return self.staged[halvings]


def _products(mesher: Mesher) -> int:
    return _GENERATOR_PRODUCTS * len(mesher.laws) + _STAGE_PRODUCTS * len(mesher.stages)
