"""FEH, expanded in the depth d of an excursion.

A wave exp(pz + gd) solves the equation in depth for two values g₋ and g₊, of which g₋ is bounded and is
the cumulant. Here depth is measured in units of γ², and ζ = γ²g - pull. Galerkin's method in the basis
exp((pull - s)d) replaces the cumulant by a rational function, which has a closed form in the Blaschke
product B(ζ) = Π (ζ - s)/(ζ + s) over the rates s.
"""

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, Self

import numpy as np
from scipy import linalg

from feh._laws.expansions.exponentials import choose_rates, derivative_matrix
from feh._laws.expansions.modes import WAVENUMBERS, Demand, Modes, UnresolvedError
from feh._laws.expansions.roots import Fraction, Roots, ScalarModes, roots_of
from feh._laws.marginal import Complex
from rcs._support.checks import Array

if TYPE_CHECKING:
    from feh._laws.generators.depth import DepthGenerator

_MOST_FUNCTIONS = 64  # beyond which the conditions at a barrier lose more digits than the basis gains
_NEARLY = 4.0  # times the accuracy that is asked: the error that the largest basis may leave
_LEAST_PULL = 1e-6  # below which the constant function has next to no weight in the basis
_OFF_AXIS = 1 + 1e-9j  # lets a pair of eigenvalues that rounding has made complex become real again
_FELT = 0.5  # the share of the estimated error that nine prices in ten stay within, on random markets


class _Waves(NamedTuple):
    """For each exponent p: g₋, and the values of ζ for g₋ and g₊."""

    cumulant: Complex
    bounded: Complex
    growing: Complex


@dataclass(frozen=True, eq=False)
class DepthBasis:
    """Exponentials in the depth, with `rates` in units of `pull`."""

    rates: Array

    @classmethod
    def meeting(cls, generator: "DepthGenerator", demand: Demand) -> Self:
        """The smallest basis whose rational cumulant is as accurate as `demand` asks."""
        if generator.pull < _LEAST_PULL:
            raise UnresolvedError("the depth does not revert")
        waves = _waves(generator, 1j * WAVENUMBERS)
        power = min(generator.corner_power(side) for side in demand.sides)
        # The rational cumulant errs by (g₊ - g₋)·B(ζ₊)/B(ζ₋).
        spread = np.abs(waves.growing - waves.bounded) / generator.gamma**2
        errors = _FELT * spread * demand.importance(WAVENUMBERS, waves.cumulant, power) / demand.accuracy
        bounded = -waves.bounded / generator.pull
        growing = waves.growing / generator.pull
        rates, error = choose_rates(bounded, growing, errors, max(demand.least_size, 2), _MOST_FUNCTIONS)
        if len(rates) < demand.least_size or not error <= _NEARLY:
            raise UnresolvedError("the basis would be too large")
        return cls(rates)

    @property
    def size(self) -> int:
        return len(self.rates)

    def modes(self, generator: "DepthGenerator", nodes: Complex) -> Modes:
        """The whole vector of functions of depth vanishes on a barrier."""
        rates = generator.pull * self.rates
        known = _roots_at(generator, rates, level=float(np.abs(nodes).min()))
        return ScalarModes.moved(known, nodes, partial(_depth_profiles, generator, rates))


def _waves(generator: "DepthGenerator", p: Complex) -> _Waves:
    cumulant, scaled_growing = generator.roots(p)
    return _Waves(cumulant, generator.gamma**2 * cumulant - generator.pull, scaled_growing - generator.pull)


def _roots_at(generator: "DepthGenerator", rates: Array, level: float) -> Roots:
    """The exponents at which the rational cumulant is `level`: eigenvalues, polished to full accuracy."""
    guesses = _eigenvalues(generator, rates, level) * _OFF_AXIS
    return roots_of(partial(_rational_cumulant, generator, rates), level, guesses)


def _eigenvalues(generator: "DepthGenerator", rates: Array, level: float) -> Complex:
    """The exponents p of the modes, from the ODE u″ + A₁u′ = A₀u in the variable z/(σγ)."""
    sigma = generator.sigma
    gamma = generator.gamma
    size = len(rates)
    at_zero = np.sqrt(2 * rates)
    derivative = generator.pull * np.eye(size) + derivative_matrix(rates)
    transport = 2 * generator.theta * np.eye(size) + generator.drift * np.outer(at_zero, at_zero)
    first_order = 2 * generator.rho * derivative + gamma / sigma * transport
    # With A₀ = SᵀS and the state (u′, Su), entries are of the size of the rates and not of their squares.
    stacked = np.vstack([derivative, gamma * np.sqrt(level) * at_zero])
    root = linalg.qr(stacked, mode="r", check_finite=False)[0][:size]
    system = np.zeros((2 * size, 2 * size))
    system[::2, ::2] = -first_order
    system[::2, 1::2] = root.T
    system[1::2, ::2] = root
    # LAPACK keeps the digits of the small eigenvalues if the largest entries come first.
    return np.linalg.eigvals(system[::-1, ::-1]).astype(complex) / (sigma * gamma)


def _rational_cumulant(generator: "DepthGenerator", rates: Array, p: Complex) -> Fraction:
    """drift·p + (g₋B(ζ₋) - g₊B(ζ₊))/(B(ζ₋) - B(ζ₊))."""
    cumulant, bounded, growing = _waves(generator, p)
    pull = generator.pull
    lean = generator.rho * generator.sigma * generator.gamma
    d_cumulant = (generator.theta + generator.sigma**2 * p + lean * cumulant) / ((growing - bounded) / 2)
    d_bounded = generator.gamma**2 * d_cumulant
    d_growing = -2 * lean - d_bounded

    # The first factor of B has the rate `pull`. It is kept apart, since its small terms cancel exactly.
    others = rates[1:]
    low = bounded[:, None]
    high = growing[:, None]
    rest = ((high - others) * (low + others) / ((high + others) * (low - others))).prod(axis=1)
    log_slopes = d_growing[:, None] / (high**2 - others**2) - d_bounded[:, None] / (low**2 - others**2)
    d_rest = rest * (log_slopes @ (2 * others))
    first = (growing - pull) / (bounded - pull)
    d_first = (d_growing - first * d_bounded) / (bounded - pull)
    share = generator.gamma**2 * cumulant / (growing + pull)  # g₋/g₊
    d_share = (d_bounded - share * d_growing) / (growing + pull)

    # With t = (g₊/g₋)·B(ζ₊)/B(ζ₋), the fraction is g₋(1 - t)/(1 - t·g₋/g₊).
    t = first * rest
    d_t = d_first * rest + first * d_rest
    denominator = 1 - t * share
    value = cumulant * (1 - t) / denominator
    slope = (d_cumulant * (1 - t) - cumulant * d_t + value * (d_t * share + t * d_share)) / denominator

    # As a polynomial in p, the denominator is (1 - t·g₋/g₊)·Π(ζ₋ - s)(ζ₊ + s)/(ζ₊ - ζ₋).
    of_factors = (d_bounded[:, None] / (low - rates) + d_growing[:, None] / (high + rates)).sum(axis=1)
    of_rest = (d_t * share + t * d_share) / denominator + (d_growing - d_bounded) / (growing - bounded)
    return Fraction(value + generator.drift * p, slope + generator.drift, of_factors - of_rest)


def _depth_profiles(generator: "DepthGenerator", rates: Array, exponents: Complex) -> dict[int, Complex]:
    """What each basis function adds to a mode's value at depth zero, as (node, function, mode)."""
    _, bounded, growing = _waves(generator, exponents[:, None, :])
    rates = rates[:, None]
    # These are the coefficients of exp(ζ₋d) less those of exp(ζ₊d), both divided by B(ζ₋).
    inverse_low = np.reciprocal(bounded - rates)
    inverse_high = np.reciprocal(growing + rates)
    up_to = np.cumprod((bounded + rates) * inverse_low, axis=1)
    down_to = np.cumprod(((growing - rates) * inverse_high)[:, ::-1], axis=1)[:, ::-1]
    inverse_low[:, 1:] *= up_to[:, :-1]
    inverse_high[:, :-1] *= down_to[:, 1:]
    profiles = rates * (inverse_low - inverse_high * up_to[:, -1:])
    profiles *= 2 / (down_to[:, :1] * up_to[:, -1:] - 1)  # over their sum, which telescopes
    return {-1: profiles, 1: profiles}
