"""A chunk of paths, known by their candles between some dates."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from feh._laws import Law
from feh._simulation.candles import candles, is_connected
from rcs._support.checks import Array

_LARGEST_CHUNK = 2**15
_CELLS = 2**19  # of one array of a history


@dataclass(frozen=True)
class History:
    """Log-returns since time 0, in arrays (date, path). `high` and `low` are those since the date before."""

    dates: Array
    high: Array
    low: Array
    close: Array
    connected: bool

    @classmethod
    def draw(cls, p: Law, dates: Array, steps: int, size: int, rng: Generator) -> "History":
        table = np.zeros((3, len(dates), size))
        for index, candle in enumerate(candles(p, dates, steps, size, rng)):
            np.add(candle, table[2, index], out=table[:, index + 1])
        return cls(dates, table[0], table[1], table[2], is_connected(p))


def chunk_size(dates: Array) -> int:
    """As many paths as keep a history small."""
    return max(min(_CELLS // len(dates), _LARGEST_CHUNK), 1)
