"""Share tasks between this process and its helpers.

This process works through the tasks itself, and calls for helpers once it sees that the rest would take long.
It never depends on them: a task whose result does not come back is done here. So a helper that cannot start,
dies or hangs costs only time.
"""

import contextlib
import multiprocessing
import queue
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import Executor, as_completed
from typing import Generic, TypeVar

from feh._books.workers import helpers
from feh._books.workers.helpers import Helper
from rcs._support.chunks import usable_cores

Task = TypeVar("Task")
Result = TypeVar("Result")

_TASKS_IN_HAND = 2  # a helper runs one, and has the next ready


def run_tasks(
    function: Callable[[Task], Result], tasks: Sequence[Task], executor: Executor | None
) -> Generator[tuple[int, Result], None, None]:
    """Yield the index of each task with `function(task)`, once, as they finish.

    Closing the generator cancels what has not begun, and ends every helper.
    """
    if executor is None:
        with contextlib.ExitStack() as cleanup:
            yield from _Team(function, tasks, cleanup).results()
        return
    indices = {}
    try:
        for index, task in enumerate(tasks):
            indices[executor.submit(function, task)] = index
        for future in as_completed(indices):
            yield indices[future], future.result()
    finally:
        for future in indices:
            future.cancel()


class _Team(Generic[Task, Result]):
    """This process and its helpers, which `cleanup` ends. A thread here talks to each helper."""

    def __init__(
        self, function: Callable[[Task], Result], tasks: Sequence[Task], cleanup: contextlib.ExitStack
    ) -> None:
        self._function = function
        self._tasks = tasks
        self._cleanup = cleanup
        self._unclaimed = deque(range(len(tasks)))
        self._unfinished = set(self._unclaimed)
        self._arrivals: queue.SimpleQueue[tuple[int, Result]] = queue.SimpleQueue()

    def results(self) -> Iterator[tuple[int, Result]]:
        began = time.perf_counter()
        has_helpers = False
        seconds_per_task = 0.0
        for done, index in enumerate(iter(self._claim, None), 1):
            yield self._do(index)
            yield from self._arrived(patience=0)
            seconds_per_task = (time.perf_counter() - began) / done
            if not has_helpers:
                has_helpers = self._call_helpers(seconds_per_task * len(self._unclaimed))

        while self._unfinished:
            yield from self._arrived(patience=seconds_per_task)
            if self._unfinished:
                yield self._do(max(self._unfinished))  # the one that its helper would reach last

    def _claim(self) -> int | None:
        """The index of a task that nobody has begun, if one is left. Any thread may ask."""
        try:
            return self._unclaimed.popleft()
        except IndexError:
            return None

    def _do(self, index: int) -> tuple[int, Result]:
        self._unfinished.remove(index)
        return index, self._function(self._tasks[index])

    def _arrived(self, patience: float) -> Iterator[tuple[int, Result]]:
        """The helpers' new results, for as long as each comes within `patience` seconds."""
        with contextlib.suppress(queue.Empty):
            while self._unfinished:
                index, result = self._arrivals.get(timeout=patience)
                if index in self._unfinished:
                    self._unfinished.remove(index)
                    yield index, result

    def _call_helpers(self, seconds_left: float) -> bool:
        """Start as many helpers as would repay the time that they take to start. Say if there are any."""
        worthwhile = int(seconds_left / helpers.seconds_to_start()) - 1
        count = min(worthwhile, _spare_cores(), len(self._unclaimed) - 1)
        if count <= 0:
            return False
        threads: list[threading.Thread] = []
        self._cleanup.callback(_join, threads)  # after the helpers have ended
        started = []
        with contextlib.suppress(OSError):  # the system has no more processes to give
            for _ in range(count):
                started.append(self._cleanup.enter_context(helpers.start(self._function, self._tasks)))
        for helper in started:  # only now, since a process with threads must not fork
            thread = threading.Thread(target=self._keep_busy, args=[helper], daemon=True)
            thread.start()
            threads.append(thread)
        return True

    def _keep_busy(self, helper: Helper) -> None:
        """Hand tasks to `helper` until none is left, or until anything at all goes wrong with it."""
        in_hand = 0
        with contextlib.suppress(Exception), contextlib.closing(helper):
            helper.greet()
            while True:
                while in_hand < _TASKS_IN_HAND and (index := self._claim()) is not None:
                    helper.send(index)
                    in_hand += 1
                if not in_hand:
                    return
                self._arrivals.put(helper.receive())
                in_hand -= 1


def _spare_cores() -> int:
    """The cores beyond this one. A worker of someone's pool has none, since its siblings use them."""
    return usable_cores() - 1 if multiprocessing.parent_process() is None else 0


def _join(threads: Sequence[threading.Thread]) -> None:
    for thread in threads:
        thread.join()
