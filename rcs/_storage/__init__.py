"""Sets, paths and statistics in files that NumPy alone can open. docs/storage.md gives the format."""

from rcs._storage.files import load, save

__all__ = ["load", "save"]
