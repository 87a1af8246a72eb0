"""A progress bar for long work, which shows only on a terminal and leaves the calling program as it was."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm

SECONDS_BEFORE_PROGRESS = 1.0  # work that ends sooner shows no bar


class _Bar(tqdm):
    """tqdm without its multiprocessing lock, which fixes the start method, and its monitoring thread."""

    monitor_interval = 0


_Bar.set_lock(threading.RLock())


@contextmanager
def progress(total: int, unit: str) -> Iterator[Callable[[int], object]]:
    """Give a function to call with each number of `unit`s done, out of `total`."""
    if not _has_terminal():
        yield lambda done: None
        return
    with _Bar(total=total, unit=unit, delay=SECONDS_BEFORE_PROGRESS, leave=False, miniters=1) as bar:
        yield bar.update


@contextmanager
def above_progress() -> Iterator[None]:
    """Lift any bar off standard error while a message is written there."""
    if not _has_terminal():
        yield
        return
    with _Bar.external_write_mode(sys.stderr):
        yield


def _has_terminal() -> bool:
    try:
        return sys.stderr.isatty()
    except (AttributeError, ValueError):  # standard error is None, as under pythonw, or is closed
        return False
