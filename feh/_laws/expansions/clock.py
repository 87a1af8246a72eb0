"""A Brownian motion on an independent clock, with the clock's jumps made a mixture of exponential ones.

The Laplace exponent is then rational, φ(q) ≈ cq + Σ w·q/(q + s), and so is the cumulant
κ(p) = drift·p - φ(-L(p)), where L is the cumulant of the Brownian motion. Each rate s gives κ two poles,
at which L = s: one for the price's jumps down, and one for its jumps up.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, Self

import numpy as np
from scipy import linalg

from feh._laws.expansions.brownian import brownian_roots
from feh._laws.expansions.modes import WAVENUMBERS, Demand, Modes, UnresolvedError
from feh._laws.expansions.roots import Roots, offsets_of_zeros, scalar_modes
from feh._laws.marginal import Complex
from rcs._support.checks import Array

if TYPE_CHECKING:
    from feh._laws.generators.levy import LevyGenerator

_MOST_RATES = 100
_DENSITIES = 1.0, 1.3, 1.8, 2.6  # of the rates, relative to what a smooth measure of jumps needs
_LEAST_DIGITS = 3.0  # in e-folds: however little the shortest waves matter, they must decay
_SAMPLED = WAVENUMBERS[::2]
_TOP = 16.0  # times the last rate: where the outermost root is first looked for


class Subordination(NamedTuple):
    """The close as drift·t + theta·X + sigma·W(X), where the clock X is independent of W."""

    sigma: float
    theta: float
    drift: float
    laplace_exponent: Callable[[Complex], Complex]
    tail_rate: float  # φ is analytic to the right of -tail_rate


class _Fit(NamedTuple):
    """c and w of the rational exponent."""

    speed: float
    weights: Array


@dataclass(frozen=True, eq=False)
class ClockBasis:
    """The rates s of the jumps, and the linear map from φ at some `samples` to c and w."""

    rates: Array
    samples: Complex
    importance: Array  # of an error at each sample, in units of the accuracy asked for
    orthogonal: Array  # Q and R of the weighted least-squares problem
    triangular: Array

    @classmethod
    def meeting(cls, generator: "LevyGenerator", demand: Demand) -> Self:
        """Rates with which the Laplace exponent can be fitted as closely as `demand` asks."""
        process = generator.subordination
        samples = _SAMPLED * (process.sigma**2 / 2 * _SAMPLED - 1j * process.theta)  # -L(ik)
        exponent = process.laplace_exponent(samples)
        importance = demand.importance(_SAMPLED, -exponent, power=1) / demand.accuracy
        digits = np.log(importance * np.abs(exponent))
        matters = np.flatnonzero(digits > 0)
        if len(matters) == 0 or matters[-1] == len(digits) - 1:
            raise UnresolvedError("the clock moves on scales that are out of range")
        kept = slice(matters[0], matters[-1] + 1)
        digits = np.maximum(digits[kept], _LEAST_DIGITS)
        samples = samples[kept]
        importance = np.exp(digits) / np.abs(exponent[kept])
        for density in _DENSITIES:
            rates = _rates(samples, density * digits, process.tail_rate, demand.least_size - 1)
            terms = importance[:, None] * np.c_[samples, samples[:, None] / (samples[:, None] + rates)]
            basis = cls(rates, samples, importance, *np.linalg.qr(np.r_[terms.real, terms.imag]))
            speed, weights = basis._fit(exponent[kept])
            misfit = np.abs(terms @ np.r_[speed, weights] - importance * exponent[kept]).max()
            if misfit <= 1 and speed > 0:
                return basis
        raise UnresolvedError("the clock is no mixture of exponential jumps")

    @property
    def size(self) -> int:
        return len(self.rates) + 1

    def modes(self, generator: "LevyGenerator", nodes: Complex) -> Modes:
        process = generator.subordination
        fit = self._fit(process.laplace_exponent(self.samples))
        known = _roots_at(process, self.rates, fit, level=float(np.abs(nodes).min()))
        conditions = _during_jumps if generator.excursions else _after_jumps
        return scalar_modes(known, nodes, partial(conditions, process, self.rates))

    def _fit(self, exponent: Complex) -> _Fit:
        wanted = self.importance * exponent
        projected = np.concatenate([wanted.real, wanted.imag]) @ self.orthogonal
        solution = linalg.solve_triangular(self.triangular, projected, check_finite=False)
        return _Fit(solution[0], solution[1:])


def _rates(samples: Complex, digits: Array, tail_rate: float, least: int) -> Array:
    """Rates s = tail_rate + scale·sinh²(u), spaced in u so that each sample gets its `digits`.

    Such rates crowd towards the end of φ's cut as Chebyshev points do, and are geometric far from it.
    Rates h apart in u leave a relative error of about exp(-π·angle/h), at that angle from the cut.
    """
    tail_rate = min(tail_rate, np.abs(samples).max())
    shifted = samples + tail_rate
    scale = np.abs(shifted).min()
    u = np.arcsinh(np.sqrt(np.abs(shifted) / scale))
    density = digits / (np.pi * (np.pi - np.abs(np.angle(shifted))))
    grid = np.linspace(0, u.max(), 100)
    # A rate also serves the samples about one unit of u away.
    needed = np.max(density * (np.abs(grid[:, None] - u) < 1), axis=1)
    count = np.r_[0, np.cumsum(needed[1:]) * grid[1]]
    size = max(int(count[-1]) + 1, least)
    if size > _MOST_RATES:
        raise UnresolvedError("the basis would be too large")
    places = np.interp((np.arange(size) + 0.5) * count[-1] / size, count, grid)
    return tail_rate + scale * np.sinh(places) ** 2


def _roots_at(process: Subordination, rates: Array, fit: _Fit, level: float) -> Roots:
    """The exponents at which the rational cumulant is `level`.

    They are the zeros of (κ - level)/(L - top), whose partial fractions have the poles of κ and the two
    at which L = top. With positive weights, one zero lies on the inner side of each pole.
    """
    top = _TOP * rates[-1]
    all_rates = np.append(rates, top)
    poles = brownian_roots(process.sigma, process.theta, all_rates + 0j)
    at_top = fit.speed * top + fit.weights @ (top / (rates - top)) + process.drift * poles[:, -1] - level
    numerators = np.c_[np.tile(fit.weights * rates / (top - rates), (2, 1)), at_top]
    residues = numerators / (process.sigma**2 * poles + process.theta)
    inner = np.c_[poles[:, 0] / 4, np.sign(poles[:, 1:].real) * np.sqrt(poles[:, 1:] * poles[:, :-1])]
    guesses = (inner - poles) * (1 + 0.1j)  # off the real axis, in case two zeros are
    constant = np.array([fit.speed + 0j])
    roots = (
        poles.ravel() + offsets_of_zeros(constant, poles.ravel(), residues.ravel(), guesses.reshape(1, -1))[0]
    )

    brownian = roots * (process.theta + process.sigma**2 / 2 * roots)
    per_brownian = fit.speed + (rates - brownian[:, None]) ** -2 @ (fit.weights * rates)
    slope = process.drift + per_brownian * (process.theta + process.sigma**2 * roots)
    return Roots(level, roots, -1 / slope)


def _during_jumps(process: Subordination, rates: Array, exponents: Complex) -> dict[int, Complex]:
    """Z•X is killed at a barrier even in the middle of a jump of the clock, of whatever rate."""
    brownian = exponents * (process.theta + process.sigma**2 / 2 * exponents)
    conditions = _means_over_jumps(rates + 0j, brownian)
    return {-1: conditions, 1: conditions}


def _after_jumps(process: Subordination, rates: Array, exponents: Complex) -> dict[int, Complex]:
    """Z∘X is killed where it lands, which is an exponential distance beyond the barrier."""
    down, up = brownian_roots(process.sigma, process.theta, rates + 0j)
    return {-1: _means_over_jumps(down, exponents), 1: _means_over_jumps(up, exponents)}


def _means_over_jumps(rates: Complex, exponents: Complex) -> Complex:
    """E exp(exponent·J) as (node, jump, mode), for no jump and for an exponential J of each rate."""
    means = np.ones((len(exponents), len(rates) + 1, exponents.shape[1]), dtype=complex)
    means[:, 1:] = rates[:, None] / (rates[:, None] - exponents[:, None, :])
    return means
