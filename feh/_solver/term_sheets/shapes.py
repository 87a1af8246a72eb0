"""The outline of any bounded closed set."""

from collections.abc import Iterator
from itertools import pairwise

import shapely

import rcs
from feh._solver.elements.outline import Edge, Outline
from feh._solver.elements.sheet import Band


def outline_of(closed: rcs.ClosedSet) -> Outline:
    """The outline in prices. A line is both the lower and the upper side of a strip of no width."""
    outline = Outline()
    for member in () if closed.is_empty else _members(closed.to_shapely()):
        if isinstance(member, shapely.Polygon):
            polygon = shapely.geometry.polygon.orient(member)
            for ring in polygon.exterior, *polygon.interiors:
                # A ring has the inside on its left, which is at higher prices where it goes back in time.
                for (price, time), (next_price, next_time) in pairwise(ring.coords):
                    if next_time < time:
                        outline.edges.append(Edge(next_time, time, next_price, price, 1))
                    elif next_time > time:
                        outline.edges.append(Edge(time, next_time, price, next_price, -1))
        else:
            points = shapely.get_coordinates(member).tolist()
            for ends in pairwise(points if len(points) > 1 else 2 * points):
                (start, first), (end, last) = sorted((time, price) for price, time in ends)
                if start == end:
                    outline.dates[start].append(Band(first, last))
                else:
                    outline.edges += [Edge(start, end, first, last, turn) for turn in (1, -1)]
    return outline


def _members(geometry: shapely.Geometry) -> Iterator[shapely.Geometry]:
    """The points, lines and polygons of a geometry."""
    if isinstance(geometry, shapely.geometry.base.BaseMultipartGeometry):
        for part in geometry.geoms:
            yield from _members(part)
    elif not geometry.is_empty:
        yield geometry
