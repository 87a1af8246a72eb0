"""Any bounded test set as a union of trapezoids, whose two parallel sides are dates.

A line is a trapezoid of no width, and a point or a set of prices at one date has no duration. The finer the
resolution, the more of the set's detail is kept. So the error of leaving detail out is part of the grid's
bias, and is measured with it.
"""

import math
from typing import NamedTuple

import numpy as np
import shapely

import rcs
from rcs._support.checks import Array

_FUTURE = rcs.Rectangle(price=(0, np.inf), time=(0, np.inf))
_DATES_PER_STEP = 8  # the most dates that a set may ask for, for each step of the resolution
_LEAST_MOVE = 2.0**-30  # of the log-price. It gives a scale to a model that does not move

# Edges are cut at a ladder of prices, whose log-returns are move·sinh(u) for evenly spaced u. Taking each
# part to be exponential then shifts it by about 2/steps² of a move.
_LADDER_REACH = 4.0  # of u, which is 27 moves
_LADDER_SPACING = 4.0  # of u, times steps·√move


class Edges(NamedTuple):
    """Segments, each from the price `first` at the time `start` to the price `last` at the time `end`."""

    start: Array
    end: Array
    first: Array
    last: Array

    def select(self, chosen: np.ndarray | slice) -> "Edges":
        return Edges(*(column[chosen] for column in self))


class Trapezoids(NamedTuple):
    """The prices between each `lower` edge and its `upper` one, which has the same start and end."""

    lower: Edges
    upper: Edges


def trapezoids_of(closed: rcs.ClosedSet, spot: float, move: float, steps: int) -> Trapezoids:
    """The trapezoids of a set, for paths from about `spot` whose log-price changes by about `move`."""
    # Rounded to powers of two, the scales are the same for nearby models, which then share their noise.
    move = _power_of_two(min(max(move, _LEAST_MOVE), 1.0))
    spot = math.exp(move * round(math.log(spot) / move)) if spot else 1.0
    geometry = _simplified(_future_of(closed), spot * move, steps)
    spacing = _LADDER_SPACING / (steps * math.sqrt(move))
    rungs = np.arange(0, _LADDER_REACH, spacing)
    ladder = spot * np.exp(move * np.sinh(np.union1d(-rungs, rungs)))
    dates = _dates(geometry, ladder, _DATES_PER_STEP * steps)

    members = _members(shapely.transform(geometry, lambda points: _on_dates(points, dates)))
    members = _members(shapely.make_valid(members))
    is_area = shapely.get_dimensions(members) == 2
    lines = _cut(_edges(members[~is_area]), dates)
    sides = _cut(_edges(_members(shapely.union_all(members[is_area]))), dates)
    # Between two dates, the sides of an area are in turn lower and upper ones.
    sides = sides.select(sides.start < sides.end)
    sides = sides.select(np.lexsort([sides.first + sides.last, sides.start]))
    lowest = np.where(lines.start < lines.end, lines.first, np.minimum(lines.first, lines.last))
    highest = np.where(lines.start < lines.end, lines.first, np.maximum(lines.first, lines.last))
    return Trapezoids(
        lower=Edges(*np.hstack([sides.select(np.s_[0::2]), lines._replace(first=lowest)])),
        upper=Edges(*np.hstack([sides.select(np.s_[1::2]), lines._replace(first=highest)])),
    )


def typical_slope(closed: rcs.ClosedSet) -> float:
    """The mean speed at which the logarithm of the price changes along the set's sloping edges."""
    edges = _edges(_members(_future_of(closed)))
    is_sloping = (edges.start < edges.end) & (edges.first != edges.last)
    edges = edges.select(is_sloping & (edges.first > 0) & (edges.last > 0))
    change = np.abs(np.log(edges.last) - np.log(edges.first)).sum()
    return float(change) / float(np.sum(edges.end - edges.start)) if change else 0.0


def _future_of(closed: rcs.ClosedSet) -> shapely.Geometry:
    return closed.restrict(_FUTURE).to_shapely()


def _power_of_two(scale: float) -> float:
    return 2.0 ** round(math.log2(scale))


def _simplified(geometry: shapely.Geometry, price_scale: float, steps: int) -> shapely.Geometry:
    """Drop the vertices that shift an edge by less than 1/steps² of the price's scale, or of the time's."""
    last_time = shapely.get_coordinates(geometry)[:, 1].max(initial=0)
    scales = np.array([_power_of_two(min(max(scale, 1e-100), 1e100)) for scale in (price_scale, last_time)])
    scaled = shapely.transform(geometry, lambda points: points / scales)
    with np.errstate(all="ignore"):  # a distance that overflows only keeps its vertex
        simplified = shapely.simplify(scaled, 1 / steps**2)
    return shapely.transform(simplified, lambda points: points * scales)


def _dates(geometry: shapely.Geometry, ladder: Array, most: int) -> Array:
    """The times of the corners, and those at which an edge passes a rung. Too many are thinned evenly."""
    edges = _edges(_members(geometry))
    dates = np.union1d(edges.start, edges.end)
    if len(dates) > most:
        return dates[np.linspace(0, len(dates) - 1, most).round().astype(int)]
    edges = edges.select(edges.first != edges.last)
    with np.errstate(over="ignore"):
        share = (ladder[:, None] - edges.first) / (edges.last - edges.first)
    passages = edges.start + share.clip(0, 1) * (edges.end - edges.start)
    passages = np.unique(passages[(share > 0) & (share < 1)])
    return np.union1d(dates, passages[:: len(passages) // most + 1])


def _on_dates(points: Array, dates: Array) -> Array:
    """Move each point (price, time) to the nearest date."""
    after = dates.searchsorted(points[:, 1])
    before = np.maximum(after - 1, 0)
    is_nearer = points[:, 1] - dates[before] < dates[after] - points[:, 1]
    return np.column_stack([points[:, 0], dates[np.where(is_nearer, before, after)]])


def _members(geometry: shapely.Geometry | np.ndarray) -> np.ndarray:
    """The points, lines and polygons in a geometry, however deeply they are collected."""
    members = shapely.get_parts(geometry)
    while (shapely.get_type_id(members) >= shapely.GeometryType.MULTIPOINT).any():
        members = shapely.get_parts(members)
    return members


def _edges(members: np.ndarray) -> Edges:
    """The segments of lines and of the rings of polygons, each forwards in time. A point is a segment too."""
    dimensions = shapely.get_dimensions(members)
    lines = np.concatenate([members[dimensions == 1], shapely.get_rings(members[dimensions == 2])])
    vertices, owners = shapely.get_coordinates(lines, return_index=True)
    points = shapely.get_coordinates(members[dimensions == 0])
    is_edge = owners[:-1] == owners[1:]
    tails = np.vstack([vertices[:-1][is_edge], points]).T
    heads = np.vstack([vertices[1:][is_edge], points]).T
    first, start = np.where(tails[1] <= heads[1], tails, heads)
    last, end = np.where(tails[1] <= heads[1], heads, tails)
    return Edges(start, end, first, last)


def _cut(edges: Edges, dates: Array) -> Edges:
    """Cut each edge at the dates that it passes, and at the ends of the others."""
    dates = np.unique(np.concatenate([dates, edges.start, edges.end]))
    places = dates.searchsorted(edges.start)
    counts = dates.searchsorted(edges.end) - places
    whole = edges.select(np.arange(len(counts)).repeat(counts))
    places = np.arange(counts.sum()) + (places - (np.cumsum(counts) - counts)).repeat(counts)
    times = dates[[places, places + 1]]
    share = (times - whole.start) / (whole.end - whole.start)
    prices = np.where(share < 1, whole.first + share * (whole.last - whole.first), whole.last)
    return Edges(*np.hstack([[*times, *prices], edges.select(counts == 0)]))
