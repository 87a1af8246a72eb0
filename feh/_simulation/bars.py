"""Joint samples of the open, high, low and close."""

from collections import deque
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import final

import numpy as np
from numpy.random import Generator

from feh._laws import Law
from feh._laws.samplers import Bar
from feh._simulation.periods import LARGEST_CHUNK, Stage, running_bars, stages_between
from feh._simulation.prices import prices
from rcs._support import checks
from rcs._support.checks import Array, Seed
from rcs._support.chunks import run_chunks
from rcs._support.records import register

MAX_BARS = 10**8  # they fill 2.4 GB


@final
@dataclass(frozen=True, eq=False, repr=False)
class Bars:
    """The first, highest, lowest and last price of independent paths, as `sample_ohlc` returns them.

    Attributes
    ----------
    open, high, low, close : array
        The last axis lists the paths, and any other axes are those of the model's spot.
    """

    open: Array
    high: Array
    low: Array
    close: Array

    def __len__(self) -> int:
        return self.close.shape[-1]

    def __repr__(self) -> str:
        return f"<Bars of {len(self):,} paths>"


def sample_bars(
    law: Law, spot: float | Array, maturity: float, steps: int, n: int, rng: Seed, executor: Executor | None
) -> Bars:
    """`n` bars over [0, maturity]. An array of spots scales the same paths."""
    spot = np.expand_dims(spot, -1)
    table = np.empty((len(Bar._fields), *spot.shape[:-1], n))
    task = partial(_whole_bar, stages_between(law, np.array([maturity]), steps))
    for index, bar in enumerate(run_chunks(task, n, chunk=LARGEST_CHUNK, rng=rng, executor=executor)):
        for column, log_returns in zip(table, bar, strict=True):
            column[..., index * LARGEST_CHUNK : (index + 1) * LARGEST_CHUNK] = prices(spot, log_returns[0])
    return Bars(np.broadcast_to(spot, table.shape[1:]), *table)


def _whole_bar(stages: list[Stage], size: int, rng: Generator) -> Bar:
    """The last of the running bars. The others are not kept."""
    return deque(running_bars(stages, size, rng), maxlen=1).pop()


def _stored_bars(**fields: object) -> Bars:
    """Bars from the fields of a file, which may be damaged."""
    columns = {name: checks.reals(name, field, 0) for name, field in fields.items()}
    shapes = {column.shape for column in columns.values()}
    if len(shapes) > 1 or () in shapes:
        raise ValueError(f"open, high, low and close must be arrays of one shape, got {sorted(shapes)}")
    return Bars(**columns)


register("feh.Bars", Bars, fields=("open", "high", "low", "close"), build=_stored_bars)
