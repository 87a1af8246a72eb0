"""Random closed sets."""

import operator
from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import closing
from functools import partial, reduce

import numpy as np

from rcs._random.averages import Moments, Tally
from rcs._random.means import Means
from rcs._random.measures import until
from rcs._random.probabilities import Probabilities, TestSets
from rcs._random.sample import Sample
from rcs._random.statistic import DRAWS, Outcome, Sampling, Statistic, with_bias
from rcs._sets.arguments import single
from rcs._sets.base import ClosedSet
from rcs._support import checks
from rcs._support.checks import Seed
from rcs._support.chunks import run_chunks
from rcs._support.estimate import Estimate

MAX_STORED = 10**7  # sets in a drawn sample

_CHUNK = 64  # realisations in one task. It is part of what a seed means

OutcomeSampler = Callable[[np.random.Generator], Outcome]


class RandomSet(Probabilities, Means):
    """A random closed set Σ in the plane.

    Parameters
    ----------
    sampler : callable
        `sampler(rng)` returns one realisation. It is called from several threads, and must take all its
        randomness from the NumPy generator `rng`.

    Notes
    -----
    Every statistic is a mean over realisations, and its error is a 95% bound. They all take these options:

    n : int
        The number of realisations, which is 10,000 unless the statistic says otherwise.
    steps : int
        The size of the grid, for a `RandomProcess` only.
    rng : int or numpy.random.Generator
        The seed. One seed gives one result, whatever the executor.
    executor : concurrent.futures.Executor
        Where the work is done. By default it is done by a thread on each core.

    Examples
    --------
    >>> import rcs
    >>> point = RandomSet(lambda rng: rcs.Points(rng.uniform(), 0.5))
    >>> point.capacity(rcs.Rectangle(price=(0, 0.25)), n=1000, rng=0).error < 0.03
    True
    """

    def __init__(self, sampler: Callable[[np.random.Generator], ClosedSet]) -> None:
        checks.function("sampler", sampler, "a numpy Generator")
        self._sampler = sampler

    def capacity(
        self,
        region: TestSets,
        *,
        n: int = DRAWS,
        steps: int | None = None,
        rng: Seed = None,
        executor: Executor | None = None,
    ) -> Estimate:
        """The capacity functional P(Σ ∩ region ≠ ∅), which by Choquet's theorem fixes the law of Σ.

        Parameters
        ----------
        region : ClosedSet, Interior, or a list of them
            The test sets, which all see the same realisations. A closed set may be a batch of rectangles.
        n, steps, rng, executor : optional
            How realisations are drawn: see `RandomSet`.

        Returns
        -------
        Estimate
            One probability for each test set.
        """
        return self._frequency(region, Sampling(n, steps, rng, executor))

    def draw(
        self,
        n: int,
        *,
        horizon: float | None = None,
        steps: int | None = None,
        rng: Seed = None,
        executor: Executor | None = None,
    ) -> Sample:
        """Draw realisations and keep them, so that several statistics can see the same ones.

        Parameters
        ----------
        n : int
            The number of realisations.
        horizon : float, optional
            The time at which they are cut. A process needs it.
        steps, rng, executor : optional
            How realisations are drawn: see `RandomSet`.

        Returns
        -------
        Sample
            The realisations that a statistic of this set would see, with the same seed and horizon.
        """
        n = checks.count("n", n, 1, MAX_STORED)
        end = self._checked_horizon(horizon)
        task = partial(_keep_chunk, self._outcome_sampler(end, steps), end)
        chunks = run_chunks(task, n, chunk=_CHUNK, rng=rng, executor=executor)
        outcomes = [outcome for chunk in chunks for outcome in chunk]
        coarse = [closed for outcome in outcomes for closed in outcome[1:]]
        return Sample([outcome[0] for outcome in outcomes], horizon, coarse)

    def _estimate(self, statistic: Statistic, sampling: Sampling) -> Estimate:
        n = statistic.default_draws if sampling.n is None else sampling.n
        n = checks.count("n", n, 1, checks.MAX_PATHS)
        task = partial(_total_chunk, self._outcome_sampler(statistic.horizon, sampling.steps), statistic)
        totals = run_chunks(task, n, chunk=_CHUNK, rng=sampling.rng, executor=sampling.executor)
        with closing(totals):
            return with_bias(reduce(operator.add, totals))

    def _outcome_sampler(self, horizon: float, steps: int | None) -> OutcomeSampler:
        """A function that draws one outcome, complete at least up to the time `horizon`."""
        if steps is not None:
            raise TypeError(f"only a RandomProcess has a grid and takes steps, got steps={steps!r}")
        return partial(self._outcome, horizon if horizon > -np.inf else 0.0)

    def _outcome(self, horizon: float, rng: np.random.Generator) -> Outcome:
        realisation = self._realise(rng, horizon)
        single("the sampler's result", realisation)
        return (realisation,)

    def _realise(self, rng: np.random.Generator, horizon: float) -> ClosedSet:
        return self._sampler(rng)


def _keep_chunk(sampler: OutcomeSampler, end: float, size: int, rng: np.random.Generator) -> list[Outcome]:
    return [tuple(until(end, closed) for closed in sampler(rng)) for _ in range(size)]


def _total_chunk(
    sampler: OutcomeSampler, statistic: Statistic, size: int, rng: np.random.Generator
) -> Tally | Moments:
    return statistic.total(sampler(rng) for _ in range(size))
