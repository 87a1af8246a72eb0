"""Wrong types, NaN, infinities, empty arrays and extreme values, at every public entry point."""

import numpy as np
import pytest
import shapely
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import rcs
from rcs import plots, strategies
from tests.rcs.entry_points import BOX, CURVE, ENTRY_POINTS, GRAPH, PATH, POLYGON, assert_fair_outcome

INF, HUGE = np.inf, np.finfo(float).max
EXTREMES = [0.0, -1.0, 0.5, 5e-324, 1e-300, 1e-30, 1e30, 1e100, -1e100, 1e200, HUGE, -HUGE]
ODDITIES = [
    *(None, True, "", "1", b"1", 1j, 10**400, -1, 3, np.nan, INF, -INF, {}, {1: 2}, {BOX: -1}, object()),
    *([], [[]], [None], ["a", "b"], [[0, 1], [2]], [1, 0], (np.nan, 1), (-INF, INF), (INF, INF), [BOX, 1]),
    *(np.array(1.0), np.empty((0, 2)), np.ones((2, 2)), np.ma.array([1, 2], mask=[0, 1])),
    *(shapely.Polygon(), shapely.Point(INF, 0), shapely.Point(0, 0, 1), shapely.box(0, 0, 0, 1)),
    *(rcs.EMPTY, rcs.Points([], []), rcs.Rectangle(), rcs.Rectangle((0, [1, 2])), rcs.Rectangle((0, []))),
    *(rcs.Rectangle((0, [1, 2, 3])) | GRAPH, rcs.Interior(BOX), POLYGON, CURVE, PATH),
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


def test_every_public_callable_is_listed():
    results = {"AccuracyWarning", "ClosedSet", "CoverageMap", "EMPTY", "Estimate", "Violation"}
    names = [*rcs.__all__, *(f"{m.__name__[4:]}.{name}" for m in (plots, strategies) for name in m.__all__)]
    assert set(names) - results <= set(ENTRY_POINTS)


@pytest.mark.parametrize("name", ENTRY_POINTS)
def test_a_right_answer_or_a_clear_error(name):
    function, arguments = ENTRY_POINTS[name]
    function(**arguments)

    @settings(max_examples=12, phases=[Phase.generate], report_multiple_bugs=False)
    @given(changes(name))
    def fuzz(changed):
        assert_fair_outcome(name, changed)

    fuzz()


@pytest.mark.parametrize("name", [name for name in ENTRY_POINTS if not name.startswith("plots")])
def test_every_oddity_in_every_place(name):
    for key in ENTRY_POINTS[name][1]:
        for oddity in ODDITIES:
            assert_fair_outcome(name, {key: oddity})
