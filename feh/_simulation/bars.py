"""Joint samples of the open, high, low and close."""

from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import final

import numpy as np
from numpy.random import Generator

from feh._laws import Law
from feh._simulation.history import History, chunk_size
from feh._simulation.increments import prices
from rcs._support.checks import Array, Seed
from rcs._support.chunks import run_chunks

MAX_BARS = 10**8


@final
@dataclass(frozen=True, eq=False, repr=False)
class Bars:
    """The open, high, low and close of independent paths, along the last axis of each array."""

    open: Array
    high: Array
    low: Array
    close: Array

    def __len__(self) -> int:
        return self.close.shape[-1]

    def __repr__(self) -> str:
        return f"<Bars of {len(self):,} paths>"


def sample_bars(
    p: Law, spot: float | Array, maturity: float, steps: int, n: int, rng: Seed, executor: Executor | None
) -> Bars:
    """`n` bars over [0, maturity]. An array of spots scales the same paths."""
    dates, spot = np.unique([0.0, maturity]), np.asarray(spot)[..., None]
    table, filled = np.empty((3, *spot.shape[:-1], n)), 0
    task = partial(_extremes, p, dates, steps)
    for chunk in run_chunks(task, n, chunk=chunk_size(dates), rng=rng, executor=executor):
        for column, log_returns in zip(table, chunk, strict=True):
            column[..., filled : filled + len(log_returns)] = prices(spot, log_returns)
        filled += chunk.shape[1]
    return Bars(np.broadcast_to(spot, table.shape[1:]), *table)


def _extremes(p: Law, dates: Array, steps: int, size: int, rng: Generator) -> Array:
    history = History.draw(p, dates, steps, size, rng)
    return np.array([history.high[-1], history.low[-1], history.close[-1]])
