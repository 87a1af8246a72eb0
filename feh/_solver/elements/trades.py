"""Let trades share a solution where they can."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from feh._laws.generators import LevyGenerator
from feh._solver.elements.outline import Outline
from feh._solver.elements.passages import blur
from feh._solver.elements.refinement import refine
from feh._solver.elements.sheet import Band, Leg, Sheet, holds
from feh._solver.elements.sweep import Sweep
from feh._solver.problem import Problem, Result, groups
from rcs._support.checks import Array

MAX_SOLVES = 10_000
_TRADES_PER_MESH = 100_000  # these two bound the memory
_STRIKES_PER_MESH = 1_000
_STRIKE_RANGE = 8  # in blurs, over which one mesh resolves the kinks of all the strikes


def solve(law: LevyGenerator, problem: Problem, tol: float, risk: float) -> Result:
    """Values and errors under constant parameters. Cutting the mesh may cost `risk`."""
    value = np.zeros(len(problem))
    error = np.zeros(len(problem))
    terms = np.column_stack([problem.horizon, problem.low, problem.high, problem.start, problem.end])
    for trades in alike(terms):
        first = trades[0]
        sides = problem.low[first], problem.high[first], problem.start[first], problem.end[first]
        outline = Outline().with_rectangles(*sides)
        trades = trades[~holds(outline.at(0), problem.spot[trades])]
        if not len(trades):
            continue
        spot = problem.spot[trades]
        horizon = float(problem.horizon[first])
        sweep = Sweep(horizon, Band(spot.min(), spot.max()), Band(-np.inf, np.inf), law.excursions)
        watches = sweep.watches(outline)
        assert watches is not None, "rectangles do not move"
        legs = [Leg(0.0, horizon, law, problem.discount)]
        sheet = Sheet(legs=legs, watches=watches, spot=spot, strike=problem.strike[trades], side=problem.side)
        value[trades], error[trades] = solve_sheet(sheet, tol, risk)
    return Result(value, error)


def alike(terms: Array) -> list[np.ndarray]:
    """The indices of the trades that share each row of `terms`, and so one sheet."""
    found = [trades for trades, _ in groups(terms, np.arange(len(terms)))]
    if len(found) > MAX_SOLVES:
        raise ValueError(
            f"region must have at most {MAX_SOLVES:,} distinct corridors and dates, got {len(found):,}"
        )
    return found


def solve_sheet(sheet: Sheet, tol: float, risk: float) -> Result:
    """Values and errors, for spots that are clear of the barriers. Cutting the mesh may cost `risk`."""
    result = Result(np.zeros(len(sheet.spot)), np.zeros(len(sheet.spot)))
    for trades in _sharing_a_mesh(sheet):
        part = replace(sheet, spot=sheet.spot[trades], strike=sheet.strike[trades])
        result.value[trades], result.error[trades] = refine(part, tol, risk)
    return result


def _sharing_a_mesh(sheet: Sheet) -> Iterator[np.ndarray]:
    stretch = np.floor((sheet.strike - sheet.strike.min()) / (_STRIKE_RANGE * blur(sheet.legs)))
    size = _STRIKES_PER_MESH if sheet.side else _TRADES_PER_MESH
    for near, _ in groups(stretch[:, None], np.arange(len(stretch))):
        yield from np.array_split(near, -(-len(near) // size))
