"""A helper is a child process that is told the index of a task, and answers with its result.

`multiprocessing` is not used. Its workers either run the caller's script again, which needs a `__main__`
guard, or are forked even from a process with threads, as a notebook is. A helper is forked only where that is
safe, and is otherwise a new interpreter that imports this library alone.
"""

import contextlib
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Generic, TypeVar

Task = TypeVar("Task")
Result = TypeVar("Result")

# Measured on one core. A new interpreter spends its time importing SciPy.
_SECONDS_TO_FORK = 0.05
_SECONDS_TO_LAUNCH = 0.8

_ONE_BLAS_THREAD = dict.fromkeys(["OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1")


@dataclass(frozen=True)
class Helper(Generic[Result]):
    """The pipes to and from a helper, and the `job` to send it if it has not inherited one."""

    orders: IO[bytes]
    answers: IO[bytes]
    job: object = None

    def greet(self) -> None:
        """Wait until the helper is ready."""
        if self.job is not None:
            _send(self.job, self.orders)
        if pickle.load(self.answers) != os.path.realpath(__file__):
            raise ImportError("the helper has found another copy of this library")

    def send(self, index: int) -> None:
        _send(index, self.orders)

    def receive(self) -> tuple[int, Result]:
        return pickle.load(self.answers)

    def close(self) -> None:
        """Close the pipes, upon which the helper exits."""
        with contextlib.suppress(OSError), self.answers:
            self.orders.close()


def seconds_to_start() -> float:
    return _SECONDS_TO_FORK if _can_fork() else _SECONDS_TO_LAUNCH


def start(
    function: Callable[[Task], Result], tasks: Sequence[Task]
) -> contextlib.AbstractContextManager[Helper[Result]]:
    """A helper that applies `function` to any of `tasks`, and is killed when the context ends."""
    return _forked(function, tasks) if _can_fork() else _launched(function, tasks)


def serve_standard_streams() -> None:
    """The whole life of a launched helper."""
    function, tasks = pickle.load(sys.stdin.buffer)
    _serve(function, tasks, sys.stdin.buffer, sys.stdout.buffer)


def _can_fork() -> bool:
    """A fork copies the locks that other threads hold, and macOS's own libraries do not survive one."""
    return sys.platform == "linux" and threading.active_count() == 1


@contextlib.contextmanager
def _forked(function: Callable[[Task], Result], tasks: Sequence[Task]) -> Iterator[Helper[Result]]:
    orders_exit, orders_entry = os.pipe()
    answers_exit, answers_entry = os.pipe()
    helper: Helper[Result] = Helper(os.fdopen(orders_entry, "wb"), os.fdopen(answers_exit, "rb"))
    with open(orders_exit, "rb") as orders, open(answers_entry, "wb") as answers:
        process = os.fork()
        if process == 0:
            try:
                helper.close()
                _serve(function, tasks, orders, answers)
            finally:
                os._exit(0)  # with none of the caller's exit handlers or buffered output
    try:
        yield helper
    finally:
        with contextlib.suppress(ProcessLookupError, ChildProcessError):
            os.kill(process, signal.SIGKILL)
            os.waitpid(process, 0)


@contextlib.contextmanager
def _launched(function: Callable[[Task], Result], tasks: Sequence[Task]) -> Iterator[Helper[Result]]:
    if not Path(sys.executable or "").name.lower().startswith("python"):
        raise OSError("Python is embedded in another program, which must not be started again")
    process = subprocess.Popen(
        [sys.executable, "-P", "-c", f"import {__name__} as helpers; helpers.serve_standard_streams()"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | _ONE_BLAS_THREAD | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
    )
    try:
        assert process.stdin is not None and process.stdout is not None
        yield Helper(process.stdin, process.stdout, job=(function, tasks))
    finally:
        process.kill()
        process.wait()


def _serve(
    function: Callable[[Task], Result], tasks: Sequence[Task], orders: IO[bytes], answers: IO[bytes]
) -> None:
    """Answer orders until their pipe closes, as it does even if the parent is killed."""
    with contextlib.redirect_stdout(None), contextlib.redirect_stderr(None), contextlib.suppress(EOFError):
        _send(os.path.realpath(__file__), answers)
        while True:
            index = pickle.load(orders)
            _send((index, function(tasks[index])), answers)


def _send(message: object, pipe: IO[bytes]) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()
