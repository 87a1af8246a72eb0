"""The Heston model, expanded in its variance V.

The functions of y = V/scale are orthonormal under the Gamma law of the shape ν + 1, and their span is
closed under d/dy, whose matrix is D. Heston's equation is tested against the Gamma law of the shape ν.
A term with a factor V then has the identity for its Gram matrix, and any other has M = I - D - Dᵀ.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

import numpy as np

from feh._laws.expansions.exponentials import choose_rates
from feh._laws.expansions.gamma_bases import Functions, exponentials, polynomials
from feh._laws.expansions.modes import Demand, Modes, UnresolvedError, upward_first
from feh._laws.marginal import Complex

if TYPE_CHECKING:
    from feh._laws.generators.variance import VarianceGenerator

_MOST_FUNCTIONS = 56
_RATES = np.geomspace(1e-2, 1e9, 111)
P = dict(wide=4.0, lag=8.0, cap=4.0, tail=3.0, q=1.2, a=2.0, b=0.45, top=400.0, smooth=1.0)


@dataclass(frozen=True, eq=False)
class VarianceBasis:
    """Orthonormal `functions` of V/`scale`, for the weight of this `shape`."""

    functions: Functions
    shape: float
    scale: float

    @classmethod
    def meeting(cls, generator: "VarianceGenerator", demand: Demand) -> Self:
        law = generator.variance_at(demand.longest)
        centre = (generator.v0 + law.mean) / 2
        spread = law.variance + (generator.v0 - law.mean) ** 2 / P["wide"]
        shape = min(centre**2 / max(spread, 1e-300), P["top"])
        digits = -np.log(demand.accuracy)
        if shape >= P["lag"]:
            size = max(int(P["a"] + P["b"] * digits), demand.least_size)
            if size > _MOST_FUNCTIONS:
                raise UnresolvedError("the basis would be too large")
            return cls(polynomials(shape, size), shape, centre / shape)
        shape = min(law.shape, P["cap"])
        scale = max(law.scale, max(generator.v0 / (shape + P["tail"]), (law.mean - law.remembered) / shape))
        wavelengths = 2 * scale / _RATES  # in V
        power = min(generator.corner_power(side) for side in demand.sides)
        at_corner = demand.length * generator.reversion * generator.gamma / generator.sigma
        visits = np.maximum(law.laplace_transform(1 / wavelengths), np.exp(-generator.v0 / wavelengths))
        importance = visits * np.minimum(1, wavelengths / max(at_corner, 1e-300)) ** power
        rates = 1 + _RATES * np.exp(1j * np.arcsin(min(abs(generator.rho), 0.98)))
        errors = (importance / demand.accuracy) ** P["q"]
        chosen = choose_rates(rates, rates.conj(), errors, demand.least_size, _MOST_FUNCTIONS)
        return cls(exponentials(shape, chosen / 2), shape, scale)

    @property
    def size(self) -> int:
        return len(self.functions.derivative)

    def _whole_vector(self, exponents: Complex) -> dict[int, Complex]:
        rows = np.repeat(np.eye(self.size, dtype=complex)[:, None, :], len(exponents), axis=1)
        return {-1: rows, 1: rows}

    def modes(self, generator: "VarianceGenerator", nodes: Complex) -> Modes:
        """The modes of u″ + A₁u′ = A₀u - Bf. The whole vector u vanishes on a barrier."""
        size = self.size
        identity = np.eye(size)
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
        half_variance = generator.sigma**2 / 2
        first_order = (
            generator.theta * identity + leverage * derivative + generator.drift * mass
        ) / half_variance
        zeroth_order = (nodes[:, None, None] * mass - in_variance) / half_variance

        # The state is (u′, Su), with S such that entries are of the size of the rates, not of their squares.
        stretch = np.sqrt(np.abs(np.diagonal(zeroth_order, axis1=1, axis2=2)))
        system = np.zeros((len(nodes), 2 * size, 2 * size), dtype=complex)
        system[:, ::2, ::2] = -first_order
        system[:, ::2, 1::2] = zeroth_order / stretch[:, None, :]
        system[:, 1::2, ::2] = stretch[:, None, :] * identity
        # LAPACK keeps the digits of the small eigenvalues if the largest entries come first.
        exponents, states = np.linalg.eig(system[:, ::-1, ::-1])
        order = upward_first(exponents)
        exponents = np.take_along_axis(exponents, order, axis=1)
        states = np.take_along_axis(states[:, ::-1], order[:, None, :], axis=2)

        sources = np.zeros((1, 2 * size, size))
        sources[0, ::2] = -mass / half_variance
        vectors = states[:, 1::2] / stretch[:, :, None]
        return Modes(
            exponents=exponents,
            loads=np.linalg.solve(states, sources),
            shapes=vectors.transpose(0, 2, 1),
            conditions={-1: vectors, 1: vectors},
            conditions_of=self._whole_vector,
            constant=identity[0],
            reading=self.functions.values_at(generator.v0 / self.scale),
        )
