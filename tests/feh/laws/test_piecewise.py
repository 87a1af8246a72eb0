"""Parameters that change with time, and the laws that are made of them."""

from dataclasses import replace

import numpy as np
import pytest

import feh
from feh._laws.piecewise import breaks, integral, shifted
from tests.feh.simulation.common import FEH, GAMMA, HESTON, PIECEWISE

RATE = feh.Piecewise(ends=[1, 2, 3], values=[0.1, 0.1, -0.2])


def test_a_piece_holds_its_end_and_the_last_goes_on():
    assert RATE([0, 2, 2.5, 50]).tolist() == [0.1, 0.1, -0.2, -0.2]
    assert integral(RATE, [0.5, 2, 5]) == pytest.approx([0.05, 0.2, -0.4])
    assert breaks(RATE, 0.3).tolist() == [2]
    assert shifted(RATE, 1) == feh.Piecewise([1, 2, 3], [1.1, 1.1, 0.8])


def test_equal_pieces_give_the_constant_model():
    model = replace(FEH, sigma=feh.Piecewise([0.01, 0.02], [0.07, 0.07]), r=feh.Piecewise([0.01], [0.05]))
    assert model.law == FEH.law
    assert model.capacity(feh.below(1.15, 0.08)) == FEH.capacity(feh.below(1.15, 0.08))


def test_without_vol_of_vol_variance_and_carry_add_up():
    model = replace(PIECEWISE, gamma=0)
    variance = 0.02 * 0.03**2 + 0.03 * 0.12**2 + 0.05 * 0.07**2
    flat = replace(FEH, gamma=0, sigma=np.sqrt(variance / 0.1), r=0.1)
    for method in "cdf", "density":
        found, expected = (getattr(each, method)([1.1, 1.16, 1.2], 0.1) for each in (model, flat))
        assert found.value == pytest.approx(expected.value, rel=1e-9)
    assert model.mean(0.1).value == pytest.approx(1.16 * np.exp(0.008))
    assert model.drift([0.05, 0.06]) == pytest.approx([0.28, -0.12])


def test_a_path_has_each_pieces_volatility_and_no_excursion_where_gamma_is_zero():
    model = replace(PIECEWISE, gamma=feh.Piecewise([0.05, 1], [0, 0.4]))
    path = model.sample(0.1, steps=20_000, rng=0)
    assert path.excursions().time.min() >= 0.05
    for start, end, sigma in (0, 0.02, 0.03), (0.02, 0.05, 0.12), (0.05, 0.1, 0.07):
        inside = (start < path.y) & (path.y < end)
        variance = np.sum(np.diff(np.log(path.z[inside])) ** 2) / np.ptp(path.x[inside])
        assert np.sqrt(variance) == pytest.approx(sigma, rel=0.04)


@pytest.mark.parametrize(
    ("make", "error", "message"),
    [
        (lambda: feh.Piecewise([1, 1], [0, 0]), ValueError, "ends must be positive and increasing, got 1.0"),
        (lambda: feh.Piecewise([0, 1], [0, 0]), ValueError, "ends must be positive and increasing, got 0.0"),
        (lambda: feh.Piecewise([1], [0, 0]), ValueError, "ends and values must be lists of one length"),
        (lambda: feh.Piecewise([], []), ValueError, "the number of pieces in ends must be between 1 and 500"),
        (lambda: feh.Piecewise([1], [np.nan]), ValueError, "values must be finite, got nan"),
        (lambda: replace(FEH, sigma=RATE), ValueError, "sigma must be at least 0, got -0.2"),
        (lambda: replace(HESTON, r=RATE), TypeError, "r must be a single number under Heston"),
        (lambda: replace(GAMMA, q=RATE), TypeError, "q must be a single number under Subordinated"),
        (lambda: PIECEWISE.to_nig(), ValueError, "an NIG law needs a constant sigma"),
    ],
)
def test_bad_pieces_are_refused(make, error, message):
    with pytest.raises(error, match=message):
        make()
