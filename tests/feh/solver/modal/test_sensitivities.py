"""Derivatives from the solution, against differences of its values."""

from dataclasses import replace

import numpy as np
import pytest

import feh
from feh import _solver
from feh._claims import Extreme, Hit, Region, Survival

FEH = feh.FastExcursionHeston(spot=100, r=0.06, q=0.01, sigma=0.2, rho=-0.3, gamma=0.4)
HESTON = feh.Heston(spot=100, r=0.06, q=0.01, sigma=0.2, rho=-0.3, gamma=0.4, reversion=3, v0=1.5)


def window(passed):
    return Region.of(feh.below(90, 0.5 - passed, start=0.2 - passed))


def corridor(passed):
    return Region.of(feh.below(88, 0.5 - passed) | feh.above(120, 0.5 - passed))


def option(spot, region, sign, passed):
    return Survival(
        spot=spot, region=region, sign=sign, strike=np.array(103.0), maturity=np.array(0.5 - passed)
    )


CLAIMS = {
    "cash in a window": lambda spot, passed: Hit(spot=spot, region=window(passed), discount=0.06),
    "asset": lambda spot, passed: Hit(spot=spot, region=corridor(passed), discount=0.02, asset=True),
    "call": lambda spot, passed: option(spot, corridor(passed), 1, passed),
    "put": lambda spot, passed: option(spot, corridor(passed), -1, passed),
    "high": lambda spot, passed: Extreme(
        spot=spot, sign=1, level=np.array(105.0), maturity=np.array(0.5 - passed)
    ),
}


@pytest.mark.parametrize("claim", CLAIMS.values(), ids=CLAIMS)
@pytest.mark.parametrize("model", [FEH, FEH.without_excursions(), HESTON], ids=["FEH", "FRH", "Heston"])
def test_derivatives_match_differences(model, claim):
    def solved(law=model.law, spot=100.0, passed=0.0):
        return _solver.sensitivities(law, claim(np.array(spot), passed), 1e-7)

    found = solved()
    down, centre, up = solved(spot=[99.95, 100, 100.05]).value.value
    assert found.delta.value == pytest.approx((up - down) / 0.1, rel=2e-4)
    assert found.gamma.value == pytest.approx((up - 2 * centre + down) / 0.05**2, rel=2e-3)
    sooner, later = (solved(passed=passed).value.value for passed in (2e-3, -2e-3))
    assert found.theta.value == pytest.approx((sooner - later) / 4e-3, rel=2e-3)
    nearby = replace(model, sigma=0.202, q=0.012).law
    change = found.change(nearby, getattr(claim(0, 0), "discount", 0))
    assert abs(change.value - (solved(nearby).value.value - found.value.value)) <= 3 * found.value.error


@pytest.mark.parametrize("spots", [[80.0], [80.0, 100.0]])
def test_a_trade_that_is_hit_today_has_no_derivatives(spots):
    found = _solver.sensitivities(FEH.law, Hit(spot=np.array(spots), region=corridor(0)), 1e-6)
    assert [each.value[0] for each in (found.value, found.delta, found.gamma, found.theta)] == [1, 0, 0, 0]


def test_a_basis_for_black_scholes_does_not_serve_a_law_with_jumps():
    found = _solver.sensitivities(
        replace(FEH, gamma=0).law, Hit(spot=np.array(100.0), region=corridor(0)), 1e-6
    )
    assert found.change(replace(FEH, gamma=1e-3).law, 0) is None
