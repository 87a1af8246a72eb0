"""The functionals that a random closed set and a stored sample have in common."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rcs._distances.frames import axis_scales
from rcs._random import measures
from rcs._random.averages import Measure, Moments, Tally
from rcs._random.grids import CoverageMap, Grid, closest_level_set, distances_on
from rcs._sets.closed import MAX_COORDINATE, ClosedSet, Rectangle, point_array, single, within_limit
from rcs._sets.families import Family, TestSet, closure, last_time, listed
from rcs._support import checks
from rcs._support.estimate import Estimate

DRAWS = 10_000  # the default `n`
GRID_DRAWS = 1_000  # the same, where each realisation is measured on a whole grid


class Functionals(ABC):
    """Statistics of a distribution of closed sets. Every error is a 95% bound.

    On a `RandomSet`, `sampling` is `n=`, `rng=` and `executor=`. A `Sample` takes none of them.
    """

    capacity: Callable[..., Estimate]

    def avoidance(self, region: Any, **options: Any) -> Estimate:
        """The probability of missing `region`: one minus `capacity`, whose options it takes."""
        return 1 - self.capacity(region, **options)

    def containment(self, region: ClosedSet, *, horizon: float | None = None, **sampling: Any) -> Estimate:
        """The probability that the set, or its part up to the time `horizon`, lies within `region`."""
        if not isinstance(region, Rectangle):
            single("region", region)
        horizon = self._checked_horizon(horizon)
        inside = partial(measures.lies_within, region, horizon)
        return self._total(Tally, inside, horizon, sampling).estimate()

    def probability(self, family: Family | Iterable[Family], **sampling: Any) -> Estimate:
        """The probability of being in a hit-and-miss `family`, or in each of a list on common draws."""
        families = listed("family", family, Family, "a Family")
        horizon = last_time(test for each in families for test in each.hits + each.misses)
        found = self._total(Tally, partial(measures.belongs, families), horizon, sampling).estimate()
        return found[0] if isinstance(family, Family) else found

    def expectation(
        self, function: Callable[[ClosedSet], Any], *, horizon: float | None = None, **sampling: Any
    ) -> Estimate:
        """The mean of a number or an array that `function` makes of the set, or its part up to `horizon`."""
        checks.function("function", function, "a closed set")
        horizon = self._checked_horizon(horizon)
        value = partial(measures.evaluate, function, horizon)
        return self._total(Moments, value, horizon, sampling).estimate()

    def coverage(self, points: ArrayLike, **sampling: Any) -> Estimate:
        """The probability of holding each (price, time) in `points`, of shape (..., 2)."""
        price, time = np.moveaxis(point_array(points), -1, 0)
        return self._frequency(Rectangle((price, price), (time, time)), sampling)

    def coverage_map(
        self, window: Rectangle, shape: tuple[int, int] = (64, 64), *, probe: str = "cell", **sampling: Any
    ) -> CoverageMap:
        """The coverage of a grid of `shape` cells (price, time) over `window`, with Vorob'ev's statistics.

        A cell is covered when the set hits it, which suits graphs and points. With `probe="centre"` the
        set must hold the cell's centre, which measures areas without bias.
        """
        grid = Grid(window, shape)
        price, time = grid.centres
        whole = checks.choice("probe", probe, ("cell", "centre")) == "cell"
        probes = grid.cells() if whole else Rectangle((price, price), (time, time))
        return CoverageMap(grid, self._frequency(probes, sampling, GRID_DRAWS))

    def distance_average(
        self,
        window: Rectangle,
        shape: tuple[int, int] = (64, 64),
        *,
        scale: ArrayLike = (1, 1),
        **sampling: Any,
    ) -> ClosedSet:
        """Baddeley and Molchanov's mean of the set's part in `window`, as a union of cells of a grid.

        It is the sublevel set of the mean distance function whose own distance function is nearest to that
        mean, in L². `scale` is the (price, time) that count as one unit. A realisation that misses the
        window counts as a diagonal away from every point.
        """
        grid, scale = Grid(window, shape), axis_scales(scale)
        with np.errstate(over="ignore"):
            within_limit("the scaled window", window._boxes.reshape(2, 2) / scale)
        distances = self._total(
            Moments, partial(distances_on, grid, scale), window.time[1], sampling, GRID_DRAWS
        )
        return closest_level_set(grid, scale, distances.mean)

    def aumann_mean(self, times: ArrayLike, **sampling: Any) -> Estimate:
        """The Aumann mean of the slice at each of `times`, as intervals (low, high) on a last axis.

        Its ends are the means of the lowest and the highest price, so no slice may be empty or unbounded.
        """
        times = checks.reals("times", times)
        ends = partial(measures.slice_ends, times.ravel())
        mean = self._total(Moments, ends, times.max(initial=-np.inf), sampling).estimate()
        return Estimate(mean.value.reshape(*times.shape, 2), mean.error.reshape(*times.shape, 2), mean.method)

    def choquet_integral(
        self,
        function: Callable[[Any, Any], Any] | Mapping[ClosedSet, float],
        window: Rectangle | None = None,
        shape: tuple[int, int] = (64, 64),
        **sampling: Any,
    ) -> Estimate:
        """∫ capacity({f ≥ h}) dh over h > 0, which is the mean supremum over the set of a function f ≥ 0.

        A mapping {region: height} is a step function, the highest where regions overlap. A function of
        arrays (price, time) is taken as 0 outside `window`, and is evaluated at the set's vertices and a
        cell apart on a grid of `shape`. Then `error` includes the change from a grid half as fine.
        """
        if isinstance(function, Mapping):
            return self._step_integral(function, window, sampling)
        checks.function("function", function, "(price, time) or a {region: height}")
        grid = Grid(window, shape)  # type: ignore[arg-type]
        largest = measures.heights_at(function, grid.nodes.reshape(2, -1)).max()
        highest = partial(measures.highest_value, function, grid)
        supremum, refinement = self._total(Moments, highest, grid.time[-1], sampling).estimate(largest)
        return Estimate(supremum.value, supremum.error + refinement.value, supremum.method)

    def _step_integral(
        self, steps: Mapping[ClosedSet, float], window: Rectangle | None, sampling: dict[str, Any]
    ) -> Estimate:
        for region in steps:
            single("each region", region)
        heights = {region: checks.real("each height", h, 0, MAX_COORDINATE) for region, h in steps.items()}
        regions = sorted(heights, key=heights.__getitem__, reverse=True)
        ranked = [heights[region] for region in regions]
        if window is not None:
            regions = [region.restrict(window) for region in regions]
        moments = self._total(
            Moments, partial(measures.highest_step, regions, ranked), last_time(regions), sampling
        )
        return moments.estimate(max(ranked, default=0))

    def _frequency(self, region: Any, sampling: dict[str, Any], draws: int = DRAWS) -> Estimate:
        """The share of the realisations that hit a test set, or each of a list of them."""
        tests = listed("region", region, TestSet, "a closed set or an Interior")
        if len(shapes := {closure(test).shape for test in tests}) > 1:
            raise ValueError(f"region must list test sets of one shape, got shapes {sorted(shapes)}")
        as_given = isinstance(region, TestSet)
        if not as_given and shapes == {()} and all(isinstance(test, Rectangle) for test in tests):
            left, bottom, right, top = np.hstack([test._boxes for test in tests])
            tests, as_given = (Rectangle((left, right), (bottom, top)),), True  # a batch is tested at once
        tally = self._total(Tally, partial(measures.hits_each, tests), last_time(tests), sampling, draws)
        return tally.estimate()[0] if as_given else tally.estimate()

    def _checked_horizon(self, horizon: float | None) -> float:
        return np.inf if horizon is None else checks.real("horizon", horizon)

    @abstractmethod
    def _total(
        self,
        kind: type[Tally | Moments],
        measure: Measure,
        horizon: float,
        sampling: dict[str, Any],
        draws: int = DRAWS,
    ) -> Any:
        """The `Tally` or the `Moments` of `measure`, over realisations that are complete up to `horizon`."""
