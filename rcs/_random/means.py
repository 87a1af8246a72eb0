"""Means of a random closed set, and of numbers that are measured on it."""

from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from rcs._distances.frames import axis_scales
from rcs._random import choquet, measures
from rcs._random.averages import Moments
from rcs._random.grids import DEFAULT_SHAPE, Grid
from rcs._random.level_sets import closest_level_set, distances_on
from rcs._random.statistic import GRID_DRAWS, Distribution, Sampling, Statistic
from rcs._sets.arguments import within_limit
from rcs._sets.base import ClosedSet, extent_of
from rcs._sets.rectangles import Rectangle
from rcs._support import checks
from rcs._support.checks import Seed
from rcs._support.estimate import Estimate


class Means(Distribution):
    """Expectations under the law of a random closed set Σ."""

    def expectation(
        self,
        function: Callable[[ClosedSet], ArrayLike],
        *,
        horizon: float | None = None,
        n: int | None = None,
        steps: int | None = None,
        rng: Seed = None,
        executor: Executor | None = None,
    ) -> Estimate:
        """The mean of function(Σ).

        Parameters
        ----------
        function : callable
            Takes a closed set, and returns a number, an array or an `Estimate`, always of one shape.
        horizon : float, optional
            The function is given only the part of Σ up to this time. A process needs it.
        n, steps, rng, executor : optional
            How realisations are drawn: see `RandomSet`.

        Returns
        -------
        Estimate
            The mean, with Student's 95% interval. The mean error of the function's estimates is added.
        """
        checks.function("function", function, "a closed set")
        horizon = self._checked_horizon(horizon)
        statistic = Statistic(partial(measures.evaluate, function, horizon), horizon, Moments.of)
        return self._estimate(statistic, Sampling(n, steps, rng, executor))

    def distance_average(
        self,
        window: Rectangle,
        shape: tuple[int, int] = DEFAULT_SHAPE,
        *,
        scale: ArrayLike = (1, 1),
        n: int | None = None,
        steps: int | None = None,
        rng: Seed = None,
        executor: Executor | None = None,
    ) -> ClosedSet:
        """Baddeley and Molchanov's distance average of the part of Σ in a window.

        Let d(p) be the mean distance from the point p to that part. The average is the set {d ≤ level}
        whose own distance function is nearest to d, in L².

        Parameters
        ----------
        window : Rectangle
            A bounded rectangle. A realisation that misses it counts as a diagonal away from every point.
        shape : (int, int)
            The number of cells along price and along time.
        scale : (float, float)
            The price and the time that count as one unit of distance.
        n, steps, rng, executor : optional
            How realisations are drawn: see `RandomSet`. Here `n` is 1,000 by default.

        Returns
        -------
        ClosedSet
            A union of cells.
        """
        grid = Grid(window, shape)
        units = axis_scales(scale)
        with np.errstate(over="ignore"):
            within_limit("the scaled window", extent_of(window).reshape(2, 2) / units)
        statistic = Statistic(partial(distances_on, grid, units), window.time[1], Moments.of, GRID_DRAWS)
        distances = self._estimate(statistic, Sampling(n, steps, rng, executor))
        return closest_level_set(grid, units, distances.value)

    def aumann_mean(
        self,
        times: ArrayLike,
        *,
        n: int | None = None,
        steps: int | None = None,
        rng: Seed = None,
        executor: Executor | None = None,
    ) -> Estimate:
        """Aumann's mean of the slice of Σ at a time: the interval of the means of all its selections.

        Parameters
        ----------
        times : float or array
            At each of them, every realisation must have a slice that is bounded and not empty.
        n, steps, rng, executor : optional
            How realisations are drawn: see `RandomSet`.

        Returns
        -------
        Estimate
            The mean lowest price and the mean highest price, on a last axis after those of `times`.
        """
        times = checks.reals("times", times)
        statistic = Statistic(partial(measures.slice_ends, times), times.max(initial=-np.inf), Moments.of)
        return self._estimate(statistic, Sampling(n, steps, rng, executor))

    def choquet_integral(
        self,
        function: choquet.Height | Mapping[ClosedSet, float],
        window: Rectangle | None = None,
        shape: tuple[int, int] = DEFAULT_SHAPE,
        *,
        n: int | None = None,
        steps: int | None = None,
        rng: Seed = None,
        executor: Executor | None = None,
    ) -> Estimate:
        """Choquet's integral ∫ capacity({f ≥ h}) dh over h > 0, which is the mean supremum of f over Σ.

        Parameters
        ----------
        function : callable or mapping
            The function f ≥ 0, of arrays (price, time). A mapping {region: height} is a step function,
            which takes the greatest height where regions overlap.
        window : Rectangle, optional
            f is taken as 0 outside it. A callable needs a bounded one.
        shape : (int, int)
            The cells along price and time. A callable is evaluated at the vertices of Σ, and a cell apart.
        n, steps, rng, executor : optional
            How realisations are drawn: see `RandomSet`.

        Returns
        -------
        Estimate
            The integral. For a callable, the error includes the change from cells twice as large.
        """
        sampling = Sampling(n, steps, rng, executor)
        if isinstance(function, Mapping):
            return self._estimate(choquet.of_steps(function, window), sampling)
        checks.function("function", function, "(price, time) or a {region: height}")
        supremum, refinement = self._estimate(choquet.of_function(function, Grid(window, shape)), sampling)
        return Estimate(supremum.value, supremum.error + refinement.value, supremum.method)
