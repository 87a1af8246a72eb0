"""A sheet as stages in which nothing changes, each seen from a frame in which its barriers stand still.

The equation does not change under a shift of the log-price, so a frame may follow a barrier that steps or
moves. Stages that look alike from their frames then share a mesh, and often a matrix too.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from feh._laws.generators import LevyGenerator
from feh._solver.elements.passages import Passage
from feh._solver.elements.sheet import SAME_LEVEL, Band, Bands, Leg, Watch, levels_of, moved

_DIGITS = 12  # that two durations must share to count as equal. The gaps between dates k/n share 13 or more
_LASTING_DECAY = 10  # in natural digits, of the shortest waves that matter at the usual tolerances
_TRACE = 1e-12  # of the whole sheet's smoothing, which is credited even to a time without volatility


class Layout(NamedTuple):
    """What a mesh must provide for: bands that kill throughout, and levels at which the value jumps."""

    watched: Bands
    dated: tuple[float, ...]

    @property
    def levels(self) -> list[float]:
        return sorted({*levels_of(self.watched), *self.dated})


class Stage(NamedTuple):
    """A stretch of time, in a frame of its own. `law` is an index among the schedule's laws.

    At its end the set dies in `date`, and the level x becomes x + `jump` in the frame of the next stage.
    """

    law: int
    drift: float
    discount: float
    duration: float
    layout: Layout
    date: Bands
    jump: float


class Origins(NamedTuple):
    """The log-price at which a stage's frame has its zero, when the stage starts and when it ends."""

    first: float
    last: float


class Schedule:
    """The stages in order of time, for watches that are straight in the log-price.

    `laws` have no drift, so that stages which differ only in carry share one. `origins` has a row of
    `Origins` for each stage.
    """

    def __init__(self, legs: list[Leg], watches: list[Watch]) -> None:
        self.laws: list[LevyGenerator] = []
        self._standing_speed = cache(self._standing_speed_of)
        laws = [self._index(replace(leg.law, drift=0.0)) for leg in legs]

        @cache
        def staged(leg: int, watch: Watch, later: Layout, origin: float) -> tuple[Stage, Origins]:
            return self._stage(legs[leg], laws[leg], watch, later, origin)

        stages = []
        origins = [Origins(0.0, 0.0)]
        later = Layout((), ())
        for leg, (start, end, bands, rise, date) in reversed(list(_cut(legs, watches))):
            from_zero = Watch(0.0, _rounded(end - start), bands, rise, date)  # so that like watches are equal
            stage, origin = staged(leg, from_zero, later, origins[-1].first)
            stages.append(stage)
            origins.append(origin)
            later = stage.layout
        self.stages = stages[::-1]
        self.origins = np.array(origins[:0:-1])

        # Moment 2i is the start of stage i, and 2i + 1 its end. These are the steps between the moments.
        self._laws = np.repeat([stage.law for stage in self.stages], 2)
        self._durations = np.array([(stage.duration, 0) for stage in self.stages]).ravel()
        moves = np.array([(stage.drift * stage.duration, stage.jump) for stage in self.stages]).ravel()
        self.times = np.append(0, np.cumsum(self._durations))
        self.travel = np.append(0, np.cumsum(moves))
        self._spectra = np.array([law.spectrum for law in self.laws])
        self._trace = _TRACE * self._exponent(0, len(moves)).real

    def passage(self, earlier: int, later: int) -> Passage:
        """The passage from one moment to another, and from the frame of one to that of the other."""
        decay, shift = Passage.of(self._exponent(earlier, later) + self._trace)
        return Passage(decay, shift + (self.travel[later] - self.travel[earlier]))

    def passage_under(self, law: int, duration: float) -> Passage:
        """The passage of some time under one of the laws."""
        return Passage.of(duration * self._spectra[law] + self._trace)

    def _exponent(self, earlier: int, later: int) -> np.ndarray:
        steps = slice(earlier, later)
        return np.bincount(self._laws[steps], self._durations[steps], len(self.laws)) @ self._spectra

    def _index(self, law: LevyGenerator) -> int:
        if law not in self.laws:
            self.laws.append(law)
        return self.laws.index(law)

    def _stage(
        self, leg: Leg, law: int, watch: Watch, later: Layout, later_origin: float
    ) -> tuple[Stage, Origins]:
        """The stage and its frame's origins, given the layout of the next stage and where that one starts."""
        duration = watch.end - watch.start
        if barriers := levels_of(watch.bands):
            first = barriers[0]
            last = first + watch.rise
            drift = leg.law.drift - watch.rise / duration
            watched = moved(watch.bands, -first)
        else:
            # With no barrier to follow, the frame follows the kinks that the next date leaves behind.
            last = next(iter(levels_of(watch.date)), later_origin)
            drift = -self._standing_speed(law, duration)
            first = last - (leg.law.drift - drift) * duration
            watched = watch.bands
        date = moved(watch.date, -last)
        if watch.rise:  # levels that only rounding tells apart must be one, or elements would vanish
            watched = _snapped(watched)
            date = _snapped(date)
        jump = last - later_origin if abs(last - later_origin) > SAME_LEVEL else 0.0
        if dated := levels_of(date):
            layout = Layout(watched, tuple(dated))
        elif not barriers:
            layout = Layout(watched, tuple(later.levels))
        else:
            layout = later if later.watched == watched and jump == 0 else Layout(watched, ())
        return Stage(law, drift, leg.discount, duration, layout, date, jump), Origins(first, last)

    def _standing_speed_of(self, law: int, duration: float) -> float:
        """The speed, apart from the drift, of the shortest waves that outlast `duration`."""
        passage = Passage.of(duration * self.laws[law].spectrum)
        return float(passage.shift[passage.survivor(_LASTING_DECAY)] / duration)


def _cut(legs: list[Leg], watches: list[Watch]) -> Iterator[tuple[int, Watch]]:
    """The watches, cut wherever a leg ends, each with the index of its leg."""
    breaks = [leg.end for leg in legs[:-1]]
    for watch in watches:
        margin = watch.end * 10.0**-_DIGITS
        first = bisect_right(breaks, watch.start + margin)
        inside = breaks[first : bisect_left(breaks, watch.end - margin)]
        if not inside:
            yield first, watch
            continue
        slope = watch.rise / (watch.end - watch.start)
        for leg, (start, end) in enumerate(pairwise([watch.start, *inside, watch.end]), first):
            bands = moved(watch.bands, slope * (start - watch.start))
            yield leg, Watch(start, end, bands, slope * (end - start), watch.date if end == watch.end else ())


def _snapped(bands: Bands) -> Bands:
    return tuple(Band(round(low, _DIGITS), round(high, _DIGITS)) for low, high in bands)


def _rounded(number: float) -> float:
    return float(f"{number:.{_DIGITS}g}")
