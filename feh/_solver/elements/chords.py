"""A barrier that is curved in the log-price, as a chain of straight ones.

A barrier that is straight in the log-price stands still for an observer who moves with it, and to whom the
carry seems less. Each arc of the curve is replaced by two chords that share its ends and its mean level.
To first order a price depends on an arc through its mean alone, so the error is of the fourth order.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from feh._solver.elements.sheet import SAME_LEVEL, Watch, levels_of, moved
from rcs._support.checks import Array

_SAMPLES = 17  # at which an arc is compared with its chord, besides its vertices. Odd, to hold its middle


class Straightness(NamedTuple):
    """How closely chords follow a barrier, with distances in the log-price.

    An arc is split until it lies within `slack` of its chord, and then `halvings` times more. One that lies
    within `negligible` of its chord is replaced by it. Wiggles about a smooth arc are split until their
    squared height times their rate in time is under `roughness`, since that is how they move a price.
    For that rate, no arc counts as shorter than `moment`.
    """

    slack: float
    halvings: int
    negligible: float
    roughness: float
    moment: float


def straightened(watches: list[Watch], straightness: Straightness) -> list[Watch]:
    """Watches whose rise is even in the log-price."""
    straight = []
    for run in _runs(watches):
        if not any(watch.rise for watch in run):
            straight += run
            continue
        knots = [(run[0].start, 0.0), *_Curve(run, straightness).knots(run[0].start, run[-1].end, 0)]
        for (start, first), (end, last) in pairwise(knots):
            straight.append(Watch(start, end, moved(run[0].bands, first), last - first))
        straight[-1] = straight[-1]._replace(date=run[-1].date)
    return straight


class _Curve:
    """How far the barriers of a run have risen, as a function of time."""

    def __init__(self, run: list[Watch], straightness: Straightness) -> None:
        self.times = np.array([run[0].start, *(watch.end for watch in run)])
        self.growth = np.exp(np.cumsum([0, *(watch.rise for watch in run)]))
        self.straightness = straightness

    def height(self, times: Array) -> Array:
        return np.log(np.interp(times, self.times, self.growth))

    def knots(self, start: float, end: float, halved: int) -> Iterator[tuple[float, float]]:
        """The times and heights of the chain's corners after `start`, up to `end`."""
        slack, halvings, negligible, roughness, moment = self.straightness
        vertices = self.times[np.searchsorted(self.times, start, "right") : np.searchsorted(self.times, end)]
        times = np.union1d(np.linspace(start, end, _SAMPLES), vertices)
        heights = self.height(times)
        bulges = heights - np.interp(times, [start, end], heights[[0, -1]])
        if np.abs(bulges).max() <= negligible:
            yield end, float(heights[-1])
            return

        simpson = (heights[:-1] + 4 * self.height((times[:-1] + times[1:]) / 2) + heights[1:]) / 6
        mean_bulge = simpson @ np.diff(times) / (end - start) - (heights[0] + heights[-1]) / 2
        shares = (times - start) / (end - start)
        wiggles = bulges - 6 * mean_bulge * shares * (1 - shares)  # about the parabola with that mean
        rate = np.count_nonzero(np.diff(wiggles > 0)) / max(end - start, moment)
        is_coarse = np.abs(bulges).max() > slack or rate * np.max(wiggles**2) > roughness
        # A price depends most sharply on where a barrier starts and ends, so the arcs shrink faster there.
        is_outer = start == self.times[0] or end == self.times[-1]
        if is_coarse or halved < (2 * halvings + 1 if is_outer else halvings):
            split = float(times[np.abs(bulges).argmax()])
            halved += not is_coarse
            yield from self.knots(start, split, halved)
            yield from self.knots(split, end, halved)
        else:
            yield (start + end) / 2, float((heights[0] + heights[-1]) / 2 + 2 * mean_bulge)
            yield end, float(heights[-1])


def _runs(watches: list[Watch]) -> Iterator[list[Watch]]:
    """Stretches over which the barriers move without a step."""
    run = watches[:1]
    for earlier, later in pairwise(watches):
        if not _joins(earlier, later):
            yield run
            run = []
        run.append(later)
    yield run


def _joins(earlier: Watch, later: Watch) -> bool:
    if earlier.date or len(earlier.bands) != len(later.bands) or not levels_of(later.bands):
        return False
    return all(
        math.isclose(before, after, rel_tol=0, abs_tol=SAME_LEVEL)
        for bands in zip(moved(earlier.bands, earlier.rise), later.bands, strict=True)
        for before, after in zip(*bands, strict=True)
    )
