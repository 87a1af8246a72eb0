"""The Heston model, expanded in its variance V.

The functions of y = V/scale are orthonormal under the Gamma law of the shape ν + 1, and their span is
closed under d/dy, whose matrix is D. Heston's equation is tested against the Gamma law of the shape ν.
A term with a factor V then has the identity for its Gram matrix, and any other has M = I - D - Dᵀ.
"""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

import numpy as np

from feh._laws.expansions.exponentials import choose_rates
from feh._laws.expansions.gamma_bases import Functions, exponentials, polynomials
from feh._laws.expansions.modes import Demand, Modes, UnresolvedError
from feh._laws.expansions.variance_modes import System, VarianceModes
from feh._laws.marginal import Complex
from rcs._support.checks import Array

if TYPE_CHECKING:
    from feh._laws.generators.variance import VarianceGenerator

_MOST_FUNCTIONS = 52  # beyond which the modes lose more digits than the basis gains
_MOST_AT_FIRST = 40  # which leaves room for a second basis
_RATES = np.geomspace(1e-2, 1e9, 111)  # of the exponentials in y whose errors are weighed
_QUARTER_WAVE = 0.45  # times √y: about a quarter of the wavelength of the error in y
_MOST_SHAPE = 1000.0  # of the weight, which would otherwise shrink to a point with the volatility of V

# These constants gave the least time for a given error, in searches over some hundreds of random trades.
_JOURNEY = 0.05  # the share of the squared distance from v0 to the mean that counts as spread
_CLEAR_OF_ZERO = 4.3  # the least squared ratio of V's size to its spread at which polynomials will do
_CLEAR_AT_HORIZON = 2.5  # the same for the law of V at the horizon alone, however high it starts
_NARROWING = 1.8  # of the polynomials' weight. Above 2, the law of V would not be square-integrable in it
_POLYNOMIALS = 4.0, 0.5  # their number: a constant, and so many for each e-fold of accuracy
_EXPONENTIALS = 0.8  # their least number for each e-fold of accuracy
_STEEPEST = 2.2  # the greatest shape of their weight
_FLATTEST = 1e-4  # and the least, if V has no time to revert: M is singular at zero, and loses digits near it
_SCALE = 0.75  # of their weight, relative to that of the law of V
_TAIL = 3.0  # how far v0 may lie beyond the mean of their weight, in its scales
_CORNER = 1.5  # the V at which the corner begins to matter, over the V that moves the price by a length
_ORDER = 1.4  # above 1, since a value at the one point v0 converges more slowly than a mean
_LEAN = 0.87  # times ρ: the sine of the angle at which the exponentials are tested


@dataclass(frozen=True, eq=False)
class VarianceBasis:
    """Orthonormal `functions` of V/`scale`, for the weight of this `shape`."""

    functions: Functions
    shape: float
    scale: float

    @classmethod
    def meeting(cls, generator: "VarianceGenerator", demand: Demand) -> Self:
        """Polynomials if V stays clear of zero, and otherwise exponentials that resolve the corner there."""
        if demand.least_size > _MOST_FUNCTIONS:
            raise UnresolvedError("the basis would be too large")
        law = generator.variance_at(demand.longest)
        centre = (generator.v0 + law.mean) / 2
        spread = law.variance + _JOURNEY * (generator.v0 - law.mean) ** 2
        clearance = centre**2 / max(spread, 1e-300)
        folds = -math.log(demand.accuracy)
        if clearance >= _CLEAR_OF_ZERO and law.mean**2 >= _CLEAR_AT_HORIZON * law.variance:
            size = max(int(_POLYNOMIALS[0] + _POLYNOMIALS[1] * folds), demand.least_size)
            shape = min(_NARROWING * clearance, _MOST_SHAPE)
            return cls(polynomials(shape, size), shape, centre / shape)

        # A shape far above Feller's ratio would make the system unstable at V = 0.
        flattest = _FLATTEST / max(generator.reversion * demand.longest, 1) ** 2
        shape = min(max(law.shape, flattest), _STEEPEST)
        scale = _SCALE * max(law.scale, generator.v0 / (shape + _TAIL), law.shape * law.scale / shape)
        errors = (_importance(generator, demand, wavelengths=2 * scale / _RATES) / demand.accuracy) ** _ORDER
        tested = 1 + _RATES * np.exp(1j * math.asin(_LEAN * generator.rho))
        least = max(int(_EXPONENTIALS * folds), demand.least_size)
        # Heston has no other method to turn to. So a basis may fall short, which the next one shows.
        most = _MOST_FUNCTIONS if demand.least_size > 1 else _MOST_AT_FIRST
        rates = choose_rates(tested, tested.conj(), errors, least, most).rates
        return cls(exponentials(shape, rates / 2), shape, scale)

    @property
    def size(self) -> int:
        return len(self.functions.derivative)

    def modes(self, generator: "VarianceGenerator", nodes: Complex) -> Modes:
        identity = np.eye(self.size)
        derivative = self.functions.derivative
        mean = self.shape * self.scale
        mass = (identity - derivative - derivative.T) / mean
        speed = generator.reversion / self.scale
        # The first two terms vanish if the weight is the stationary law of V.
        in_variance = speed * (
            (generator.gamma**2 * speed / 2 - 1 / mean) * derivative @ derivative
            + (1 / mean - generator.pull) * derivative
            - derivative.T @ derivative / mean
        )
        leverage = generator.rho * generator.sigma * generator.gamma * speed
        in_price = generator.theta * identity + leverage * derivative + generator.drift * mass
        half_variance = generator.sigma**2 / 2
        system = System(in_price / half_variance, -in_variance / half_variance, mass / half_variance)
        today = generator.v0 / self.scale
        beside = today + math.copysign(_QUARTER_WAVE * math.sqrt(today), self.shape + 1 - today)
        return VarianceModes(
            system, nodes, readings=np.array([self.functions.values_at(y) for y in (today, beside)])
        )


def _importance(generator: "VarianceGenerator", demand: Demand, wavelengths: Array) -> Array:
    """What it costs to miss detail of these sizes in V, where a barrier meets V = 0.

    That is the chance of V being so small, times the strength of the corner's singularity on that scale.
    """
    at_horizon = generator.variance_at(demand.longest).laplace_transform(1 / wavelengths)
    today = np.exp(-generator.v0 / wavelengths)
    corner = _CORNER * demand.length * generator.reversion * generator.gamma / generator.sigma
    power = min(generator.corner_power(side) for side in demand.sides)
    return np.maximum(at_horizon, today) * np.minimum(1, wavelengths / max(corner, 1e-300)) ** power
