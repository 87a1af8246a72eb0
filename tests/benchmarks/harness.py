"""What every benchmark shares: a row of the report, a stopwatch and a memory gauge."""

import math
import time
import tracemalloc
from dataclasses import dataclass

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
    """The best of `repeat` times of each, taken in turns so that both meet the same machine."""
    tracemalloc.start()
    result = task()
    megabytes = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    ours, theirs = zip(*((_seconds(task), _seconds(peer_task)) for _ in range(repeat)), strict=True)
    return Row(name, min(ours), peer, min(theirs), target, megabytes, note(result))


def _seconds(task):
    start = time.perf_counter()
    task()
    return time.perf_counter() - start


def _duration(seconds):
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"
