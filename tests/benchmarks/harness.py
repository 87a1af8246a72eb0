"""What every benchmark shares: a row of the report, a stopwatch and a memory gauge."""

import math
import statistics
import time
import tracemalloc
from dataclasses import dataclass

import feh
from tests.markets import EURUSD
from tests.quantlib import heston_touch

UNIT = "QuantLib, one barrier"
ONE_THREAD = dict.fromkeys(["OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1")


@dataclass(frozen=True)
class Row:
    """Our time beside a peer's, from the same run. `target` is the largest acceptable ratio."""

    name: str
    seconds: float
    peer: str
    peer_seconds: float
    target: float | None
    megabytes: float
    note: str

    def __str__(self):
        ratio = self.seconds / self.peer_seconds
        target = "" if self.target is None else f"{self.target:g}" + ", **missed**" * (ratio > self.target)
        cells = (
            self.name,
            _duration(self.seconds),
            self.peer,
            _duration(self.peer_seconds),
            f"{ratio:.3g}",
            target,
        )
        return f"| {' | '.join(cells)} | {math.ceil(self.megabytes)} MB | {self.note} |"


def compare(name, task, peer, peer_task, *, target=None, repeat=5, note=lambda result: ""):
    """The median of `repeat` times of each, taken in turns so that both meet the same machine."""
    result, megabytes = peak_megabytes(task)
    ours, theirs = zip(*((seconds(task), seconds(peer_task)) for _ in range(repeat)), strict=True)
    return Row(
        name, statistics.median(ours), peer, statistics.median(theirs), target, megabytes, note(result)
    )


def against_quantlib(name, task, **options):
    """`compare` with the unit of time."""
    return compare(name, task, UNIT, quantlib_barrier, **options)


def over_inputs(name, tasks, *, target=None, slowest_target=None, repeat=3):
    """Two rows for {label: task}, in the unit of time: the median over the tasks, and the slowest of them."""
    times = {label: statistics.median(seconds(task) for _ in range(repeat)) for label, task in tasks.items()}
    unit = statistics.median(seconds(quantlib_barrier) for _ in range(9))
    slowest = max(times, key=times.get)
    megabytes = peak_megabytes(tasks[slowest])[1]
    yield Row(
        f"{name}: median",
        statistics.median(times.values()),
        UNIT,
        unit,
        target,
        megabytes,
        f"of {len(times)}",
    )
    yield Row(f"{name}: slowest", times[slowest], UNIT, unit, slowest_target, megabytes, slowest)


def quantlib_barrier():
    """The unit of time: one Heston barrier in QuantLib, on a grid of 100 × 100 × 50."""
    return heston_touch(feh.Heston(**EURUSD, reversion=1000), 1.15, 30, (100, 100, 50))


def peak_megabytes(task):
    """The task's result, and the most memory that it held."""
    tracemalloc.start()
    result = task()
    megabytes = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    return result, megabytes


def seconds(task):
    start = time.perf_counter()
    task()
    return time.perf_counter() - start


def _duration(seconds):
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"
