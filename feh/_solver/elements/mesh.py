"""Where the elements go: geometrically into each barrier, and evenly along each travelling front."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.ndimage import binary_dilation

from feh._laws.generators import LevyGenerator
from feh._laws.generators.on_mesh import Resolution
from feh._solver.elements.cuts import Cuts
from feh._solver.elements.fronts import WIDENING, Front, element_width, kinks, needed, runs
from feh._solver.elements.passages import Passage, blur
from feh._solver.elements.schedule import Layout, Schedule
from feh._solver.elements.sheet import Band, Bands, Sheet, holds, levels_of
from rcs._support.checks import Array

# These were tuned on the random trades of tests/studies/coverage.py, for the least work at a given error.
_DIGITS_PER_DEGREE = 1.5  # natural digits that one more degree gains
_GRADING = 1.2  # log of the ratio of neighbouring elements' widths, next to a barrier
_LIVE_SHARE = 0.75  # of the degree at the spot, where the price may close
_DEAD_SHARE = 0.6  # and where it may not
_CARRIED = 2  # blurs that the drift must cover by the horizon, for its ripples to matter
_RIPPLES_UNSEEN = 11  # the degree above which those of any drift do
_OUTFLOW_WIDTH = 5e-4  # of the last element at a cut, as a share of the mesh

_FINEST = 1e-14  # relative width of an element, which is some fifty roundings
_SHORT_WAVES = np.array([1e11, 1e12])  # two wavenumbers, a decade apart, like those of the finest elements
_PROBES = 150  # on each side of a barrier or a front, at which the wanted width is sampled


class Mesh(NamedTuple):
    """Elements between `nodes`, of which `roots` are the barriers and the two ends.

    It `is_short` if some front has wider elements than it needs. It `takes_waves` if its generators may
    come from its standing waves.
    """

    nodes: Array
    degrees: np.ndarray
    roots: np.ndarray
    resolution: Resolution
    is_short: bool
    takes_waves: bool

    @property
    def size(self) -> int:
        """The number of unknowns."""
        return int(self.degrees.sum()) + 1

    def size_outside(self, bands: Bands) -> int:
        """The number of unknowns that the bands leave alive."""
        return self.size - int(self.degrees[holds(bands, (self.nodes[1:] + self.nodes[:-1]) / 2)].sum())


def target(degree: int) -> float:
    """The error that a mesh of this degree aims at."""
    return float(np.exp(-_DIGITS_PER_DEGREE * (degree + 1)))


def meshers(sheet: Sheet, schedule: Schedule, cuts: Cuts) -> dict[Layout, "Mesher"]:
    """A mesher for each of the schedule's layouts."""
    sharing: dict[Layout, list[int]] = {}
    for index, stage in enumerate(schedule.stages):
        sharing.setdefault(stage.layout, []).append(index)
    return {layout: Mesher(sheet, schedule, cuts, np.array(stages)) for layout, stages in sharing.items()}


class Mesher:
    """Meshes of any degree for the stages that share a layout, in their own frames."""

    def __init__(self, sheet: Sheet, schedule: Schedule, cuts: Cuts, indices: np.ndarray) -> None:
        self.stages = {schedule.stages[index] for index in indices}
        self.layout = schedule.stages[indices[0]].layout
        self.laws = {stage.law: schedule.laws[stage.law] for stage in self.stages}
        self.horizon = sheet.horizon
        self.blur = blur(sheet.legs)
        self.barriers = np.array(self.layout.levels)
        self.spots = sheet.spot - schedule.origins[indices[0], 0]
        self.takes_waves = cuts.takes_waves(self.layout)
        self.ends = cuts.of(self.layout, schedule.origins[indices])
        self.kinks = kinks(sheet, schedule, indices)

        starts, ends = runs(indices)
        briefest = np.argmin(schedule.times[ends] - schedule.times[starts])
        smooth = schedule.passage(starts[briefest], ends[briefest]).blur
        distances = np.abs(self.spots[:, None] - self.barriers)
        nearest = distances[distances > 0].min(initial=np.inf)
        if starts[0] > 0:  # the price has spread out before it meets these barriers
            nearest = max(nearest, schedule.passage(0, starts[0]).blur)
        self.scale = min(smooth, nearest, np.diff(self.barriers).min(initial=np.inf))

        # Rounding grows with the range of the generator's eigenvalues.
        share = _FINEST ** (1 / max(map(_order, self.laws.values())))
        span = self.ends.high - self.ends.low
        self.finest = max(_FINEST * np.abs(self.barriers).max(initial=0), share * min(smooth, span))
        self.power = self._corner_power()
        self.between_dates = self._between_dates(schedule, indices)

    def build(self, degree: int, front_elements: float) -> Mesh:
        """A mesh of at most this degree, with at most `front_elements` along each front."""
        depth = -np.log(target(degree)) / self.power
        tip = max(self.scale * np.exp(-depth), self.finest)
        wanted = [front for kink in self.kinks for front in kink.fronts(degree, target(degree))]
        wanted = needed(wanted + self._outflows(degree))
        fronts = []
        for track, width in wanted:
            low, high = (min(max(end, self.ends.low), self.ends.high) for end in track)
            fronts.append(Front(Band(low, high), max(width, (high - low) / front_elements, tip)))
        is_short = any(front.width > ideal.width for front, ideal in zip(fronts, wanted, strict=True))

        # Where a barrier is watched on dates only, the value is smooth on the scale of one interval.
        smooth = min(element_width(passage, degree, target(degree)) for passage in self.between_dates)
        is_watched = np.isin(self.barriers, levels_of(self.layout.watched))
        tips = np.where(is_watched, tip, max(tip, min(smooth, self.scale) / _GRADING))

        roots = np.union1d(self.barriers, self.ends)
        nodes = self._nodes(roots, tips, tip, fronts)
        degrees = self._degrees(nodes, degree, depth, tips, fronts)
        shortest = np.min(np.diff(nodes) / degrees**2) / 4
        span = nodes[-1] - nodes[0]
        resolution = Resolution(target(degree), self.horizon, span, shortest, self.scale, self.power)
        return Mesh(nodes, degrees, np.searchsorted(nodes, roots), resolution, is_short, self.takes_waves)

    def _nodes(self, roots: Array, tips: Array, tip: float, fronts: list[Front]) -> Array:
        """Nodes at equal steps of ∫dz/width, between each pair of roots."""
        span = roots[-1] - roots[0]
        centres = np.unique([*self.barriers, *(end for front in fronts for end in front.track)])
        steps = np.geomspace(tip / 4, span, _PROBES)
        probes = np.clip(centres[:, None] + np.append(-steps, steps), *self.ends)
        z = np.union1d(roots, probes)
        middle = (z[1:] + z[:-1]) / 2
        width = np.minimum(_GRADING * self._distance(middle, tips), span)
        alive = ~holds(self.layout.watched, middle)
        for (low, high), finest in fronts:
            away = np.maximum(0, np.maximum(low - middle, middle - high))
            np.minimum(width, finest + WIDENING * away, out=width, where=alive)
        count = np.append(0, np.cumsum(np.diff(z) / width))
        marks = count[np.searchsorted(z, roots)]
        between = [np.linspace(a, b, max(int(b - a), 1) + 2)[1:-1] for a, b in pairwise(marks)]
        return np.union1d(roots, np.interp(np.concatenate(between), count, z))

    def _degrees(self, nodes: Array, degree: int, depth: float, tips: Array, fronts: list[Front]) -> Array:
        """The full degree at the spots and along the fronts, and ever less towards a barrier."""
        middle = (nodes[1:] + nodes[:-1]) / 2
        inward = np.log(np.maximum(self.scale / self._distance(middle, 0 * tips), 1)) / depth
        dead = holds(self.layout.watched, middle)
        degrees = np.where(dead, _DEAD_SHARE, _LIVE_SHARE) * degree * (1 - inward)
        for (low, high), width in fronts:
            if high - low > 2 * width:
                degrees[(inward == 0) & (low < middle) & (middle < high) & ~dead] = degree
        has_spot = np.zeros(len(degrees), dtype=bool)
        has_spot[np.searchsorted(nodes[1:-1], self.spots)] = True
        # The next mesh is compared with this one around each spot, which may take in a neighbouring element.
        degrees[has_spot | binary_dilation(has_spot) & ~dead] = degree
        return np.maximum(np.ceil(degrees), 1).astype(int)

    def _distance(self, z: Array, tips: Array) -> Array:
        """The distance to the nearest barrier, where each barrier counts as its tip farther off."""
        return (np.abs(z[:, None] - self.barriers) + tips).min(axis=1, initial=np.inf)

    def _outflows(self, degree: int) -> list[Front]:
        """The value that is held at the cut behind the drift leaves a boundary layer, which sends ripples."""
        harmless = _CARRIED * self.blur / self.horizon if degree <= _RIPPLES_UNSEEN else 0
        drifts = [stage.drift for stage in self.stages if abs(stage.drift) > harmless]
        ends = np.unique([self.ends.high if drift < 0 else self.ends.low for drift in drifts])
        width = _OUTFLOW_WIDTH * (self.ends.high - self.ends.low)
        return [Front(Band(end, end), width) for end in ends[~holds(self.layout.watched, ends)]]

    def _corner_power(self) -> float:
        """A mesh that stops at width h errs by h to this power: that of the value plus the density's."""
        if self.layout.dated:
            return 1.0
        sides = [1 for band in self.layout.watched if np.isfinite(band.low)]
        sides += [-1 for band in self.layout.watched if np.isfinite(band.high)]
        return min((law.corner_power(side) for law in self.laws.values() for side in sides), default=1.0)

    def _between_dates(self, schedule: Schedule, indices: np.ndarray) -> list[Passage]:
        """The shortest interval between two dates, under each of the laws."""
        starts, ends = runs(indices)
        dates = [2 * index + 1 for index in indices if schedule.stages[index].date]
        closings = np.union1d(ends, dates).astype(int)
        openings = np.union1d(starts, closings)
        previous = openings[np.searchsorted(openings, closings) - 1]
        shortest = np.min(schedule.times[closings] - schedule.times[previous])
        return [schedule.passage_under(law, shortest) for law in self.laws]


def _order(law: LevyGenerator) -> float:
    """The power of the wavenumber, but at least 1, with which the shortest waves decay on a clock."""
    long, short = np.maximum(-law.symbol(_SHORT_WAVES).real, np.finfo(float).tiny)
    return round(float(np.clip(np.log10(short / long), 1, 2)), 2)
