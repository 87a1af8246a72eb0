"""Every public entry point of rcs, with arguments that work."""

import contextlib
import tempfile
from pathlib import Path

import numpy as np
import shapely
from matplotlib.figure import Figure

import rcs
from rcs import plots, strategies

BOX = rcs.Rectangle((0, 2), (0, 2))
GRAPH = rcs.Graph([0, 1, 3, 1], [0, 1, 1, 2])
POLYGON = rcs.from_shapely(shapely.Polygon([(0, 0), (2, 1), (1, 2)]))
CURVE = rcs.Representation([0, 1, 0], [0, 1, 2])
PATH = rcs.Cadlag([0, 1, 2], [0, 1, 2])
RANDOM = rcs.RandomSet(lambda rng: GRAPH)
COVERAGE = rcs.Sample([GRAPH]).coverage_map(BOX, (2, 2))
AXIS = Figure().add_subplot()

VERTICES = {"price": [0, 1], "time": [0, 1]}
PAIR = {"a": GRAPH, "b": POLYGON, "tol": 1e-3, "scale": (1, 1)}
BALLS = PAIR | {"origin": (0, 0), "horizon": None}
SIZES = {"window": BOX, "min_size": 1, "max_size": 3}
DRAWS = {"rng": 0, "executor": None}
GRID = {"window": BOX, "shape": (2, 2)}


def of_any_set(name):
    """A method, tried on whichever closed set takes the place of `self`."""
    return lambda self, **arguments: getattr(self if isinstance(self, rcs.ClosedSet) else BOX, name)(
        **arguments
    )


def statistic(name):
    """A statistic, of a random set that is always `drawn`."""
    return lambda drawn, **arguments: getattr(rcs.RandomSet(lambda rng: drawn), name)(n=2, **arguments)


class Still(rcs.RandomProcess):
    """A process that is always `GRAPH`, and knows the capacity of closed sets."""

    def realise(self, rng, horizon, steps):
        return GRAPH

    def capacity_of_union(self, tests, tol):
        return rcs.Estimate(float(any(map(GRAPH.hits, tests))), 0, "formula")


def save_and_load(thing):
    with tempfile.TemporaryDirectory() as folder:
        rcs.save(Path(folder, "file"), thing)
        return rcs.load(Path(folder, "file"))


def load_if_there(path):
    with contextlib.suppress(FileNotFoundError):
        return rcs.load(path)


ENTRY_POINTS = {
    "Points": (rcs.Points, VERTICES),
    "Graph": (rcs.Graph, VERTICES),
    "Rectangle": (rcs.Rectangle, VERTICES),
    "from_shapely": (rcs.from_shapely, {"geometry": shapely.Point(0, 0)}),
    "from_ohlc": (
        rcs.Graph.from_ohlc,
        {"time": [0, 1], "open": [1, 2], "high": [3, 3], "low": [0, 1], "close": [2, 2]},
    ),
    "years": (
        rcs.years,
        {"dates": np.array(["2024-02-29"], "datetime64[D]"), "since": np.datetime64("2024")},
    ),
    "union": (rcs.union, {"sets": [BOX, GRAPH]}),
    "__and__": (of_any_set("__and__"), {"self": GRAPH, "other": POLYGON}),
    "__or__": (of_any_set("__or__"), {"self": GRAPH, "other": POLYGON}),
    "__contains__": (of_any_set("__contains__"), {"self": POLYGON, "point": (1, 1)}),
    "dilate": (of_any_set("dilate"), {"self": GRAPH, "price": 0.1, "time": 0.1}),
    "map_price": (of_any_set("map_price"), {"self": GRAPH, "function": np.arcsinh, "tol": 1e-2}),
    "hits": (of_any_set("hits"), {"self": GRAPH, "other": POLYGON}),
    "misses": (of_any_set("misses"), {"self": POLYGON, "other": BOX}),
    "distance": (of_any_set("distance"), {"self": GRAPH, "points": (0, 1)}),
    "restrict": (of_any_set("restrict"), {"self": POLYGON, "window": BOX}),
    "slice": (of_any_set("slice"), {"self": POLYGON, "time": 1}),
    "interval": (of_any_set("interval"), {"self": GRAPH, "start": 0, "end": 1}),
    "to_shapely": (of_any_set("to_shapely"), {"self": GRAPH}),
    "_repr_svg_": (of_any_set("_repr_svg_"), {"self": GRAPH}),
    "ohlc": (GRAPH.ohlc, {"start": 0, "end": 1}),
    "excursions": (GRAPH.excursions, {"min_size": 0}),
    "frechet": (rcs.frechet, {"a": GRAPH, "b": CURVE, "tol": 1e-3, "scale": (1, 1)}),
    "skorokhod": (rcs.skorokhod, {"x": PATH, "y": PATH, "topology": "J1", "tol": 1e-3, "scale": (1, 1)}),
    "hausdorff": (rcs.hausdorff, PAIR),
    "excess": (rcs.excess, PAIR),
    "witness": (rcs.witness, PAIR | {"directed": False}),
    "attouch_wets": (rcs.attouch_wets, BALLS),
    "attouch_wets_terms": (rcs.attouch_wets_terms, BALLS | {"balls": 2}),
    "Representation": (rcs.Representation, VERTICES | {"x": [0, 1]}),
    "Representation()": (CURVE, {"x": 1}),
    "uniform_distance": (CURVE.uniform_distance, {"other": CURVE, "up_to": 1}),
    "reparametrise": (CURVE.reparametrise, {"new": [0, 1], "old": [0, 2]}),
    "Cadlag": (rcs.Cadlag, {"value": [0, 1], "time": [0, 1]}),
    "steps": (rcs.Cadlag.steps, {"value": [0, 1], "time": [0, 1]}),
    "left_limit": (PATH.left_limit, {"time": 1}),
    "compose": (rcs.compose, {"z": PATH, "clock": PATH}),
    "complete_compose": (rcs.complete_compose, {"z": PATH, "clock": PATH}),
    "Interior": (lambda closed, other: rcs.Interior(closed).hits(other), {"closed": POLYGON, "other": GRAPH}),
    "Family": (
        lambda member, **tests: member in rcs.Family(**tests),
        {"member": GRAPH, "hits": BOX, "misses": []},
    ),
    "fell_neighbourhood": (rcs.fell_neighbourhood, {"hits": rcs.Interior(BOX), "misses": BOX}),
    "RandomSet": (rcs.RandomSet, {"sampler": lambda rng: BOX}),
    "RandomProcess": (Still().draw, {"n": 2, "horizon": 1, "steps": 8}),
    "RandomProcess.probability": (
        lambda hits, misses, **rest: Still().probability(rcs.Family(hits=hits, misses=misses), n=2, **rest),
        {"hits": BOX, "misses": POLYGON, "tol": 1e-3, "method": "auto", "steps": 8} | DRAWS,
    ),
    "Sample": (rcs.Sample, {"sets": [BOX], "horizon": 1, "coarse": [GRAPH]}),
    "draw": (statistic("draw"), {"drawn": GRAPH, "horizon": 1} | DRAWS),
    "capacity": (statistic("capacity"), {"drawn": GRAPH, "region": BOX} | DRAWS),
    "avoidance": (statistic("avoidance"), {"drawn": POLYGON, "region": [BOX, GRAPH]}),
    "containment": (statistic("containment"), {"drawn": GRAPH, "region": BOX | GRAPH, "horizon": 1}),
    "probability": (statistic("probability"), {"drawn": GRAPH, "family": rcs.Family(hits=BOX)}),
    "expectation": (
        lambda result, **rest: RANDOM.expectation(lambda _: result, n=2, **rest),
        {"result": 1, "horizon": 1},
    ),
    "coverage": (statistic("coverage"), {"drawn": GRAPH, "points": (0, 0)}),
    "coverage_map": (statistic("coverage_map"), {"drawn": GRAPH, "probe": "cell"} | GRID),
    "distance_average": (statistic("distance_average"), {"drawn": GRAPH, "scale": (1, 1)} | GRID),
    "aumann_mean": (statistic("aumann_mean"), {"drawn": GRAPH, "times": 1}),
    "choquet_integral": (statistic("choquet_integral"), {"drawn": GRAPH, "function": np.hypot} | GRID),
    "vorobev_quantile": (COVERAGE.vorobev_quantile, {"level": 0.5}),
    "RandomSingleton": (
        lambda window, region: rcs.RandomSingleton(window).exact_capacity(region),
        {"window": BOX, "region": POLYGON},
    ),
    "BooleanModel": (
        lambda region, **parameters: rcs.BooleanModel(**parameters).exact_capacity(region),
        {"intensity": 1, "grain": (1, 1), "window": BOX, "region": GRAPH},
    ),
    "check_capacities": (
        lambda first, **rest: rcs.check_capacities(**{"sets": [first, POLYGON]} | rest),
        {"first": BOX, "capacities": [0.5, 0.25], "names": None, "tol": 1e-9},
    ),
    "save": (save_and_load, {"thing": GRAPH}),
    "load": (load_if_there, {"path": Path(__file__).parents[1] / "data/format_1/graph.npz"}),
    "plots.draw": (plots.draw, {"closed": GRAPH, "ax": AXIS, "color": "red", "label": "a", "fit": False}),
    "plots.sample": (plots.sample, {"sets": [GRAPH], "ax": AXIS, "region": BOX}),
    "plots.coverage": (plots.coverage, {"coverage_map": COVERAGE, "ax": AXIS, "colorbar": False}),
    "plots.distance": (plots.distance, {"a": GRAPH, "b": BOX, "ax": AXIS, "directed": True, "scale": (1, 1)}),
    "strategies.point_sets": (strategies.point_sets, SIZES),
    "strategies.graphs": (strategies.graphs, SIZES),
    "strategies.rectangles": (strategies.rectangles, {"window": BOX, "allow_unbounded": True}),
    "strategies.polygons": (strategies.polygons, {"window": BOX, "max_size": 4}),
    "strategies.closed_sets": (
        strategies.closed_sets,
        {"window": BOX, "max_size": 4, "max_parts": 2, "allow_empty": True},
    ),
    "strategies.cadlag_paths": (strategies.cadlag_paths, {"window": BOX, "max_size": 4, "allow_jumps": True}),
    "strategies.composable_pairs": (strategies.composable_pairs, {"window": BOX, "max_size": 4}),
    "strategies.representations": (strategies.representations, SIZES | {"radius": 1}),
    "strategies.convergent_sequences": (strategies.convergent_sequences, SIZES | {"radius": 1}),
    "strategies.ConvergentSequence": (
        lambda n, **fields: strategies.ConvergentSequence(**fields)(n),
        {"limit": CURVE, "start": CURVE, "ripple": 1, "n": 2},
    ),
    "bound": (strategies.ConvergentSequence(CURVE, CURVE).bound, {"n": 2}),
}
