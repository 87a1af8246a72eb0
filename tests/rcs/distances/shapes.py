"""Pairs of sets with areas, or with about `size` vertices or parts, for the tests and the benchmark."""

import json
import math
from pathlib import Path

import numpy as np
import shapely

import rcs

DATA = Path(__file__).parents[2] / "data"
SQUARE = rcs.Rectangle((0, 1), (0, 1))
SHIFT = 0.03, 0.04


def wkt(text):
    return rcs.from_shapely(shapely.from_wkt(text))


def zigzag_and_square(size):
    return rcs.Graph(np.arange(size) % 2, np.linspace(0, 1, size)), SQUARE


def lattice_and_square(size):
    side = np.linspace(0, 1, math.isqrt(size))
    return rcs.Points(*np.reshape(np.meshgrid(side, side), (2, -1))), SQUARE


def flower(size, petal=0.2):
    """A polygon about (0, 1) with seven petals. With no `petal` it is regular, of circumradius ½."""
    angles = np.linspace(0, 2 * np.pi, size, endpoint=False)
    radii = 0.5 + petal * np.sin(7 * angles)
    return shapely.Polygon(np.column_stack([radii * np.cos(angles), 1 + radii * np.sin(angles)]))


def polygon_and_boundary(size, petal=0.2):
    polygon = flower(size, petal)
    return rcs.from_shapely(polygon), rcs.from_shapely(polygon.boundary)


def disc_and_boundary(size):
    """Every edge is as near to the centre as any other, which is the worst case for a Voronoi diagram."""
    return polygon_and_boundary(size, petal=0)


def polygon_and_shifted_copy(size):
    polygon = flower(size)
    return rcs.from_shapely(polygon), rcs.from_shapely(shapely.transform(polygon, lambda xy: xy + SHIFT))


def boolean_sample(size, seed):
    """About `size` squares, which cover some 63% of a unit square."""
    side = size**-0.5
    model = rcs.BooleanModel(intensity=size, grain=(side, side), window=rcs.Rectangle((0, 1), (0.5, 1.5)))
    return model.draw(1, rng=seed)[0]


def boolean_sample_twice(size):
    return boolean_sample(size, 0), boolean_sample(size, 0)


def two_boolean_samples(size):
    return boolean_sample(size, 0), boolean_sample(size, 1)


def disjoint_rectangles(size):
    """Two unions of squares that interleave, and do not meet."""
    corners = np.array(np.divmod(np.arange(size), math.isqrt(size)))
    return [rcs.union(rcs.Rectangle(*((low, low + 0.4) for low in corners + shift))) for shift in (0, 0.5)]


def tangle_and_unbounded_area():
    """Points and lines on a lattice, against a polygon with a hole and a quadrant."""

    def part(written):
        if isinstance(written, str):
            return wkt(written)
        return rcs.Rectangle(**{axis: tuple(map(float, ends)) for axis, ends in written.items()})

    pair = json.loads((DATA / "slow_attouch_wets.json").read_text())
    return [rcs.union(map(part, pair[name])) for name in "ab"]
