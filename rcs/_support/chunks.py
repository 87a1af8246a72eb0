"""Simulation in chunks: bounded memory, any executor, and one result for one seed."""

import os
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack
from typing import TypeVar

import numpy as np
from tqdm import tqdm

from rcs._support import checks

Result = TypeVar("Result")

_QUEUED_ON_EXECUTOR = 64  # chunks in flight on an executor whose number of workers is unknown


def run_chunks(
    task: Callable[[int, np.random.Generator], Result],
    n: int,
    *,
    chunk: int,
    rng: checks.Seed,
    executor: Executor | None,
) -> Iterator[Result]:
    """Yield `task(size, rng)`, in order, for chunks of at most `chunk` paths that add up to `n`.

    A chunk's generator depends on the seed and the chunk's position alone, so workers cannot change
    the result. Without an executor, threads on all cores do the work.
    """
    executor = checks.executor(executor)
    entropy = checks.generator(rng).integers(2**63, size=2).tolist()
    pending: deque[tuple[int, Future[Result]]] = deque()
    with ExitStack() as stack:
        queued = _QUEUED_ON_EXECUTOR
        if executor is None:
            cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
            executor, queued = ThreadPoolExecutor(cores), 2 * cores
            stack.callback(executor.shutdown, wait=False)
        stack.callback(lambda: [future.cancel() for _, future in pending])
        progress = stack.enter_context(tqdm(total=n, unit="path", delay=2, leave=False, disable=None))
        for start in range(0, n, chunk):
            size = min(chunk, n - start)
            stream = np.random.default_rng(np.random.SeedSequence(entropy, spawn_key=(start // chunk,)))
            pending.append((size, executor.submit(task, size, stream)))
            while len(pending) >= queued or (pending and start + size == n):
                done, future = pending.popleft()
                yield future.result()
                progress.update(done)
