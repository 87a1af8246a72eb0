"""Rules that take resolvents back to time, on a matrix whose exponential is known."""

from itertools import islice

import numpy as np
import pytest
from scipy import linalg

import feh
from feh._solver.modal import inversion

SKEWED = feh.FastExcursionHeston(spot=1, r=0.04, q=0.01, sigma=0.2, rho=-0.85, gamma=1.1).law.generator()


def rotation(eigenvalue):
    """A real matrix with this eigenvalue and its conjugate."""
    return np.array([[eigenvalue.real, -eigenvalue.imag], [eigenvalue.imag, eigenvalue.real]])


@pytest.mark.parametrize("symbols", [SKEWED.symbols(1), None], ids=["fitted", "on a line"])
def test_rules_give_the_exponential_and_its_derivative_ever_more_closely(symbols):
    matrix = linalg.block_diag(
        *(rotation(symbol) for symbol in SKEWED.symbol(np.array([0, 0.7, 6, 31, 400])))
    )
    durations = np.array([0.4, 0.63, 1])
    rules = inversion.ever_finer(symbols, inversion.Span(0.4, 1, stagger=0), accuracy=1e-5, gain=15)
    for rule, accuracy in zip(islice(rules, 3), [1e-5, 4e-6, 3e-7], strict=True):
        resolvents = np.linalg.inv(rule.nodes[:, None, None] * np.eye(len(matrix)) - matrix)
        exact = linalg.expm(durations[:, None, None] * matrix)
        value, slope = (np.tensordot(rule.weights(durations, order), resolvents, 1).real for order in (0, 1))
        assert np.abs(value - exact).max() <= accuracy
        assert np.abs(slope - matrix @ exact).max() <= 100 * accuracy
