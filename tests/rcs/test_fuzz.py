"""Wrong types, NaN, infinities, empty arrays and extreme values, at every public entry point."""

import inspect

import numpy as np
import pytest
import shapely
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import rcs
from rcs import plots, strategies
from tests import fuzzing
from tests.fuzzing import EXTREMES, assert_fair_outcome
from tests.rcs.entry_points import BOX, CURVE, ENTRY_POINTS, GRAPH, PATH, POLYGON

ODDITIES = [
    *fuzzing.ODDITIES,
    *(shapely.Polygon(), shapely.Point(np.inf, 0), shapely.Point(0, 0, 1), shapely.box(0, 0, 0, 1)),
    *({BOX: -1}, [BOX, 1], rcs.Rectangle((0, [1, 2, 3])) | GRAPH, rcs.Interior(BOX), POLYGON, CURVE, PATH),
]

NUMBERS = st.sampled_from(EXTREMES) | st.floats(allow_nan=False, allow_infinity=False)
PAIRS = st.tuples(NUMBERS, NUMBERS)
RISING = PAIRS.map(sorted)
SETS = st.one_of(*(st.builds(kind, RISING, RISING) for kind in (rcs.Rectangle, rcs.Graph, rcs.Points)))
PATHS = st.builds(rcs.Cadlag, RISING, RISING) | st.builds(rcs.Representation, PAIRS, RISING)
ANYTHING = st.one_of(st.sampled_from(ODDITIES), st.floats(), PAIRS, SETS, PATHS)


def like(value):
    """Extreme values of the kind that an argument expects, which get past the checks of type."""
    if isinstance(value, rcs.ClosedSet):
        return SETS | strategies.closed_sets(max_size=4, allow_empty=True, allow_unbounded=True)
    return PAIRS if isinstance(value, tuple | list) else PATHS if value in (CURVE, PATH) else NUMBERS


def changes(name):
    arguments = ENTRY_POINTS[name][1]
    one = st.one_of([st.tuples(st.just(key), like(value) | ANYTHING) for key, value in arguments.items()])
    return st.lists(one, min_size=1, max_size=2).map(dict)


def public():
    names = {name: getattr(rcs, name) for name in rcs.__all__}
    for module in plots, strategies:
        names |= {
            f"{module.__name__.removeprefix('rcs.')}.{name}": getattr(module, name) for name in module.__all__
        }
    return names


def test_every_public_callable_is_listed():
    results = {"AccuracyWarning", "ClosedSet", "CoverageMap", "EMPTY", "Estimate", "Violation"}
    results |= {"Excursions", "OHLC"}
    assert set(public()) - results - set(ENTRY_POINTS) == set()


def test_every_public_method_with_an_argument_is_listed():
    classes = set(filter(inspect.isclass, public().values())) - {rcs.AccuracyWarning, rcs.Estimate, rcs.OHLC}
    methods = {
        name
        for cls in classes
        for name, method in inspect.getmembers(cls, callable)
        if not name.startswith("_") and set(inspect.signature(method).parameters) - {"self"}
    }
    for_subclasses = {"realise", "realise_with_coarse", "capacity_of_union"}
    under_their_class = {"exact_capacity"}
    assert methods - for_subclasses - under_their_class - set(ENTRY_POINTS) == set()


@pytest.mark.parametrize("name", ENTRY_POINTS)
def test_a_right_answer_or_a_clear_error(name):
    function, arguments = ENTRY_POINTS[name]
    function(**arguments)

    @settings(max_examples=12, phases=[Phase.generate], report_multiple_bugs=False)
    @given(changes(name))
    def fuzz(changed):
        assert_fair_outcome(ENTRY_POINTS[name], changed)

    fuzz()


@pytest.mark.parametrize("name", [name for name in ENTRY_POINTS if not name.startswith("plots")])
def test_every_oddity_in_every_place(name):
    for key in ENTRY_POINTS[name][1]:
        for oddity in ODDITIES:
            assert_fair_outcome(ENTRY_POINTS[name], {key: oddity})
