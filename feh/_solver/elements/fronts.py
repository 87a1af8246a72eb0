"""Where the value has jumps and kinks away from the barriers, and how fine a mesh they need.

Going back in time, a strike or the end of a barrier leaves a kink that the drift moves and the volatility
smooths. A wave that has died out by time 0 does not matter at any time, since the error of a Galerkin
method is the product of that in the value and that in the density of the price.
"""

import math
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from feh._laws.expansions.modes import WAVENUMBERS
from feh._solver.elements.passages import Passage
from feh._solver.elements.schedule import Schedule
from feh._solver.elements.sheet import Band, Sheet, levels_of
from rcs._support.checks import Array

WIDENING = 0.7  # of the elements, per unit of distance from a front
_RADIANS_PER_DEGREE = 1.3  # of a wave that an element carries
_NEAR_ENOUGH = 1.1  # a ratio of widths that makes little difference to the error
_STEPS_FOLLOWED = 12  # one by one. By then the price has spread out, and the earlier fronts serve the rest
_WAVES_PER_OCTAVE = 6  # in WAVENUMBERS


class Front(NamedTuple):
    """The stretch that a jump or kink crosses, and the element width that it needs."""

    track: Band
    width: float

    def serves(self, other: "Front") -> bool:
        """Whether a mesh for this front is fine enough for the other."""
        beyond = max(self.track.low - other.track.low, other.track.high - self.track.high, 0)
        return self.width + WIDENING * beyond <= _NEAR_ENOUGH * other.width


class Kink(NamedTuple):
    """Kinks that start within `source`, and are smoothed by `passage`.

    `shifts` has a row for each of a few moments on the mesh, with how far each wave has come by then.
    Where `spots` is given, the kinks matter only as far as they end up near it.
    """

    source: Band
    passage: Passage
    shifts: Array
    spots: Band | None = None

    def fronts(self, degree: int, target: float) -> Iterator[Front]:
        """A front for each octave of the waves that survive, since each has its own speed."""
        decay, shift = self.passage
        longest = self.passage.survivor(1)
        shortest = self.passage.survivor(-math.log(target))
        finest = element_width(self.passage, degree, target)
        for last in range(shortest, longest - 1, -_WAVES_PER_OCTAVE):
            waves = slice(max(last - _WAVES_PER_OCTAVE, longest), last + 1)
            # A longer wave fits a wider element, but less so as more of it is left.
            strength = math.exp((decay[shortest] - decay[last]) / degree)
            width = finest * max(WAVENUMBERS[shortest] / WAVENUMBERS[last] / strength, 1)
            if self.spots:
                head = self._track(shift[waves])
                width = max(width, WIDENING * max(head.low - self.spots.high, self.spots.low - head.high))
            yield Front(self._track(self.shifts[:, waves]), float(width))

    def _track(self, shifts: Array) -> Band:
        moves = shifts.ravel().tolist()
        return Band(self.source.low - max(moves), self.source.high - min(moves))


def needed(fronts: list[Front]) -> list[Front]:
    """The fronts, without those that a finer one serves."""
    kept: list[Front] = []
    for front in sorted(fronts, key=lambda front: (front.width, front.track.low - front.track.high)):
        if not any(finer.serves(front) for finer in kept):
            kept.append(front)
    return kept


def element_width(passage: Passage, degree: int, target: float) -> float:
    """The width of an element that carries every wave of which more than `target` outlasts the passage."""
    return float(_RADIANS_PER_DEGREE * degree / WAVENUMBERS[passage.survivor(-np.log(target))])


def runs(stages: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The moments at which each run of consecutive stages starts, and those at which it ends."""
    gaps = np.flatnonzero(np.diff(stages) > 1)
    return 2 * stages[np.append(0, gaps + 1)], 2 * stages[np.append(gaps, -1)] + 1


def kinks(sheet: Sheet, schedule: Schedule, stages: np.ndarray) -> list[Kink]:
    """The kinks that cross the mesh which these stages share."""
    barriers = schedule.stages[stages[0]].layout.levels
    starts, ends = runs(stages)
    moments = np.stack([2 * stages, 2 * stages + 1], axis=1).ravel()

    def born_at(born: int, seen: int, sources: Iterable[Band], spots: Band | None = None) -> list[Kink]:
        """Kinks that arise at one moment, and are smoothed until an earlier one."""
        passed = moments[(seen <= moments) & (moments <= born)]
        travel = schedule.travel[passed]
        extremes = {passed[0], passed[-1], passed[travel.argmin()], passed[travel.argmax()]}
        shifts = np.array([schedule.passage(moment, born).shift for moment in extremes])
        passage = schedule.passage(seen, born)
        return [Kink(source, passage, shifts, spots) for source in sources]

    found = []
    lives = {(0, ends[run]) for run in spread(schedule.times[ends])}
    lives |= {(starts[run], ends[run]) for run in spread(schedule.times[ends] - schedule.times[starts])}
    for seen, born in sorted(lives):
        found += born_at(born, seen, _points(barriers))
    if sheet.side:
        strikes = Band(float(sheet.strike.min()), float(sheet.strike.max()))
        found += born_at(2 * len(schedule.stages), 0 if barriers else starts[-1], [strikes])

    # The dates and steps within a run leave kinks too, and so do those on later meshes.
    spots = Band(sheet.spot.min() - schedule.origins[0, 0], sheet.spot.max() - schedule.origins[0, 0])
    later = 2 * np.arange(stages[0], len(schedule.stages)) + 1
    for born in later[spread(schedule.times[later] - schedule.times[starts[0]])]:
        stage = schedule.stages[born // 2]
        if born not in ends and (stage.date or stage.jump):
            found += born_at(born, 0, _points(levels_of(stage.layout.watched + stage.date)), spots)
    # A barrier that steps leaves its own shape behind, at a level where the mesh before it has no barrier.
    steps = (index + 1 for index in stages.tolist() if _is_step(schedule, index))
    for index in islice(steps, _STEPS_FOLLOWED):
        found += born_at(2 * index, 0, _points(levels_of(schedule.stages[index].layout.watched)))
    return found


def _is_step(schedule: Schedule, index: int) -> bool:
    """Whether barriers are watched on both sides of the end of this stage, and change there."""
    if index + 1 == len(schedule.stages):
        return False
    before = schedule.stages[index].layout.watched
    after = schedule.stages[index + 1].layout.watched
    return bool(before and after and (schedule.stages[index].jump or before != after))


def _points(levels: list[float]) -> list[Band]:
    return [Band(level, level) for level in levels]


def spread(ages: Array) -> np.ndarray:
    """The indices of the least and the greatest age, and of one for each doubling in between."""
    order = np.argsort(ages)
    doublings = np.frexp(ages[order])[1]
    return np.union1d(order[np.unique(doublings, return_index=True)[1]], order[-1:])
