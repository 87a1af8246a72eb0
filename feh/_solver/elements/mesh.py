"""Where the elements go: geometrically into each barrier, and evenly along each travelling front."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from feh._laws.generators.levy import WAVENUMBERS, LevyGenerator
from feh._laws.generators.on_mesh import Resolution
from feh._solver.elements.space import Space
from feh._solver.problem import Problem
from rcs._support.checks import Array

GRADING = 1.2  # log of the ratio of neighbouring elements' widths
_WIDENING = 0.7  # of the elements, per unit of distance from a front
_OUTFLOW_WIDTH = 5e-4  # of the last element at a cut, as a share of the mesh
_FINEST = 1e-14  # relative width of an element
_RADIANS_PER_DEGREE = 1.3  # of a wave that an element carries
_LIVE_SHARE, _DEAD_SHARE = 0.75, 0.6  # of the degree at the spot, where the price may and may not close


def target(degree: int) -> float:
    """The error that a mesh of this degree aims at."""
    return float(np.exp(-1.5 * (degree + 1)))


def blur(law: LevyGenerator, age: float) -> float:
    """The length over which the law has smoothed a function after this long."""
    return float(1 / WAVENUMBERS[_survivor(law, age, 1)])


def _order(law: LevyGenerator) -> float:
    """The power of the wavenumber, but at least 1, with which the shortest waves decay on a clock."""
    long, short = np.maximum(-law.symbol(np.array([1e11, 1e12])).real, 1e-300)
    return round(float(np.clip(np.log10(short / long), 1, 2)), 2)


def _survivor(law: LevyGenerator, age: float, decay: float) -> int:
    """The index of the shortest wave that has decayed by exp(-decay) at most. Some clocks never do."""
    rates = np.maximum.accumulate(-law.spectrum.real)
    return min(int(np.searchsorted(rates, min(decay / age, decay * rates[-1] / 2))), len(rates) - 1)


@dataclass(frozen=True)
class Front:
    """The stretch that a jump or kink has crossed, and the element width that it needs."""

    track: tuple[float, float]
    width: float


class Mesher:
    """Meshes of any degree for trades that share their rectangles' prices."""

    def __init__(self, law: LevyGenerator, problem: Problem, risk: float) -> None:
        self.law, self.problem = law, problem
        self._velocity = law.spectrum.imag / WAVENUMBERS
        levels = np.r_[problem.low[0], problem.high[0]]
        self.barriers = np.unique(levels[np.isfinite(levels)])
        lasting = (problem.start == 0).all(axis=0) & (problem.end == problem.horizon[:, None]).all(axis=0)
        self._dead = problem.low[0, lasting], problem.high[0, lasting]
        ages = np.r_[problem.start, problem.end, problem.end - problem.start]
        self._ages = [_spread(np.tile(ages, 2)[:, levels == level]) for level in self.barriers]
        self.horizon = float(problem.horizon.max())
        self.ends = self._end(-1, risk), self._end(1, risk)
        smooth = blur(law, min(ages[0] for ages in self._ages))
        gaps = np.abs(problem.spot[:, None] - self.barriers)
        self.scale = min(
            smooth, gaps[gaps > 0].min(initial=np.inf), np.diff(self.barriers).min(initial=np.inf)
        )
        share = _FINEST ** (1 / _order(law))  # rounding grows with the range of the generator's eigenvalues
        self._finest = max(_FINEST * np.abs(self.barriers).max(), share * min(smooth, np.diff(self.ends)[0]))
        # A mesh that stops at width h errs by about h to the power α + α*, of the solution and its dual.
        levels_by_side = (1, problem.low), (-1, problem.high)
        self.power = min(law.corner_power(side) for side, at in levels_by_side if np.isfinite(at).any())

    def build(self, degree: int, front_elements: float) -> tuple[Space, Resolution, list[Front]]:
        """A space of at most this degree, and the fronts that `front_elements` were too few to resolve."""
        depth = -np.log(target(degree)) / self.power
        tip = max(self.scale * np.exp(-depth), self._finest)
        fronts, blurred = self._fronts(degree), []
        for index, front in enumerate(fronts):
            affordable = max((front.track[1] - front.track[0]) / front_elements, tip)
            if affordable > front.width:
                fronts[index] = Front(front.track, affordable)
                blurred.append(fronts[index])
        roots = np.union1d(self.barriers, self.ends)
        nodes = self._nodes(roots, tip, fronts)
        middle = (nodes[1:] + nodes[:-1]) / 2
        inward = np.log(np.maximum(self.scale / self._gap(middle), 1)) / depth
        dead = self._is_dead(middle)
        degrees = np.where(dead, _DEAD_SHARE, _LIVE_SHARE) * degree * (1 - inward)
        for front in fronts:
            start, end = front.track
            if end - start > 2 * front.width:
                degrees[(inward == 0) & (start < middle) & (middle < end) & ~dead] = degree
        degrees = np.maximum(np.ceil(degrees), 1).astype(int)
        degrees[np.searchsorted(nodes[1:-1], self.problem.spot)] = degree
        space = Space(nodes, degrees, np.searchsorted(nodes, roots))
        shortest = np.min(space.widths / degrees**2) / 4
        resolution = Resolution(
            target(degree), self.horizon, nodes[-1] - nodes[0], shortest, self.scale, self.power
        )
        return space, resolution, blurred

    def _nodes(self, roots: Array, tip: float, fronts: list[Front]) -> Array:
        """Nodes at equal steps of ∫dz/width, between each pair of roots."""
        anchors = np.unique([*self.barriers, *(end for front in fronts for end in front.track)])
        steps = np.geomspace(tip / 4, roots[-1] - roots[0], 200)
        z = np.unique(np.r_[roots, np.clip(anchors[:, None] + np.r_[-steps, steps], *self.ends).ravel()])
        middle = (z[1:] + z[:-1]) / 2
        width = GRADING * (self._gap(middle) + tip)
        alive = ~self._is_dead(middle)
        for front in fronts:
            away = np.maximum(0, np.maximum(front.track[0] - middle, middle - front.track[1]))
            width = np.where(alive, np.minimum(width, front.width + _WIDENING * away), width)
        count = np.r_[0, np.cumsum(np.diff(z) / width)]
        marks = count[np.searchsorted(z, roots)]
        between = [np.linspace(a, b, int(b - a) + 2 + (b - a < 1))[1:-1] for a, b in pairwise(marks)]
        return np.union1d(roots, np.interp(np.concatenate(between), count, z))

    def _fronts(self, degree: int) -> list[Front]:
        sources = [(z, z, age) for z, ages in zip(self.barriers, self._ages, strict=True) for age in ages]
        if self.problem.side:
            strikes = np.clip(self.problem.strike, *self.ends)
            sources += [(strikes.min(), strikes.max(), age) for age in _spread(self.problem.horizon)]
        fronts = []
        for low, high, age in sources:
            typical, shortest = _survivor(self.law, age, 1), _survivor(self.law, age, -np.log(target(degree)))
            shifts = -age * self._velocity[typical : shortest + 1]
            head = low + shifts.min(), high + shifts.max()
            track = np.clip([min(low, head[0]), max(high, head[1])], *self.ends)
            fronts.append(Front((track[0], track[1]), _RADIANS_PER_DEGREE * degree / WAVENUMBERS[shortest]))
        return fronts + self._outflow(degree)

    def _outflow(self, degree: int) -> list[Front]:
        """Where carry dominates, the value that is held at the cut behind it leaves a boundary layer."""
        law, span = self.law, self.ends[1] - self.ends[0]
        end, k = self.ends[law.drift < 0], np.array([degree / span])
        if self._is_dead(np.array([end]))[0] or abs(law.drift) * k < -law.symbol(k).real:
            return []
        return [Front((end, end), span * _OUTFLOW_WIDTH)]

    def _end(self, side: int, risk: float) -> float:
        """Where to cut the mesh: beyond what the price can reach, or beyond where it can come back from."""
        law, problem = self.law, self.problem
        outermost, farthest = (side * self.barriers).max(), (side * problem.spot).max()
        last = max(outermost, (side * problem.strike).max()) if problem.side else outermost
        out = law.reach(side, np.array([self.horizon]), risk)[0] + max(side * law.drift, 0) * self.horizon
        back = law.retreat(side, self.horizon, risk, max(last - (side * problem.spot).min(), 0))
        if self._is_dead(np.array([side * np.finfo(float).max]))[0]:
            if law.excursions:
                inner, outer = self._dead[::side]
                return side * float((side * inner[np.isinf(outer)]).min())
            end = outermost + min(out, back)
        elif problem.side:  # the payoff must have flattened out as well
            end = min(farthest + out, last + back - np.log(risk))
        else:
            end = min(farthest + out, outermost + back)
        end = max(end, max(outermost, farthest) + min(blur(law, self.horizon), 1))
        # Strong correlation carries the wrong boundary value at the cut inwards, as ripples.
        rho = abs(law.correlation)
        return side * min(end + (end - outermost) * rho**4 / (1.03 - rho**2), 1e6)

    def _gap(self, z: Array) -> Array:
        return np.abs(z[:, None] - self.barriers).min(axis=1)

    def _is_dead(self, z: Array) -> Any:
        return ((self._dead[0] <= z[:, None]) & (z[:, None] <= self._dead[1])).any(axis=1)


def _spread(ages: Array) -> list[float]:
    """The least and greatest of the positive `ages`, and enough between to stand for the rest."""
    ages = np.unique(ages[ages > 0])
    return sorted({*ages[np.unique(np.floor(np.log2(ages / ages[0])), return_index=True)[1]], ages[-1]})
