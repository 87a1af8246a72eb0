"""A Brownian motion with drift, which has no hidden state: its two modes are exact."""

from typing import TYPE_CHECKING

import numpy as np

from feh._laws.expansions.modes import Modes
from feh._laws.expansions.roots import ScalarModes
from feh._laws.marginal import Complex

if TYPE_CHECKING:
    from feh._laws.generators.levy import LevyGenerator


class BrownianBasis:
    """The constant function alone."""

    size = 1

    def modes(self, generator: "LevyGenerator", nodes: Complex) -> Modes:
        trend = generator.drift + generator.theta
        exponents = brownian_roots(generator.sigma, trend, nodes).T
        slopes = np.asarray(generator.sigma**2 * exponents + trend, dtype=complex)
        return ScalarModes(exponents, -np.reciprocal(slopes), _value_at_barrier)


def _value_at_barrier(exponents: Complex) -> dict[int, Complex]:
    value = np.ones_like(exponents)[:, None, :]
    return {-1: value, 1: value}


def brownian_roots(sigma: float, trend: float, level: Complex) -> Complex:
    """The two x at which ½σ²x² + trend·x = level, along a new first axis: the left one, then the right."""
    total = abs(trend) + np.sqrt(trend**2 + 2 * sigma**2 * level)
    near = 2 * level / total
    far = total / sigma**2
    return np.array([-far, near] if trend > 0 else [-near, far])
