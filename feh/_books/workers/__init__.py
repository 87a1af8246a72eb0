"""Independent tasks on every core, or on the caller's executor."""

from feh._books.workers.sharing import run_tasks

__all__ = ["run_tasks"]
