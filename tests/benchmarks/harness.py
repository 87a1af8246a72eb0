"""What every benchmark shares: a row of the report, a stopwatch and a memory gauge."""

import time
import tracemalloc
from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    """Our time beside a peer's, from the same run. `target` is the largest acceptable ratio."""

    name: str
    seconds: float
    peer: str
    peer_seconds: float
    target: float | None = None
    megabytes: float | None = None
    note: str = ""


def best_time(function, repeat=5):
    """The shortest of `repeat` runs, in seconds."""
    times = []
    for _ in range(repeat):
        start = time.perf_counter()
        function()
        times.append(time.perf_counter() - start)
    return min(times)


def peak_megabytes(function):
    """The most memory that Python and NumPy hold at once while `function` runs."""
    tracemalloc.start()
    try:
        function()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()
