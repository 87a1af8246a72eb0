"""Random closed sets."""

import operator
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from functools import partial, reduce
from typing import Any

import numpy as np

from rcs._random.averages import Measure, Moments, Tally, total
from rcs._random.functionals import DRAWS, Functionals
from rcs._random.measures import until
from rcs._random.sample import Sample
from rcs._sets.closed import ClosedSet, single
from rcs._support import checks
from rcs._support.chunks import run_chunks
from rcs._support.estimate import Estimate

MAX_STORED = 10**7  # sets in a drawn sample

_CHUNK = 64  # realisations in one task. It is part of what a seed means


class RandomSet(Functionals):
    """The random closed set of which `sampler(rng)` returns one realisation.

    Every statistic takes `n=` realisations, a seed `rng=`, and any `concurrent.futures` `executor=`. The
    sampler is called from several threads, and must take all its randomness from the `rng` it is given.

    >>> import rcs
    >>> point = RandomSet(lambda rng: rcs.Points(rng.uniform(), 0.5))
    >>> point.capacity(rcs.Rectangle(price=(0, 0.25)), n=1000, rng=0).error < 0.03
    True
    """

    def __init__(self, sampler: Callable[[np.random.Generator], ClosedSet]) -> None:
        checks.function("sampler", sampler, "a numpy Generator")
        self._sampler = sampler

    def capacity(
        self, region: Any, *, n: int = DRAWS, rng: checks.Seed = None, executor: Executor | None = None
    ) -> Estimate:
        """The probability of hitting `region`: a closed set, an `Interior`, a batch, or a list of them.

        All the test sets of a batch or a list see the same realisations.
        """
        return self._frequency(region, {"n": n, "rng": rng, "executor": executor})

    def draw(
        self,
        n: int,
        *,
        horizon: float | None = None,
        rng: checks.Seed = None,
        executor: Executor | None = None,
    ) -> Sample:
        """A stored sample of `n` realisations, cut at the time `horizon`, which a process needs."""
        n, last = checks.count("n", n, 1, MAX_STORED), self._checked_horizon(horizon)
        chunks = run_chunks(partial(self._store, last), n, chunk=_CHUNK, rng=rng, executor=executor)
        return Sample([each for chunk in chunks for each in chunk], horizon)

    def _realise(self, rng: np.random.Generator, horizon: float) -> ClosedSet:
        """One realisation, complete at least up to time `horizon`. A subclass overrides this."""
        return self._sampler(rng)

    def _total(
        self,
        kind: type[Tally | Moments],
        measure: Measure,
        horizon: float,
        sampling: dict[str, Any],
        draws: int = DRAWS,
    ) -> Any:
        if unknown := sampling.keys() - {"n", "rng", "executor"}:
            raise TypeError(
                f"the options for sampling are n, rng and executor, got {', '.join(sorted(unknown))}"
            )
        n = checks.count("n", sampling.get("n", draws), 1, checks.MAX_PATHS)
        task = partial(self._summarise, kind, measure, horizon)
        chunks = run_chunks(task, n, chunk=_CHUNK, rng=sampling.get("rng"), executor=sampling.get("executor"))
        return reduce(operator.add, chunks)

    def _summarise(
        self,
        kind: type[Tally | Moments],
        measure: Measure,
        horizon: float,
        size: int,
        rng: np.random.Generator,
    ) -> Any:
        return total(kind, measure, self._realisations(horizon, size, rng))

    def _store(self, horizon: float, size: int, rng: np.random.Generator) -> list[ClosedSet]:
        return [until(horizon, each) for each in self._realisations(horizon, size, rng)]

    def _realisations(self, horizon: float, size: int, rng: np.random.Generator) -> Iterator[ClosedSet]:
        for _ in range(size):
            realisation = self._realise(rng, horizon if horizon > -np.inf else 0.0)
            single("the sampler's result", realisation)
            yield realisation
