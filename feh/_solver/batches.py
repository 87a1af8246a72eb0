"""Route each trade to the cheapest method, and let trades share a mesh where they can."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from feh._laws.generators import LevyGenerator
from feh._solver import elements
from feh._solver.problem import Problem, groups
from feh._solver.shortcuts import closed_form, screen
from rcs._support.checks import Array


def solve(law: LevyGenerator, problem: Problem, tol: float) -> tuple[Array, Array, NDArray[np.bool_]]:
    """Values, errors, and which trades are out of every rectangle's reach. Those are given the value 1."""
    risk = 1e-17 if law.is_brownian else min(tol, 1) / 200
    earliest, latest = screen(law, problem, risk)
    first, last = earliest.min(axis=1, initial=np.inf), latest.min(axis=1, initial=np.inf)
    clear, hit = np.isinf(first), np.isfinite(last)
    soonest, slowest = (-np.expm1(-problem.discount * np.where(hit, time, 0)) for time in (first, last))
    # A sure hit leaves only its discount factor in doubt, which a mesh may or may not narrow.
    middle, doubt = (soonest + slowest) / 2, np.where(hit, np.abs(slowest - soonest) / 2, np.inf)
    settled = doubt <= (risk if law.is_brownian else tol / 2)
    value, remainder = np.ones(len(problem)), np.where(clear, 0, np.inf)
    certain = (last == 0) | (problem.horizon == 0) | (law.sigma == 0)
    error = np.where(certain, 0, (3 + 2 * problem.low.shape[1]) * risk) * problem.most

    for trades, reachable in groups(np.isfinite(earliest), np.flatnonzero(~clear & ~settled)):
        part = _simplified(law, problem.take(trades, reachable))
        known, exact, rounding = closed_form(law, part)
        value[trades[known]], remainder[trades[known]] = exact, rounding
        if not known.all():
            rest = trades[~known]
            value[rest], remainder[rest] = elements.solve(
                law, part.take(~known), tol - error[rest].max(), risk
            )
    return np.where(doubt <= remainder, middle, value), error + np.minimum(doubt, remainder), clear


def _simplified(law: LevyGenerator, problem: Problem) -> Problem:
    """The same problem with as few barriers as can be, and the first of them at zero."""
    low, high, spot = problem.low, problem.high, problem.spot[:, None]
    if law.excursions:  # a connected set cannot get behind a rectangle that is there from the start
        low = np.where((problem.start == 0) & (high < spot), -np.inf, low)
        high = np.where((problem.start == 0) & (low > spot), np.inf, high)
    levels = np.c_[low, high]
    origin = levels[np.arange(len(levels)), np.isfinite(levels).argmax(axis=1)]
    return replace(
        problem,
        spot=problem.spot - origin,
        horizon=problem.horizon if problem.side else problem.end.max(axis=1),
        strike=problem.strike - origin if problem.side else problem.strike,
        low=low - origin[:, None],
        high=high - origin[:, None],
    )
