"""Route each trade to the cheapest method, and let trades share a mesh where they can."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from feh._solver.dynamics import Dynamics
from feh._solver.elements import refine
from feh._solver.mesh import blur
from feh._solver.problem import Problem, groups
from feh._solver.shortcuts import closed_form, is_brownian, screen
from rcs._support.checks import Array

MAX_SOLVES = 10_000
_TRADES_PER_MESH = 100_000
_STRIKES_PER_MESH = 1_000


def solve(law: Dynamics, problem: Problem, tol: float) -> tuple[Array, Array, NDArray[np.bool_]]:
    """Values, errors, and which trades are out of every rectangle's reach. Those are given the value 1."""
    risk = 1e-17 if is_brownian(law) else min(tol, 1) / 200
    earliest, latest = screen(law, problem, risk)
    first, last = earliest.min(axis=1, initial=np.inf), latest.min(axis=1, initial=np.inf)
    clear, hit = np.isinf(first), np.isfinite(last)
    soonest, slowest = (-np.expm1(-problem.discount * np.where(hit, time, 0)) for time in (first, last))
    # A sure hit leaves only its discount factor in doubt, which a mesh may or may not narrow.
    middle, doubt = (soonest + slowest) / 2, np.where(hit, np.abs(slowest - soonest) / 2, np.inf)
    settled = doubt <= (risk if is_brownian(law) else tol / 2)
    value, remainder = np.ones(len(problem)), np.where(clear, 0, np.inf)
    certain = (last == 0) | (problem.horizon == 0) | (law.sigma == 0)
    error = np.where(certain, 0, (3 + 2 * problem.low.shape[1]) * risk) * problem.most

    meshes = []
    for trades, reachable in groups(np.isfinite(earliest), np.flatnonzero(~clear & ~settled)):
        part = _simplified(law, problem.take(trades, reachable))
        known, exact, rounding = closed_form(law, part)
        value[trades[known]], remainder[trades[known]] = exact, rounding
        meshes += [
            (trades[shared], part.take(shared)) for shared in _sharing(law, part, np.flatnonzero(~known))
        ]
    for trades, part in meshes:
        value[trades], remainder[trades] = refine(law, part, tol - error[trades].max(), risk)
    return np.where(doubt <= remainder, middle, value), error + np.minimum(doubt, remainder), clear


def _simplified(law: Dynamics, problem: Problem) -> Problem:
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


def _sharing(law: Dynamics, problem: Problem, trades: NDArray[np.int_]) -> Iterator[NDArray[np.int_]]:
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
