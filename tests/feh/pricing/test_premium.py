"""The excursion premium, as money and as a shift of the barrier."""

from dataclasses import replace

import numpy as np
import pytest

import feh
import rcs
from tests.markets import EURUSD, agree

FEH = feh.FastExcursionHeston(**EURUSD)
FRH = FEH.without_excursions()
TOUCH = feh.OneTouch(maturity=0.08, lower=1.15)


def test_the_premium_is_the_difference_of_the_two_models():
    assert f"{feh.excursion_premium(FRH, TOUCH, forward=True):.5f}" == "0.10714"


def test_there_is_no_premium_on_dates_or_under_heston():
    for model, contract in (
        (FEH, feh.Vanilla("call", strike=1.16, maturity=1)),
        (FEH, replace(TOUCH, dates=20)),
        (feh.Heston(**EURUSD, reversion=1), TOUCH),
    ):
        assert feh.excursion_premium(model, contract) == rcs.Estimate(0, 0, "exact")
    assert feh.barrier_shift(FEH, replace(TOUCH, dates=20)).value == 0
    assert agree(feh.price(FEH, replace(TOUCH, dates=5)), feh.price(FRH, replace(TOUCH, dates=5)))


@pytest.mark.parametrize(
    "contract",
    [
        replace(TOUCH, lower=[1.13, 1.15]),
        feh.KnockOut("call", strike=1.15, maturity=0.08, upper=1.2),
        feh.NoTouch(maturity=0.08, lower=1.13, upper=1.19),
    ],
    ids=lambda contract: type(contract).__name__,
)
def test_the_shifted_barrier_gives_the_price_with_excursions(contract):
    shift = feh.barrier_shift(FEH, contract, tol=1e-4)
    assert np.all((shift.value > 1e-3) & (shift.error < 0.1 * shift.value))
    lower = None if contract.lower is None else contract.lower + shift.value
    upper = None if contract.upper is None else contract.upper - shift.value
    moved = feh.price(FRH, replace(contract, lower=lower, upper=upper), tol=1e-4)
    assert moved.value == pytest.approx(feh.price(FEH, contract).value, abs=2e-4)


def test_only_a_level_can_be_shifted():
    with pytest.raises(TypeError, match="contract must have a lower or an upper barrier to shift"):
        feh.barrier_shift(FEH, feh.NoTouch(maturity=1, region=feh.below(1, 1)))
