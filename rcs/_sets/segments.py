"""A union of loose segments, such as a cut leaves of a graph."""

from dataclasses import dataclass
from functools import cached_property
from typing import final

import shapely

from rcs._geometry.figure import Figure
from rcs._geometry.predicates import is_point
from rcs._sets.base import ClosedSet
from rcs._support.checks import Array


@final
@dataclass(frozen=True, eq=False, repr=False)
class Segments(ClosedSet):
    """The union of segments, which are the columns (price, time, price, time) of `ends`."""

    ends: Array

    def __post_init__(self) -> None:
        self.ends.flags.writeable = False

    @property
    def parts(self) -> tuple[ClosedSet, ...]:
        return (self,) if self.ends.size else ()

    @cached_property
    def _figure(self) -> Figure:
        return Figure(self.ends)

    def _geometry(self) -> shapely.Geometry:
        short = is_point(self.ends)
        lines = shapely.linestrings(self.ends[:, ~short].T.reshape(-1, 2, 2))
        if not short.any():
            return shapely.multilinestrings(lines)
        return shapely.geometrycollections([*lines, *shapely.points(self.ends[:2, short].T)])

    def __repr__(self) -> str:
        return f"<closed set of {self.ends.shape[1]:,} segments>"
