"""Single paths and bars: their laws, their parts, and their files."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import feh
import rcs
from rcs._support.records import KINDS
from tests.feh.simulation.common import FEH, FRH, GAMMA, HESTON, PIECEWISE

POISSON = replace(GAMMA, clock=feh.CompoundPoisson(rate=40, size=0.025))
MODELS = {"feh": FEH, "heston": HESTON, "gamma": GAMMA, "poisson": POISSON, "piecewise": PIECEWISE}
each_model = pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
LINE = rcs.Cadlag([0, 0], [0, 1])


@pytest.mark.parametrize(
    "model", [FEH, FRH, replace(FEH, rho=-0.7), GAMMA, GAMMA.without_excursions(), PIECEWISE]
)
def test_bars_have_the_law_of_the_close_and_of_both_extremes_together(model):
    bars = model.sample_ohlc(0.08, n=20_000, rng=0)
    assert stats.kstest(bars.close[:1000], lambda price: model.cdf(price, 0.08).value).pvalue > 0.01
    payoffs = ((bars.low > 1.14) & (bars.high < 1.19)) * np.maximum(bars.close - 1.15, 0)
    contract = feh.KnockOut("call", strike=1.15, maturity=0.08, lower=1.14, upper=1.19)
    solved = feh.price(model, contract, forward=True, tol=1e-5)
    assert abs(payoffs.mean() - solved.value) <= 3 * stats.sem(payoffs) + solved.error


@pytest.mark.parametrize("model", [FEH, GAMMA, PIECEWISE])
def test_paths_have_the_law_of_the_close(model):
    closes = [model.sample(0.08, steps=8, rng=seed).close for seed in range(300)]
    assert stats.kstest(closes, lambda price: model.cdf(price, 0.08).value).pvalue > 0.01


def test_the_clock_has_its_exact_law_on_a_coarse_grid():
    """With γ² = 0.04, X at the time t is inverse Gaussian of mean t and shape t²/γ²."""
    readings = [FEH.sample(0.08, steps=64, rng=seed).clock(0.04) for seed in range(500)]
    assert stats.kstest(readings, stats.invgauss(1, scale=0.04).cdf).pvalue > 0.01


def test_one_seed_fixes_the_brownian_motion_at_every_resolution():
    coarse, fine = FEH.sample(0.25, steps=64, rng=3), FEH.sample(0.25, steps=1024, rng=3)
    grid = np.linspace(0, fine.x[-1], 65)
    for rough, detailed in zip(coarse.brownian, fine.brownian, strict=True):
        assert rough(grid) == pytest.approx(detailed(grid), abs=1e-12)


@each_model
def test_the_two_sets_are_the_two_compositions_of_price_and_clock(model):
    full, bare = (each.sample(0.25, steps=500, rng=1) for each in (model, model.without_excursions()))
    assert full.graph == rcs.complete_compose(full.price, full.clock).graph == rcs.Graph(full.z, full.y)
    assert bare.graph == rcs.compose(full.price, full.clock).closure == rcs.Cadlag(full.z, full.y).closure
    assert rcs.excess(bare.graph, full.graph).value <= 1e-9
    assert (rcs.excess(full.graph, bare.graph).value > 1e-4) == (model is not HESTON)
    assert bare.graph.ohlc(0, 0.25) == (1.16, bare.high, bare.low, full.close)


@each_model
def test_a_path_gives_back_the_noise_that_makes_it_again(model):
    path = model.sample(0.25, steps=2000, rng=2)
    again = model.sample(0.25, steps=2000, rng=2, brownian=path.brownian)
    assert rcs.hausdorff(path.graph, again.graph).value < 1e-7
    for motion in path.brownian:
        assert np.sum(np.diff(motion.value) ** 2) == pytest.approx(path.x[-1], rel=0.15)


def test_the_users_noise_gives_the_path_of_the_definition():
    """B = x - W¹/5 rises to 0.1, falls back to 0 while time stands still, and regains 0.1 at x = 0.25."""
    w0, w1 = rcs.Cadlag([0, 1], [0, 1]), rcs.Cadlag([0, 0, 1, 0.5, 0.5], [0, 0.1, 0.2, 0.3, 1])
    path = FEH.sample(0.3, brownian=[w0, w1])
    assert (path.clock.left_limit(0.1), path.clock(0.1), path.clock(0.3)) == pytest.approx((0.1, 0.25, 0.4))
    noise = np.sqrt(1 - 0.05**2) * 0.4 + 0.05 * 0.5
    assert path.close == pytest.approx(1.16 * np.exp(0.03 * 0.3 + 0.07 * noise - 0.07**2 / 2 * 0.4))


@each_model
def test_noise_that_ends_too_soon_is_continued(model):
    short = model.sample(0.01, steps=50, rng=0).brownian
    path = model.sample(0.25, steps=200, rng=1, brownian=short)
    assert path.y[-1] == 0.25 and path.brownian[0](short[0].time) == pytest.approx(short[0].value)


@pytest.mark.parametrize("x", [[0], [0, 5e-324]])
@pytest.mark.parametrize("model", [FEH, HESTON])
def test_noise_of_no_length_is_continued(model, x):
    still = rcs.Cadlag(0, x)
    assert model.sample(0.25, steps=20, rng=0, brownian=[still, still]).y[-1] == 0.25


@pytest.mark.parametrize(
    ("brownian", "error", "message"),
    [
        (LINE, ValueError, "brownian must hold 2 Brownian motions for this model, got 1"),
        (np.zeros((2, 5)), TypeError, "brownian must be made of rcs.Cadlag paths"),
        ([LINE, rcs.Cadlag([1, 0], [0, 1])], ValueError, "brownian must start at 0 when x is 0"),
        (
            [LINE, rcs.Cadlag.steps([0, 1], [0, 0.5])],
            ValueError,
            "brownian must have no jump at any x, got 0.5",
        ),
    ],
)
def test_bad_noise_is_refused(brownian, error, message):
    with pytest.raises(error, match=message):
        FEH.sample(1, brownian=brownian)


@pytest.mark.parametrize("clock", [feh.Drift(), feh.Drift(speed=0.3), feh.InverseGaussian(gamma=0)], ids=repr)
def test_a_clock_with_no_jumps_makes_no_excursions(clock):
    assert len(replace(GAMMA, clock=clock).sample(0.25, rng=0).excursions()) == 0


def test_each_jump_of_the_clock_makes_one_excursion():
    clock = feh.Drift() + feh.CompoundPoisson(rate=40, size=0.01, shape=np.inf)
    path = replace(GAMMA, clock=clock).sample(0.25, rng=0)
    assert len(path.excursions()) == round((path.x[-1] - 0.25) / 0.01) > 3


def test_paths_and_bars_are_stored_bit_for_bit(tmp_path):
    path, bars = FRH.sample(0.25, steps=50, rng=0), replace(FEH, spot=[1, 2]).sample_ohlc(1, n=5, rng=0)
    for thing in path, bars, feh.Path(path.x, path.y, path.z):
        rcs.save(tmp_path / "thing.npz", thing)
        loaded = rcs.load(tmp_path / "thing.npz")
        fields = KINDS[f"feh.{type(thing).__name__}"].fields
        assert all(np.array_equal(getattr(loaded, name), getattr(thing, name)) for name in fields)


@pytest.mark.parametrize(
    ("kind", "fields", "message"),
    [
        ("feh.Path", dict(x=[0, 1], y=[0, 1], z=[1], connected=True, w=[[0, 1]]), "vectors of one length"),
        ("feh.Path", dict(x=[0, 1], y=[1, 0], z=[1, 1], connected=True, w=[[0, 1]]), "y must not decrease"),
        ("feh.Bars", dict(open=[1], high=[1], low=[1], close=[1, 1]), "arrays of one shape"),
    ],
)
def test_damaged_fields_are_refused(kind, fields, message):
    with pytest.raises(ValueError, match=message):
        KINDS[kind].build(**fields)
