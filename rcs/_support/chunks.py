"""Simulation in chunks: bounded memory, any executor, and one result for one seed."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

import numpy as np

from rcs._support import checks
from rcs._support.progress import progress

Result = TypeVar("Result")

# An executor does not say how many workers it has. This many chunks in flight keep a large cluster busy,
# and those that wait cost only a few kilobytes each.
MAX_IN_FLIGHT = 8192

_IN_FLIGHT_PER_THREAD = 2  # one running, and one ready to follow it


def usable_cores() -> int:
    """The number of cores on which this process may run."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def run_chunks(
    task: Callable[[int, np.random.Generator], Result],
    n: int,
    *,
    chunk: int,
    rng: checks.Seed,
    executor: Executor | None,
) -> Generator[Result, None, None]:
    """Yield `task(size, rng)`, in order, for chunks of at most `chunk` paths that add up to `n`.

    A chunk's generator depends on the seed and the chunk's position alone, so workers cannot change
    the result. Without an executor, threads on all cores do the work. If a chunk fails, or the caller
    is interrupted or closes the iterator, the chunks that have not started are cancelled.
    """
    executor = checks.executor(executor)
    entropy = checks.generator(rng).integers(2**63, size=2).tolist()
    most_in_flight = _IN_FLIGHT_PER_THREAD * usable_cores() if executor is None else MAX_IN_FLIGHT
    pending: deque[Future[Result]] = deque()
    paths_left = n
    with _or_threads(executor) as workers, progress(n, "path") as advance:
        try:
            for position, start in enumerate(range(0, n, chunk)):
                stream = np.random.default_rng(np.random.SeedSequence(entropy, spawn_key=(position,)))
                pending.append(workers.submit(task, min(chunk, n - start), stream))
                is_last = start + chunk >= n
                # A finished result is passed on at once, so that results do not pile up in memory.
                while pending and (is_last or len(pending) >= most_in_flight or pending[0].done()):
                    yield pending[0].result()
                    pending.popleft()
                    advance(min(chunk, paths_left))
                    paths_left -= chunk
        finally:
            for future in pending:
                future.cancel()


@contextmanager
def _or_threads(executor: Executor | None) -> Iterator[Executor]:
    """The caller's executor, which is left open, or else a thread for each core."""
    if executor is not None:
        yield executor
        return
    threads = ThreadPoolExecutor(usable_cores())
    try:
        yield threads
    finally:
        threads.shutdown(wait=False)
