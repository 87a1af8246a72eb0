"""Random closed sets."""

from collections.abc import Callable
from concurrent.futures import Executor
from functools import partial
from typing import Any

import numpy as np

from rcs import _checks
from rcs._chunks import run_chunks
from rcs._estimate import Estimate, proportion
from rcs._sets import ClosedSet, single


class RandomSet:
    """The random closed set of which `sampler(rng)` returns one realisation."""

    def __init__(self, sampler: Callable[[np.random.Generator], ClosedSet]) -> None:
        _checks.instance("sampler", sampler, Callable, "a function of a numpy Generator")
        self._sampler = sampler

    def _realise(self, rng: np.random.Generator, horizon: float) -> ClosedSet:
        """One realisation, complete at least up to time `horizon`."""
        return self._sampler(rng)

    def capacity(
        self,
        region: ClosedSet,
        *,
        n: int = 10_000,
        rng: _checks.Seed = None,
        executor: Executor | None = None,
    ) -> Estimate:
        """The probability of hitting `region`."""
        _checks.instance("region", region, ClosedSet, "a closed set")
        n = _checks.count("n", n, 1, _checks.MAX_PATHS)
        task = partial(_count_hits, self, region)
        return proportion(sum(run_chunks(task, n, chunk=256, rng=rng, executor=executor)), n)


def _count_hits(source: RandomSet, region: ClosedSet, size: int, rng: np.random.Generator) -> Any:
    horizon = float(np.max(region.bounds.time[1])) if region.bounds else 0.0
    hits = np.zeros(region.shape, int)
    for _ in range(size):
        single("the sampler's result", realisation := source._realise(rng, horizon))
        hits += realisation.hits(region)
    return hits
