"""Cut each trade's life into stages with constant barriers, and gather the trades that can share modes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from feh._solver.modal.tails import Corridor
from feh._solver.problem import Indices, Problem, groups
from rcs._support.checks import Array

_MOST_STAGES = 3  # before, in and after a window. Each stage multiplies the number of terms
_DURATION_RANGE = 3.0  # that one set of nodes serves. A wider one needs more nodes than a second set
_GAP_RANGE = 1000.0  # of distances to a barrier, so that one spot next to it does not burden the others


class Stage(NamedTuple):
    """A stretch of time with constant barriers. The arrays have an entry for each profile."""

    duration: Array
    corridor: Corridor

    def take(self, profiles: slice) -> "Stage":
        lower, upper = (None if barrier is None else barrier[profiles] for barrier in self.corridor)
        return Stage(self.duration[profiles], Corridor(lower, upper))


@dataclass(frozen=True, eq=False, kw_only=True)
class Batch:
    """Trades with like stages. Those that differ only in their spot lie on one `profile`."""

    stages: list[Stage]  # from today on
    strike: Array  # (profile,)
    side: int  # of the payoff, as in a Problem
    spot: Array  # (trade,)
    profile: Indices  # (trade,), in increasing order
    gap: float  # the least distance from a spot to one of today's barriers

    def chunks(self, size: int) -> Iterator[Self]:
        """The batch in parts of at most `size` profiles, with the trades in order."""
        if len(self.strike) <= size:
            yield self
            return
        for first in range(0, len(self.strike), size):
            profiles = slice(first, first + size)
            trades = slice(*np.searchsorted(self.profile, [first, first + size]))
            yield replace(
                self,
                stages=[stage.take(profiles) for stage in self.stages],
                strike=self.strike[profiles],
                spot=self.spot[trades],
                profile=self.profile[trades] - first,
            )


class _Timetable(NamedTuple):
    """Arrays of (trade, stage). Some stages have no duration, and an absent barrier is infinite."""

    duration: Array
    lower: Array
    upper: Array


def batches(problem: Problem) -> Iterator[tuple[Indices, Batch]]:
    """The trades that the modal solver can take, in batches, each with its places in the problem."""
    if len(problem) == 0:
        return
    table = _timetable(problem)
    lasts = table.duration > 0
    rows = np.arange(len(problem))
    today = lasts.argmax(axis=1)
    gap = np.minimum(problem.spot - table.lower[rows, today], table.upper[rows, today] - problem.spot)
    is_barrier = (np.isinf(problem.low) != np.isinf(problem.high)) & (problem.start < problem.end)
    is_suitable = (
        is_barrier.all(axis=1)
        & (table.lower < table.upper).all(axis=1)
        & (np.count_nonzero(lasts, axis=1) <= _MOST_STAGES)
        & (gap >= 0)
    )
    kinds = lasts * (1 + np.isfinite(table.lower) + 2 * np.isfinite(table.upper))
    keys = np.column_stack([kinds, _bands(table.duration, _DURATION_RANGE), _bands(gap, _GAP_RANGE)])
    for trades, _ in groups(keys, rows[is_suitable]):
        stages = np.flatnonzero(lasts[trades[0]])
        columns = [array[trades[:, None], stages] for array in table]
        terms = np.column_stack([*columns, problem.strike[trades]])
        order = np.lexsort(terms.T)
        terms = terms[order]
        is_new = np.append(True, (terms[1:] != terms[:-1]).any(axis=1))
        distinct = _Timetable(*(column[order[is_new]] for column in columns))
        batch = Batch(
            stages=[_stage(distinct, index) for index in range(len(stages))],
            strike=terms[is_new, -1],
            side=problem.side,
            spot=problem.spot[trades[order]],
            profile=np.cumsum(is_new) - 1,
            gap=gap[trades].min(),
        )
        yield trades[order], batch


def _timetable(problem: Problem) -> _Timetable:
    times = np.sort(np.column_stack([np.zeros(len(problem)), problem.start, problem.end, problem.horizon]))
    times = np.asfortranarray(times)  # so that what is done over a trade's few stages is quick
    duration = times[:, 1:] - times[:, :-1]
    # By (trade, stage, rectangle).
    is_watched = (problem.start[:, None] <= times[:, :-1, None]) & (
        times[:, 1:, None] <= problem.end[:, None]
    )
    is_watched &= duration[..., None] > 0
    lower = np.where(is_watched & np.isinf(problem.low)[:, None], problem.high[:, None], -np.inf)
    upper = np.where(is_watched & np.isinf(problem.high)[:, None], problem.low[:, None], np.inf)
    return _Timetable(duration, lower.max(axis=2), upper.min(axis=2))


def _bands(sizes: Array, ratio: float) -> Array:
    """How many times each size is `ratio` times smaller than the largest in its column."""
    logs = np.log(np.minimum(np.maximum(sizes, 1e-300), 1e300))
    return np.floor((logs.max(axis=0) - logs) / np.log(ratio))


def _stage(table: _Timetable, index: int) -> Stage:
    lower, upper = (
        None if np.isinf(side[0, index]) else side[:, index] for side in (table.lower, table.upper)
    )
    return Stage(table.duration[:, index], Corridor(lower, upper))
