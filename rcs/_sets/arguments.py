"""Checks of the arguments that are sets, points or vertices."""

from rcs._sets.closed import MAX_COORDINATE, point_array, single, within_limit
from rcs._sets.families import listed
from rcs._sets.graphs import columns, ordered

__all__ = ["MAX_COORDINATE", "columns", "listed", "ordered", "point_array", "single", "within_limit"]
