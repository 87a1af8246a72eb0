"""The numerical options that a capacity, a price or a Greek passes on to the methods."""

import secrets
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from feh import _simulation
from rcs._support import checks
from rcs._support.checks import Seed

METHODS = "auto", "solver", "simulation"


@dataclass(frozen=True)
class Settings:
    """Checked options. `seed` is one integer, so that related means are taken over the same paths."""

    tol: float
    method: str
    n: int
    seed: int
    executor: Executor | None
    steps: int | None = None

    @classmethod
    def checked(
        cls, tol: float, method: str, n: int, rng: Seed, executor: Executor | None, steps: int | None = None
    ) -> Self:
        """Check every option, whether or not the method that uses it will run."""
        if steps is not None:
            steps = checks.count("steps", steps, _simulation.LEAST_RESOLUTION, _simulation.MAX_RESOLUTION)
        return cls(
            tol=checks.tolerance(tol),
            method=checks.choice("method", method, METHODS),
            n=checks.count("n", n, 1, checks.MAX_PATHS),
            seed=_seed(rng),
            executor=checks.executor(executor),
            steps=steps,
        )

    @classmethod
    def without_paths(cls, tol: float, method: str) -> Self:
        """The options of a mean that is never simulated, so that those of simulation play no part."""
        return cls.checked(tol, method, n=1, rng=0, executor=None)

    def tightened(self, factor: float) -> Self:
        """The same options, with `tol` divided by `factor`."""
        return replace(self, tol=max(self.tol / factor, checks.MIN_TOLERANCE))


def _seed(rng: Seed) -> int:
    if rng is None:  # most calls simulate nothing, and need not wait for a generator to be built
        return secrets.randbits(63)
    generator = checks.generator(rng)
    return int(rng if isinstance(rng, int | np.integer) else generator.integers(2**63))
