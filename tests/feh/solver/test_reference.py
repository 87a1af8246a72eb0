"""The solver against the reference tables, and against methods that share nothing with it."""

from dataclasses import replace
from itertools import groupby

import numpy as np
import pytest

import feh
from feh import _solver
from feh._claims import Hit, Region
from tests.feh.pricing import formulas
from tests.feh.solver.oracles import by_elements
from tests.markets import EURUSD, MODELS, agree, knock_out_of, model_of, table
from tests.studies import coverage

FEH = feh.FastExcursionHeston(**EURUSD)


def ladder(row):
    return *(row[name] for name in ("model", *EURUSD, "maturity")), row["barrier"] < row["spot"]


LADDERS = [list(rows) for _, rows in groupby(sorted(table("touch"), key=ladder), ladder)]


@pytest.mark.parametrize("rows", LADDERS, ids=lambda rows: str(ladder(rows[0])))
def test_touch_table(rows):
    barriers, expected, accuracy = np.transpose([(r["barrier"], r["touch"], r["accuracy"]) for r in rows])
    region = feh.below if barriers[0] < rows[0]["spot"] else feh.above
    found = model_of(rows[0]).capacity(region(barriers, rows[0]["maturity"]), tol=1e-6)
    assert np.all(found.error <= 1e-6)
    assert np.all(abs(found.value - expected) <= found.error + accuracy)


@pytest.mark.parametrize("row", table("knock_out"))
def test_knock_out_table(row):
    found = feh.price(model_of(row), knock_out_of(row), forward=True)
    assert abs(found.value - row["forward_price"]) <= row["accuracy"] + min(found.error, 1e-6 * row["spot"])


@pytest.mark.parametrize("row", table("clocks"))
def test_clock_table(row):
    clock = feh.Gamma(nu=row["parameter"]) if row["clock"] == "gamma" else feh.Stable(alpha=row["parameter"])
    model = feh.Subordinated(**{name: row[name] for name in ("spot", "r", "q", "sigma")}, clock=clock)
    found = model.capacity(feh.below(row["barrier"], row["maturity"]))
    assert abs(found.value - row["touch"]) <= found.error + 1e-9 and found.error <= 1e-6


def test_the_articles_market():
    found = [f"{kind(**EURUSD).capacity(feh.below(1.15, 0.08)):.6f}" for kind in MODELS.values()]
    assert found == ["0.571019", "0.463883"]


@pytest.mark.parametrize("gamma", [1e-3, 0.2, 3])
@pytest.mark.parametrize("barrier", [{"lower": 99.99}, {"lower": 90}, {"upper": 130}])
def test_without_carry_and_correlation_a_touch_is_a_mixture_of_black_scholes_ones(gamma, barrier):
    model = feh.FastExcursionHeston(spot=100, r=0, q=0, sigma=0.3, rho=0, gamma=gamma)
    touch = feh.OneTouch(maturity=0.5, **barrier)
    found = feh.price(model, touch, tol=1e-8)
    assert abs(found.value - formulas.price(touch, 100, 0, 0, 0.3, gamma, 0.5)) <= found.error <= 1e-8


@pytest.mark.parametrize("rho", [-1, -0.9, 0.3, 0.9997, 1])
@pytest.mark.parametrize("maturity", [3e-4, 1])
def test_the_mesh_gives_the_marginal_law(rho, maturity):
    """At ρ near 1, a price far above the spot is deep in an excursion and may yet close below it."""
    model = feh.FastExcursionHeston(spot=100, r=0.08, q=0.13, sigma=1.4, rho=rho, gamma=0.045)
    level = model.quantile(0.8, maturity).value
    region = Region.of(feh.below(level, maturity, maturity))
    found = _solver.hitting(model.law, Hit(spot=np.asarray(model.spot), region=region), 1e-4)
    assert abs(found.value - 0.8) <= min(found.error, 1e-4)
    assert found.error <= 1e-4 or rho == -1  # there the law ends abruptly, just above this level


@pytest.mark.filterwarnings("ignore::rcs.AccuracyWarning")
@pytest.mark.parametrize("rho", [-1, 1])
@pytest.mark.parametrize("distance", [-0.02, -1e-6, 0.02])
def test_closed_forms_at_full_correlation_agree_with_the_mesh(rho, distance):
    """A second barrier, all but out of reach, calls for the mesh. Next to the spot that converges slowly."""
    model = feh.FastReversionHeston(**EURUSD | {"rho": rho, "gamma": 0.1})
    near, far = (feh.below, feh.above) if distance < 0 else (feh.above, feh.below)
    region, other = near(1.16 * np.exp(distance), 0.25), far(1.16 * np.exp(-0.15 * np.sign(distance)), 0.25)
    exact, slack = model.capacity(region, tol=1e-10), model.capacity(other, tol=1e-10).value
    with by_elements():
        mesh = model.capacity(region | other, tol=3e-3)
    assert exact.error <= 1e-10 and abs(exact.value - mesh.value) <= mesh.error + slack < 0.06


@pytest.mark.parametrize(("rho", "barrier"), [(-1, {"upper": 110}), (1, {"lower": 90})])
@pytest.mark.parametrize("gamma", [0.6, 5])
def test_a_touch_that_pays_the_asset_at_full_correlation_is_the_limit_of_nearby_ones(rho, barrier, gamma):
    model = feh.FastReversionHeston(spot=100, r=0.03, q=0.01, sigma=0.3, rho=rho, gamma=gamma)
    touch = feh.OneTouch(maturity=1, pay="hit", payout="asset", **barrier)
    nearby = feh.price(replace(model, rho=rho * (1 - 1e-9)), touch)
    assert agree(feh.price(model, touch), nearby) and nearby.error < 1e-4


@pytest.mark.parametrize("gamma", [0.6, 2], ids=["creeping down", "jumping down"])
def test_at_full_correlation_no_excursion_reaches_a_barrier_on_the_other_side(gamma):
    model = feh.FastExcursionHeston(spot=100, r=0, q=0, sigma=1.4, rho=1, gamma=gamma)
    found = model.capacity(feh.below(99, 0.05))
    simulated = model.capacity(feh.below(99, 0.05), method="simulation", n=20_000, rng=0)
    assert found.error < 1e-7 and agree(found, simulated)


@pytest.mark.parametrize("seed", [1, 4, 5, 6, 8])
def test_errors_cover_finer_and_independent_values(seed):
    assert max(case.ratio for case in coverage.cases(coverage.solver_cases, [seed])) <= 1
