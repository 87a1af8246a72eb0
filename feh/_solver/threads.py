"""Keep BLAS to one thread. The solver's matrices are small, and more threads would only spin."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache

from threadpoolctl import ThreadpoolController


class _SharedLimit:
    """The limit belongs to the process, so the first thread to enter sets it and the last one lifts it."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.users = 0
        self.undo = ExitStack()


_LIMIT = _SharedLimit()


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")


@contextmanager
def single_blas_thread() -> Iterator[None]:
    """Run BLAS on one thread within the block, and then give the caller's setting back."""
    with _LIMIT.lock:
        if _LIMIT.users == 0:
            for library in _blas().lib_controllers:  # `limit` would first describe each, which is slow
                _LIMIT.undo.callback(library.set_num_threads, library.get_num_threads())
                library.set_num_threads(1)
        _LIMIT.users += 1
    try:
        yield
    finally:
        with _LIMIT.lock:
            _LIMIT.users -= 1
            if _LIMIT.users == 0:
                _LIMIT.undo.close()
