"""The probabilities of events that concern a random closed set."""

from collections.abc import Iterable
from concurrent.futures import Executor
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from rcs._random import measures
from rcs._random.averages import Tally
from rcs._random.grids import DEFAULT_SHAPE, CoverageMap, Grid
from rcs._random.statistic import DRAWS, GRID_DRAWS, Distribution, Sampling, Statistic
from rcs._sets.arguments import listed, point_array, single
from rcs._sets.base import ClosedSet, extent_of
from rcs._sets.families import Family, TestSet, closure, last_time
from rcs._sets.rectangles import Rectangle
from rcs._support import checks
from rcs._support.checks import Seed
from rcs._support.estimate import Estimate

TestSets = TestSet | Iterable[TestSet]


class Probabilities(Distribution):
    """The chances that a random closed set Σ misses a set, lies within one, or covers a point."""

    def avoidance(
        self,
        region: TestSets,
        *,
        n: int | None = None,
        steps: int | None = None,
        rng: Seed = None,
        executor: Executor | None = None,
        **options: object,
    ) -> Estimate:
        """The avoidance functional P(Σ ∩ region = ∅), which is one minus the capacity.

        Parameters
        ----------
        region : ClosedSet, Interior, or a list of them
            The test sets, as for `capacity`.
        n, steps, rng, executor : optional
            How realisations are drawn: see `RandomSet`.
        **options
            Whatever else the `capacity` of a subclass takes, such as a model's `tol`.

        Returns
        -------
        Estimate
            One probability for each test set.
        """
        return 1 - self.capacity(region, **Sampling(n, steps, rng, executor).given(), **options)

    def containment(
        self,
        region: ClosedSet,
        *,
        horizon: float | None = None,
        n: int | None = None,
        steps: int | None = None,
        rng: Seed = None,
        executor: Executor | None = None,
    ) -> Estimate:
        """The containment functional P(Σ ⊂ region). Each inclusion is decided exactly.

        Parameters
        ----------
        region : ClosedSet
            One set, or a batch of rectangles.
        horizon : float, optional
            Only the part of Σ up to this time has to lie within `region`. A process needs it.
        n, steps, rng, executor : optional
            How realisations are drawn: see `RandomSet`.

        Returns
        -------
        Estimate
            A probability, with the shape of `region`.
        """
        if not isinstance(region, Rectangle):
            single("region", region)
        horizon = self._checked_horizon(horizon)
        statistic = Statistic(partial(measures.lies_within, region, horizon), horizon, Tally.of)
        return self._estimate(statistic, Sampling(n, steps, rng, executor))

    def probability(
        self,
        family: Family | Iterable[Family],
        *,
        n: int | None = None,
        steps: int | None = None,
        rng: Seed = None,
        executor: Executor | None = None,
    ) -> Estimate:
        """The probability that Σ hits some test sets and misses others.

        Parameters
        ----------
        family : Family, or a list of them
            The hit-and-miss family. All those of a list see the same realisations.
        n, steps, rng, executor : optional
            How realisations are drawn: see `RandomSet`.

        Returns
        -------
        Estimate
            One probability for each family.
        """
        families = listed("family", family, Family, "a Family")
        horizon = last_time(test for each in families for test in each.hits + each.misses)
        statistic = Statistic(partial(measures.belongs, families), horizon, Tally.of)
        found = self._estimate(statistic, Sampling(n, steps, rng, executor))
        return found[0] if isinstance(family, Family) else found

    def coverage(
        self,
        points: ArrayLike,
        *,
        n: int | None = None,
        steps: int | None = None,
        rng: Seed = None,
        executor: Executor | None = None,
    ) -> Estimate:
        """The coverage function P(point ∈ Σ).

        Parameters
        ----------
        points : array of shape (..., 2)
            Each point is (price, time).
        n, steps, rng, executor : optional
            How realisations are drawn: see `RandomSet`.

        Returns
        -------
        Estimate
            One probability for each point.
        """
        price, time = np.moveaxis(point_array(points), -1, 0)
        return self._frequency(Rectangle((price, price), (time, time)), Sampling(n, steps, rng, executor))

    def coverage_map(
        self,
        window: Rectangle,
        shape: tuple[int, int] = DEFAULT_SHAPE,
        *,
        probe: str = "cell",
        n: int | None = None,
        steps: int | None = None,
        rng: Seed = None,
        executor: Executor | None = None,
    ) -> CoverageMap:
        """The probability that Σ covers each cell of a grid.

        Parameters
        ----------
        window : Rectangle
            The bounded rectangle that the grid fills.
        shape : (int, int)
            The number of cells along price and along time.
        probe : {"cell", "centre"}
            With "cell", Σ covers a cell if it hits it, which suits graphs and points. With "centre" it
            must hold the cell's centre, which measures areas without bias.
        n, steps, rng, executor : optional
            How realisations are drawn: see `RandomSet`. Here `n` is 1,000 by default.

        Returns
        -------
        CoverageMap
            The probabilities, with Vorob'ev's quantiles and mean.
        """
        grid = Grid(window, shape)
        if checks.choice("probe", probe, ("cell", "centre")) == "cell":
            probes = grid.cells()
        else:
            price, time = grid.centres
            probes = Rectangle((price, price), (time, time))
        return CoverageMap(grid, self._frequency(probes, Sampling(n, steps, rng, executor), GRID_DRAWS))

    def _frequency(self, region: TestSets, sampling: Sampling, default_draws: int = DRAWS) -> Estimate:
        """The share of the realisations that hit a test set, or each of a list of them."""
        if not isinstance(region, TestSet):
            region = _batched(listed("region", region, TestSet, "a closed set or an Interior"))
        tests = (region,) if isinstance(region, TestSet) else tuple(region)
        statistic = Statistic(partial(measures.hits_each, tests), last_time(tests), Tally.of, default_draws)
        found = self._estimate(statistic, sampling)
        return found[0] if isinstance(region, TestSet) else found


def _batched(tests: tuple[TestSet, ...]) -> TestSets:
    """Single rectangles as one batch, which is tested at once. Any other list stays as it is."""
    shapes = {closure(test).shape for test in tests}
    if len(shapes) > 1:
        raise ValueError(f"region must list test sets of one shape, got shapes {sorted(shapes)}")
    if shapes != {()} or not all(isinstance(test, Rectangle) for test in tests):
        return tests
    low, start, high, end = np.column_stack([extent_of(closure(test)) for test in tests])
    return Rectangle((low, high), (start, end))
