"""The finite elements by themselves, under constant parameters."""

from dataclasses import replace

import numpy as np
import pytest

import feh
import rcs
from feh._claims import Hit, Region
from feh._solver import elements
from feh._solver.elements import cuts, plans, refinement
from feh._solver.translation import Translation
from tests.feh.pricing import formulas
from tests.markets import EURUSD, agree, model_of, table

FEH = feh.FastExcursionHeston(**EURUSD)
VARIANCE_GAMMA = feh.Subordinated(spot=1.16, r=0.05, q=0.02, sigma=0.1, theta=-0.1, clock=feh.Gamma(nu=0.05))


def capacity(model, region, tol=1e-6):
    translation = Translation.of(model.law, Hit(spot=np.asarray(model.spot), region=Region.of(region)))
    missing, error = elements.solve(translation.generator.levy, translation.problem, tol, tol / 200)
    return 1 - rcs.Estimate(missing[0], error[0] + tol / 50, "solver")


@pytest.mark.parametrize("row", table("touch")[::9])
def test_touch_table(row):
    side = feh.below if row["barrier"] < row["spot"] else feh.above
    found = capacity(model_of(row), side(row["barrier"], row["maturity"]))
    assert abs(found.value - row["touch"]) <= found.error + row["accuracy"] and found.error <= 1.02e-6


@pytest.mark.parametrize("gamma", [1e-3, 0.2, 3])
def test_a_mixture_of_black_scholes_touches_to_eight_places(gamma):
    model = feh.FastExcursionHeston(spot=100, r=0, q=0, sigma=0.3, rho=0, gamma=gamma)
    found = capacity(model, feh.above(130, 0.5), 1e-8)
    expected = formulas.price(feh.OneTouch(maturity=0.5, upper=130), 100, 0, 0, 0.3, gamma, 0.5)
    assert abs(found.value - expected) <= found.error <= 1.02e-8


@pytest.mark.parametrize("rho", [-1, 0.3, 1])
def test_standing_waves_give_the_marginal_law_at_any_correlation(rho):
    model = feh.FastExcursionHeston(spot=100, r=0.08, q=0.13, sigma=1.4, rho=rho, gamma=0.045)
    level = model.quantile(0.8, 3e-4).value
    found = capacity(model, feh.below(level, 3e-4, start=3e-4), 1e-5)
    assert abs(found.value - 0.8) <= found.error <= 1.02e-5


@pytest.mark.parametrize("model", [replace(FEH, rho=-0.6), VARIANCE_GAMMA], ids=["depths", "poles"])
def test_standing_waves_agree_with_the_other_way_to_a_generator(model, monkeypatch):
    model, region = model.without_excursions(), feh.below(1.12, 0.5)
    by_waves = capacity(model, region, 1e-5)
    monkeypatch.setattr(cuts, "_LIGHT_REACH", 0)
    otherwise = capacity(model, region, 1e-5)
    assert by_waves.value != otherwise.value and agree(by_waves, otherwise)


def test_a_solve_stops_at_its_budget_of_work_and_keeps_a_true_error(monkeypatch):
    sizes = []

    class Counted(refinement.Solution):
        def __init__(self, sheet, schedule, meshes):
            sizes.extend(mesh.size for mesh in meshes.values())
            super().__init__(sheet, schedule, meshes)

    region = feh.below(1.15, 0.08)
    exact = capacity(FEH, region, 1e-9)
    monkeypatch.setattr(refinement, "Solution", Counted)
    monkeypatch.setattr(plans, "WORK", 1)
    monkeypatch.setattr(plans, "_UNKNOWNS_AFFORDED", 0)
    starved = capacity(FEH, region, 1e-9)
    assert len(sizes) == 2 and max(sizes) < 40
    assert 1e-6 < starved.error < 1e-2 and agree(starved, exact)
