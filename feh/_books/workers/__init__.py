"""Independent tasks on every core, or on the caller's executor."""

from feh._books.workers.sharing import spread

__all__ = ["spread"]
