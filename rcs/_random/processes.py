"""Random closed sets that go on for ever in time, and are realised on a grid."""

from abc import abstractmethod
from collections.abc import Iterable
from concurrent.futures import Executor
from functools import cache, partial

import numpy as np

from rcs._random.inclusion_exclusion import probabilities
from rcs._random.sets import OutcomeSampler, RandomSet
from rcs._random.statistic import Outcome
from rcs._sets.arguments import listed, single
from rcs._sets.base import ClosedSet
from rcs._sets.families import Family, TestSet
from rcs._support import checks
from rcs._support.checks import Seed
from rcs._support.estimate import Estimate, muted, warn_if_short

# The coarse grid has this many times fewer steps. A bias that falls as steps^(-p) then differs between
# the grids by 8^p - 1 times itself: 1.8 times for the extremes of a diffusion, where p = 1/2, and at
# least once for every p ≥ 1/3.
COARSENING = 8

METHODS = "auto", "solver", "simulation"


class RandomProcess(RandomSet):
    """A random closed set that is realised from time 0 up to a horizon, on a grid of `steps` steps.

    A subclass defines `realise`. Every statistic then measures each outcome on the grid and on one 8 times
    coarser, and adds the change in the mean to its error, to allow for the bias of the grid. A subclass
    that knows its capacities also defines `capacity_of_union`, and `probability` then needs no sampling.

    Examples
    --------
    >>> import rcs
    >>> class Wave(RandomProcess):
    ...     def realise(self, rng, horizon, steps):
    ...         time = np.linspace(0, horizon, steps + 1)
    ...         return rcs.Graph(np.sin(time + rng.uniform(0, 2 * np.pi)), time)
    >>> Wave().draw(10, horizon=3, steps=80, rng=0)
    <Sample of 10 closed sets, up to time 3>
    """

    default_steps = 4096

    def __init__(self) -> None:
        """A process takes no sampler, since `realise` is its sampler."""

    @abstractmethod
    def realise(self, rng: np.random.Generator, horizon: float, steps: int) -> ClosedSet:
        """Draw one realisation.

        Parameters
        ----------
        rng : numpy.random.Generator
            The only source of randomness.
        horizon : float
            A finite time, not negative, up to which the realisation must be complete.
        steps : int
            The size of the grid.

        Returns
        -------
        ClosedSet
        """

    def realise_with_coarse(
        self, rng: np.random.Generator, horizon: float, steps: int, coarse_steps: int
    ) -> tuple[ClosedSet, ClosedSet]:
        """Draw one outcome on two grids.

        By default `realise` is called twice with one seed. Unless a seed fixes the outcome at every
        resolution, that adds noise to the errors, and it is better to thin the fine realisation here.

        Parameters
        ----------
        rng, horizon, steps
            As for `realise`.
        coarse_steps : int
            The size of the coarse grid.

        Returns
        -------
        fine, coarse : ClosedSet
        """
        seed = rng.integers(2**63, size=2)
        fine = self.realise(np.random.default_rng(seed), horizon, steps)
        coarse = self.realise(np.random.default_rng(seed), horizon, coarse_steps)
        return fine, coarse

    def capacity_of_union(self, tests: tuple[TestSet, ...], tol: float) -> Estimate | None:
        """The probability of hitting at least one of `tests`, if it can be found without sampling.

        Parameters
        ----------
        tests : tuple of ClosedSet and Interior
            One or more single test sets.
        tol : float
            The absolute error to aim at.

        Returns
        -------
        Estimate or None
            None, which is the default, if the subclass has no way to compute it.
        """
        return None

    def probability(
        self,
        family: Family | Iterable[Family],
        *,
        tol: float = 1e-6,
        method: str = "auto",
        n: int | None = None,
        steps: int | None = None,
        rng: Seed = None,
        executor: Executor | None = None,
    ) -> Estimate:
        """The probability that the set hits some test sets and misses others.

        Parameters
        ----------
        family : Family, or a list of them
            The hit-and-miss family.
        tol : float
            The absolute error at which the solver aims.
        method : {"auto", "solver", "simulation"}
            "solver" is inclusion and exclusion of `capacity_of_union`, for up to six sets to hit. "auto"
            uses it if it can answer for every family, and simulation otherwise.
        n, steps, rng, executor : optional
            How a simulation draws its realisations: see `RandomSet`.

        Returns
        -------
        Estimate
            One probability for each family.
        """
        families = listed("family", family, Family, "a Family")
        tol = checks.tolerance(tol)
        self._check_sampling(n, steps, rng, executor)
        found = None
        if checks.choice("method", method, METHODS) != "simulation":
            with muted():
                found = probabilities(families, cache(self.capacity_of_union), tol)
        if found is not None:
            warn_if_short(found, tol)
        elif method == "solver":
            raise ValueError("method must be 'auto' or 'simulation' for these test sets, got 'solver'")
        else:
            found = super().probability(families, n=n, steps=steps, rng=rng, executor=executor)
        return found[0] if isinstance(family, Family) else found

    def _check_sampling(self, n: int | None, steps: int | None, rng: Seed, executor: Executor | None) -> None:
        """Refuse bad options for a simulation, whether or not it will run."""
        if n is not None:
            checks.count("n", n, 1, checks.MAX_PATHS)
        self._checked_steps(steps)
        checks.generator(rng)
        checks.executor(executor)

    def _checked_steps(self, steps: int | None) -> int:
        steps = self.default_steps if steps is None else steps
        return checks.count("steps", steps, COARSENING, checks.MAX_STEPS)

    def _outcome_sampler(self, horizon: float, steps: int | None) -> OutcomeSampler:
        condition = "be finite for a process: give a horizon, or test sets that end"
        checks.require("horizon", horizon, horizon < np.inf, condition)
        return partial(self._on_both_grids, max(float(horizon), 0.0), self._checked_steps(steps))

    def _on_both_grids(self, horizon: float, steps: int, rng: np.random.Generator) -> Outcome:
        fine, coarse = self.realise_with_coarse(rng, horizon, steps, steps // COARSENING)
        single("the realisation", fine)
        single("the coarse realisation", coarse)
        return fine, coarse
