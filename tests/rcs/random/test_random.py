import pickle
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import shapely
from numpy.testing import assert_allclose, assert_array_equal

import rcs
from rcs import EMPTY, Family, Graph, Interior, Points, Rectangle, Sample

UNIT = Rectangle((0, 1), (0, 1))
TRIANGLE = rcs.from_shapely(shapely.Polygon([(0.2, 0.2), (0.8, 0.2), (0.2, 0.7)]))
BOOLEAN = rcs.BooleanModel(intensity=3, grain=(0.2, 0.3))


@pytest.fixture(scope="module")
def points():
    return rcs.RandomSingleton().draw(1500, rng=0)


@pytest.fixture(scope="module")
def grains():
    return BOOLEAN.draw(1000, rng=0)


def assert_agrees(estimate, truth):
    """Twice a 95% bound is missed once in ten thousand times."""
    assert np.all(np.abs(estimate.value - np.asarray(truth)) <= 2 * estimate.error)
    assert np.all(estimate.error < 0.07)


def test_exact_capacities_in_closed_form():
    assert rcs.RandomSingleton().exact_capacity(TRIANGLE | TRIANGLE).value == pytest.approx(0.15)
    on_line = rcs.RandomSingleton(Rectangle((0, 1), (0.45, 0.45)))
    assert on_line.exact_capacity(TRIANGLE).value == pytest.approx(0.3)
    assert rcs.RandomSingleton(Rectangle((0, 0), (0, 0))).exact_capacity(UNIT).value == 1
    # A convex set dilated by a box gains the box, and its own extent swept along each side.
    area = 0.15 + 0.2 * 0.3 + 0.6 * 0.3 + 0.5 * 0.2
    assert BOOLEAN.exact_capacity(TRIANGLE).value == pytest.approx(1 - np.exp(-3 * area))
    halves = BOOLEAN.exact_capacity(Rectangle(price=(-np.inf, [0.4, 9, -0.2])))
    assert_allclose(halves.value, 1 - np.exp(-3 * np.array([0.5, 1, 0])))


def test_simulation_agrees_with_the_exact_capacities(points, grains):
    tests = [TRIANGLE, Points([0.1, 0.9], 0.5), Graph([0, 1], [0, 1]), Rectangle((0.9, 2)) | Points(0, 0)]
    for model, sample in (rcs.RandomSingleton(), points), (BOOLEAN, grains):
        assert_agrees(sample.capacity(tests), [model.exact_capacity(test).value for test in tests])


def test_only_the_singleton_is_additive(points, grains):
    left, right = Rectangle((0, 0.3), (0, 1)), Rectangle((0.6, 1), (0, 1))
    signs = [1, 1, -1]
    assert points.capacity([left, right, left | right]).value @ signs == pytest.approx(0, abs=1e-12)
    assert grains.capacity([left, right, left | right]).value @ signs > 0.3


def test_the_error_is_not_zero_when_nothing_hits(points):
    never = points.capacity(Points(0.5, 0.5))
    assert never.value == 0 < 2 / len(points) < never.error
    assert points.choquet_integral({Points(0.5, 0.5): 10}).error > 20 / len(points)


def test_avoidance_containment_and_families(grains):
    left, right = Rectangle((-1, 0.2), (-1, 2)), Rectangle((0.8, 2), (-1, 2))
    missed = np.exp(-3 * 0.3)  # by each side, independently
    assert_agrees(grains.avoidance(left), missed)
    assert_agrees(grains.containment(Rectangle(price=(0.2, 0.8))), missed**2)
    neighbourhood = rcs.fell_neighbourhood(hits=Interior(left), misses=right)
    both = grains.probability([neighbourhood, Family(hits=[left, right])])
    assert_agrees(both, [(1 - missed) * missed, (1 - missed) ** 2])


def test_containment_in_polygons_and_unions():
    sample = Sample([EMPTY, Graph([0.7, 0.3], [0.2, 0.3]), Graph([0.3, 0.7], [0.3, 0.5]), Points(2, 2)])
    assert sample.containment(TRIANGLE).value == 0.5
    assert sample.containment(Rectangle((0, 0.5)) | Rectangle((0.5, 1))).value == 0.75
    assert sample.containment(Rectangle((0, 0.4)) | Rectangle((0.5, 2))).value == 0.5
    assert sample.containment(EMPTY).value == 0.25


def test_an_atom_on_the_boundary_separates_open_from_closed():
    coin = rcs.RandomSet(lambda rng: Points(rng.integers(2) / 2, 0.5))
    assert_agrees(coin.capacity([UNIT, Interior(UNIT)], n=400, rng=0), [1, 0.5])


def test_coverage(grains):
    assert_agrees(grains.coverage([[(0.5, 0.5), (0, 0), (5, 5)]]), [-np.expm1([-0.18, -0.045, 0])])
    cells = grains.coverage_map(UNIT, (2, 3))
    batch = Rectangle((cells.price[:-1, None], cells.price[1:, None]), (cells.time[:-1], cells.time[1:]))
    assert_agrees(cells.probability, BOOLEAN.exact_capacity(batch))


def test_vorobev_statistics_of_nested_sets():
    sample = Sample([Rectangle((0, width), (0, 1)) for width in (1, 2, 3, 10)])
    coverage = sample.coverage_map(Rectangle((0, 10), (0, 1)), (10, 2), probe="centre")
    for level, width in (1, 1), (0.6, 2), (0.5, 3), (0, 10):
        assert coverage.vorobev_quantile(level) == Rectangle((0, width), (0, 1))
    assert coverage.vorobev_level == 0.25  # the mean area is 4, more than the median's
    assert coverage.vorobev_mean() == Rectangle((0, 10), (0, 1))
    assert sample[:3].coverage_map(Rectangle((0, 10), (0, 1)), (10, 2), probe="centre").vorobev_level == 2 / 3
    assert Sample([EMPTY]).coverage_map(UNIT).vorobev_mean().is_empty


def test_the_distance_average_is_the_best_of_all_level_sets(grains):
    sample, scale = Sample([each | Points(0.3, 0.3) for each in grains[:15]]), np.array([1, 2])
    centres = np.stack(np.meshgrid(*[(np.arange(12) + 0.5) / 12] * 2, indexing="ij"), axis=-1)
    scaled = [shapely.transform(each.restrict(UNIT).to_shapely(), lambda p: p / scale) for each in sample]
    mean = np.mean([shapely.distance(each, shapely.points(centres / scale)) for each in scaled], axis=0)
    candidates = [mean <= level for level in mean.flat]
    to_cells = np.maximum(np.abs(centres[:, :, None, None] - centres) - 1 / 24, 0) / scale
    misfits = [np.sum((np.hypot(*to_cells[each].T).min(axis=-1).T - mean) ** 2) for each in candidates]
    average = sample.distance_average(UNIT, (12, 12), scale=scale)
    assert_array_equal(average.distance(centres) == 0, candidates[np.argmin(misfits)])


def test_the_distance_average_of_a_fixed_set_is_that_set():
    box = Rectangle((0.25, 0.5), (0.5, 1))
    assert Sample([box]).distance_average(UNIT, (16, 16)) == box
    assert Sample([EMPTY]).distance_average(UNIT).is_empty


def test_aumann_mean():
    spike = Graph([0, 1, 4, -2, 1], [0, 1, 1, 1, 2])
    sample = Sample(
        [spike, Rectangle((0, 2)) | Points(6, 1), rcs.from_shapely(shapely.box(0, 0, 3, 2).boundary)]
    )
    assert_allclose(sample.aumann_mean([0.5, 1]).value, np.array([[0.5, 5.5], [-2, 13]]) / 3)
    with pytest.raises(ValueError, match="times must cut every realisation .* got 3.0"):
        sample.aumann_mean(3)


def test_the_choquet_integral_is_the_integral_of_the_capacity(grains):
    levels = (np.arange(200) + 0.5) / 200
    exact = BOOLEAN.exact_capacity(Rectangle((np.sqrt(levels), 1), (0, 1))).value.mean()
    assert_agrees(grains[:400].choquet_integral(lambda price, time: price**2, UNIT, (8, 8)), exact)
    corner = Rectangle((0, 0.3), (0, 0.3))
    exact = (
        0.25 * BOOLEAN.exact_capacity(corner | TRIANGLE).value + 0.5 * BOOLEAN.exact_capacity(corner).value
    )
    assert_agrees(grains[:400].choquet_integral({TRIANGLE: 0.25, corner: 0.75}), exact)


def test_the_choquet_integral_finds_a_peak_between_vertices_and_inside_areas():
    def peak(price, time):
        return np.exp(-20 * ((price - 0.33) ** 2 + (time - 0.33) ** 2))

    for closed in Graph([0, 1], [0, 1]), TRIANGLE:
        assert Sample([closed] * 2).choquet_integral(peak, UNIT).value == pytest.approx(1, abs=1e-3)


def test_the_error_of_a_mean_covers_it_nineteen_times_in_twenty(points):
    means = [points[i : i + 10].expectation(lambda each: each.price[0]) for i in range(0, 1500, 10)]
    assert 0.9 <= np.mean([abs(mean.value - 0.5) <= mean.error for mean in means]) <= 0.99


def test_a_mean_of_estimates_keeps_their_errors():
    sample = Sample([Points(1, 0)] * 2)
    rough = rcs.Estimate(2, 0.25, "solver")
    assert sample.expectation(lambda each: rough) == rcs.Estimate(2, 0.25, "simulation")
    found = sample.expectation(lambda each: [rough, each.hits(UNIT)])
    assert found == rcs.Estimate([2, 1], [0.25, 0], "simulation")
    assert sample.expectation(lambda each: (each.hits(UNIT), each.misses(UNIT))).value.tolist() == [1, 0]
    assert sample.expectation(lambda each: rcs.Estimate(0, np.inf, "solver")).error == np.inf


def test_a_mask_selects_the_outcomes_on_both_grids():
    sample = Sample([Points(k, 0) for k in range(3)], 1, coarse=[Points(-k, 0) for k in range(3)])
    for chosen in sample[[each.misses(Points(1, 0)) for each in sample]], sample[[0, -1]], sample[::2]:
        assert chosen == Sample([Points(0, 0), Points(2, 0)], 1)
        assert chosen.coarse == (Points(0, 0), Points(-2, 0))


def test_a_set_lies_within_itself_however_often_it_is_cut():
    rng = np.random.default_rng(0)
    for early, late in np.sort(rng.uniform(0.25, 0.65, (5, 2))):
        closed = TRIANGLE | Graph(rng.random(4), [0, 0.3, 0.3, 1])
        sample = rcs.RandomSet(lambda rng, closed=closed: closed).draw(1, horizon=late)
        before = closed.restrict(Rectangle(time=(-np.inf, early)))
        assert sample.containment(closed).value == sample.containment(before, horizon=early).value == 1
        assert sample.containment(before, horizon=np.nextafter(early, 1)).value == 0


def test_one_seed_gives_one_result_for_any_executor_and_for_the_stored_sample():
    expected = BOOLEAN.draw(200, rng=5).capacity(TRIANGLE)
    assert BOOLEAN.capacity(TRIANGLE, n=200, rng=5) == expected
    with ThreadPoolExecutor(3) as executor:
        assert BOOLEAN.capacity(TRIANGLE, n=200, rng=5, executor=executor) == expected


def test_every_task_and_result_survives_pickling():
    class Pickling(ThreadPoolExecutor):
        def submit(self, *task):
            return super().submit(*pickle.loads(pickle.dumps(task)))

    options = {"n": 3, "rng": 0, "executor": Pickling(1)}
    sample, coverage = BOOLEAN.draw(**options), BOOLEAN.coverage_map(UNIT, (4, 4), **options)
    assert pickle.loads(pickle.dumps(sample)) == sample
    assert pickle.loads(pickle.dumps(coverage)).vorobev_mean() == coverage.vorobev_mean()
    for name, argument in [
        ("containment", TRIANGLE),
        ("probability", Family(hits=Interior(UNIT))),
        ("distance_average", UNIT),
        ("choquet_integral", {UNIT: 1}),
    ]:
        assert getattr(BOOLEAN, name)(argument, **options) == getattr(sample, name)(argument)


def test_memory_does_not_grow_with_the_number_of_draws():
    heavy = rcs.RandomSet(lambda rng: Graph(np.zeros(20_000), 0))
    tracemalloc.start()
    heavy.capacity(UNIT, n=300)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 300 * 160_000 / 5


def test_mistakes_are_named():
    with pytest.raises(TypeError, match="the sampler's result must be a closed set, got 3"):
        rcs.RandomSet(lambda rng: 3).capacity(UNIT)
    with pytest.raises(TypeError, match="only a RandomProcess has a grid and takes steps, got steps=8"):
        BOOLEAN.coverage((0, 0), steps=8)
    with pytest.raises(TypeError, match="takes no n"):
        Sample([UNIT]).coverage((0, 0), n=5)
    with pytest.raises(ValueError, match="the function's result must be at least 0"):
        Sample([UNIT]).choquet_integral(lambda price, time: price - 1, UNIT)
    with pytest.raises(ValueError, match="n must be between 1 and 10,000,000, got"):
        BOOLEAN.draw(10**8)
