import inspect

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import rcs
from rcs import Estimate, Family, Graph, Interior, Points, Rectangle

UNIT = Rectangle((0, 1), (0, 1))


class Ray(rcs.RandomProcess):
    """The process t ↦ slope × t with a uniform slope, which no grid changes."""

    def realise(self, rng, horizon, steps):
        return Graph([0, rng.uniform() * horizon], [0, horizon])


class Brownian(rcs.RandomProcess):
    default_steps = 32

    def realise(self, rng, horizon, steps):
        moves = rng.normal(0, np.sqrt(horizon / steps), steps)
        return Graph(np.append(0, moves.cumsum()), np.linspace(0, horizon, steps + 1))

    def realise_with_coarse(self, rng, horizon, steps, coarse_steps):
        fine, stride = self.realise(rng, horizon, steps), steps // coarse_steps
        return fine, Graph(fine.price[::stride], fine.time[::stride])


class Biased(rcs.RandomProcess):
    """The point (0, 0), which a grid moves to the price 1 / steps."""

    def realise(self, rng, horizon, steps):
        return Points(1 / steps, 0)


class Grains(rcs.RandomProcess):
    """A Boolean model that knows the capacity of any closed set, to the tolerance that is asked for."""

    model = rcs.BooleanModel(intensity=3, grain=(0.2, 0.3))

    def realise(self, rng, horizon, steps):
        return Points(0.5, 0.5)

    def capacity_of_union(self, tests, tol):
        if any(isinstance(test, Interior) for test in tests):
            return None
        return Estimate(self.model.exact_capacity(rcs.union(tests)).value, max(tol, 1e-12), "solver")


def test_a_process_is_drawn_up_to_the_time_that_a_question_needs():
    ray, options = Ray(), {"n": 200, "rng": 0}
    for found, truth in [
        (ray.capacity(Rectangle((1, 9), (0, 4)), **options), 0.75),
        (ray.containment(Rectangle(price=(0, 1)), horizon=4, **options), 0.25),
        (ray.aumann_mean([1, 2], **options), [[0.5, 0.5], [1, 1]]),
        (ray.expectation(lambda graph: graph.price[-1], horizon=2, **options), 1),
        (ray.capacity([rcs.EMPTY, Points(0, -1)], **options), 0),
    ]:
        assert np.all(abs(found - truth) <= 1.5 * found.error)
        assert np.all(found.error < 0.1)
    with pytest.raises(ValueError, match="horizon must be finite for a process"):
        ray.draw(5)
    with pytest.raises(ValueError, match="within the sample's horizon 2, got 3"):
        ray.draw(5, horizon=2).capacity(Points(0, 3))
    with pytest.raises(ValueError, match="steps must be between 8 and"):
        ray.coverage((0, 0), steps=7)


def test_one_seed_serves_both_grids():
    sample = Ray().draw(5, horizon=1, rng=0)
    assert sample.coarse == sample.sets
    assert len(set(sample.sets)) == 5


def test_the_error_holds_the_bias_of_the_grid():
    """By reflection, Brownian motion reaches 1/2 by time 1 with twice the chance that it ends above it."""
    high, truth = Rectangle((0.5, np.inf), (0, 1)), 2 * stats.norm.sf(0.5)
    sample = Brownian().draw(1000, horizon=1, rng=0)
    found = sample.capacity(high)
    assert rcs.Sample(sample.sets).capacity(high).error < abs(found.value - truth) < found.error < 0.2
    assert sample[:64].capacity(high) == Brownian().capacity(high, n=64, rng=0)


@pytest.mark.parametrize(
    ("name", "arguments", "value", "bias"),
    [
        ("capacity", {"region": Points(1 / 16, 0)}, 1, 1),
        ("avoidance", {"region": Points(1 / 16, 0)}, 0, 1),
        ("containment", {"region": Rectangle((0, 0.1)), "horizon": 1}, 1, 1),
        ("probability", {"family": Family(misses=Points(1 / 2, 0))}, 1, 1),
        ("coverage", {"points": (1 / 16, 0)}, 1, 1),
        ("expectation", {"function": lambda point: point.price[0], "horizon": 1}, 1 / 16, 7 / 16),
        ("aumann_mean", {"times": 0}, 1 / 16, 7 / 16),
        ("choquet_integral", {"function": {Points(1 / 2, 0): 1}}, 0, 1),
    ],
)
def test_every_statistic_takes_steps(name, arguments, value, bias):
    found = getattr(Biased(), name)(**arguments, n=50, steps=16)
    assert_allclose(found.value, value)
    assert np.all((bias <= found.error) & (found.error < bias + 0.08))


def test_statistics_on_cells_take_steps():
    coverage = Biased().coverage_map(UNIT, (3, 1), n=50, steps=16).probability
    assert_allclose([coverage.value, coverage.error], [[[1], [0], [0]], [[1], [1], [0]]], atol=0.08)
    assert Biased().distance_average(UNIT, (4, 4), n=2, steps=16) == Rectangle((0, 0.25), (0, 0.25))


def test_every_statistic_shows_its_options():
    statistics = [name for name in dir(rcs.RandomSet) if not name.startswith("_")]
    assert len(statistics) == 11
    for name in statistics:
        parameters = inspect.signature(getattr(rcs.RandomProcess, name)).parameters
        assert {"n", "steps", "rng", "executor"} <= set(parameters)


def test_a_family_has_the_probability_that_independence_gives():
    strips = [Rectangle((at, at), (-1, 2)) for at in (0.1, 0.35, 0.6, 0.85)]
    missed = np.exp(-3 * 0.2)  # by each strip, independently
    families = [Family(hits=strips[:k], misses=strips[k:]) for k in range(5)]
    found = Grains().probability(families, tol=1e-8)
    assert_allclose(found.value, [(1 - missed) ** k * missed ** (4 - k) for k in range(5)])
    assert found.method == "solver"
    assert 0 < found.error.max() <= 1e-8
    assert Grains().probability(Family(hits=strips[:1] * 9), method="solver") == pytest.approx(1 - missed)
    assert Grains().probability(Family(hits=strips[:3], misses=strips[0])).value == pytest.approx(0)
    assert Grains().probability(Family()) == Estimate(1, 0, "formula")
    with pytest.warns(rcs.AccuracyWarning, match="tol=1e-14 was not met"):
        Grains().probability(families[1], tol=1e-14)


def test_what_has_no_capacity_is_sampled():
    many = Family(hits=[Points(at, 0.5) for at in range(7)])
    for family in Family(hits=Interior(UNIT)), many, [Family(hits=UNIT), many]:
        assert Grains().probability(family, n=2).method == "simulation"
        with pytest.raises(ValueError, match="method must be 'auto' or 'simulation' for these test sets"):
            Grains().probability(family, method="solver")
    assert Grains().probability(Family(hits=UNIT), method="simulation", n=2).value == 1
    with pytest.raises(ValueError, match="n must be between"):
        Grains().probability(Family(hits=UNIT), n=0)
