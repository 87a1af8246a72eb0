"""One thing of every kind that can be stored, with floats that a careless format would change."""

import numpy as np
import shapely

import rcs
from rcs import Estimate, Graph, Points, Rectangle, Sample
from rcs._sets.rectangles import Boxes

GRAPH = Graph([-0.0, 1 / 3, 5e-324, 1.7e308], [0, 1, 1, 2])
CADLAG = rcs.Cadlag([0, 1, 5, 0.1], [0, 1, 1, 2])
UNIT = Rectangle((0, 1), (0, 1))
SHAPE = rcs.from_shapely(
    shapely.from_wkt(
        "GEOMETRYCOLLECTION (POINT (9 9), LINESTRING (5 5, 6 4, 7 5),"
        " POLYGON ((0 0, 4 0, 0 4.1, 0 0), (1 1, 1 2, 2 1, 1 1)))"
    )
)

THINGS = {
    "empty": rcs.EMPTY,
    "no_points": Points([], []),
    "points": Points([1, 0.1], 0.5),
    "graph": GRAPH,
    "rectangle": Rectangle(price=(-0.0, np.inf)),
    "batch": Rectangle((0, [[1], [2]]), ([0, 0.1, 0.2], np.inf)),
    "no_batch": Rectangle((0, [])),
    "union": GRAPH | Rectangle((0, [1, 2])),
    "boxes": Boxes(np.array([[0.0, 1], [0, 1], [2, 1], [3, 4]])),
    "shape": SHAPE,
    "cadlag": CADLAG,
    "closure": CADLAG.closure,
    "cut": Graph([0, 1, 0], [0, 3, 4]).restrict(Rectangle((0, 0.7), (0.1, 9))),
    "crossing": SHAPE & Graph([0, 1, 0.1], [0.1, 3, 4]),
    "overlap": SHAPE & rcs.from_shapely(shapely.Polygon([(0.1, -1), (3, 3), (-1, 3)])),
    "representation": rcs.Representation([1, 3, 1], [0, 0, 1], x=[0, 0.1, 0.3]),
    "interior": rcs.Interior(UNIT),
    "family": rcs.Family(hits=[rcs.Interior(UNIT), GRAPH], misses=SHAPE),
    "number": Estimate(-0.0, np.inf, "solver + Σ"),
    "table": Estimate(np.arange(6).reshape(2, 3).T / 7, [1e-9, 0], "simulation"),
    "sample": Sample([GRAPH, rcs.EMPTY, SHAPE | UNIT]),
    "process": Sample([GRAPH], horizon=0.1, coarse=[Points(0, 0)]),
    "coverage": Sample([UNIT, Points(0.1, 0.1), rcs.EMPTY]).coverage_map(Rectangle((0, 3), (0, 0.7)), (3, 2)),
}


def bits(thing):
    """Everything that a thing is made of, down to the sign of a zero, found without the code under test."""
    if isinstance(thing, float | np.ndarray):
        return np.shape(thing), np.asarray(thing).dtype, np.asarray(thing).tobytes()
    if isinstance(thing, tuple):
        return tuple(map(bits, thing))
    if isinstance(thing, shapely.Geometry):
        return thing.wkb
    if isinstance(thing, rcs.CoverageMap):
        return bits((thing.price, thing.time, thing.probability))
    if hasattr(thing, "__dataclass_fields__"):
        names = [*thing.__dataclass_fields__, "_cut_from"]
        return type(thing), [bits(getattr(thing, name, None)) for name in names]
    return thing
