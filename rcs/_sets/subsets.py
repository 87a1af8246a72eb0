"""Whether one closed set lies within another."""

import numpy as np

from rcs._geometry.predicates import Mask
from rcs._sets.base import ClosedSet, extent_of
from rcs._sets.rectangles import Rectangle, window_around


def is_subset(closed: ClosedSet, region: ClosedSet) -> Mask:
    """Whether the single set `closed` lies within `region`, which may be a batch."""
    if closed.is_empty:
        return np.ones(region.shape, bool)
    if isinstance(region, Rectangle):
        inner, outer = extent_of(closed), extent_of(region)
        return (
            (outer[0] <= inner[0]) & (outer[1] <= inner[1]) & (inner[2] <= outer[2]) & (inner[3] <= outer[3])
        )
    window = window_around(closed, region)
    inner, outer = (each.restrict(window).to_shapely() for each in (closed, region))
    return np.array(outer.covers(inner))
