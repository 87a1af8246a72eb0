"""A Brownian motion on an independent clock, with the clock's jumps made a mixture of exponential ones.

The Laplace exponent is then rational, φ(q) ≈ cq + Σ w·q/(q + s), and so is the cumulant
κ(p) = drift·p - φ(-L(p)), where L is the cumulant of the Brownian motion. Each rate s gives κ two poles,
at which L = s: one for the price's jumps down, and one for its jumps up.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, Self

import numpy as np

from feh._laws.expansions.brownian import brownian_roots
from feh._laws.expansions.least_squares import least_squares
from feh._laws.expansions.modes import WAVENUMBERS, Demand, Modes, UnresolvedError
from feh._laws.expansions.roots import Fraction, Roots, ScalarModes, roots_of
from feh._laws.marginal import Complex
from rcs._support.checks import Array

if TYPE_CHECKING:
    from feh._laws.generators.levy import LevyGenerator

_MOST_RATES = 100  # beyond which finite elements are quicker
_SAMPLED = WAVENUMBERS[::2]
_FELT = 0.2  # the share of the estimated error that nine prices in ten stay within, on random markets
_LEAST_FOLDS = 3.0  # of relative accuracy: however little the shortest waves matter, they must decay
_MOST_SHIFT = 0.5  # of the line of samples. Errors grow like the price to this power
_GRID = np.linspace(0, 1, 50)  # on which the density of rates is added up
_OFF_AXIS = 1 + 0.03j  # for first guesses, in case two roots are not real


class _Spacing(NamedTuple):
    density: float  # of the rates, relative to what a smooth measure of jumps needs
    beyond: float  # how far they go past the last sample, in the variable u of `_rates`


_SPACINGS = _Spacing(1.0, 0.0), _Spacing(1.2, 0.7), _Spacing(1.7, 1.0), _Spacing(2.5, 1.0)  # tried in turn


class Subordination(NamedTuple):
    """The close as drift·t + theta·X + sigma·W(X), where the clock X is independent of W."""

    sigma: float
    theta: float
    drift: float
    laplace_exponent: Callable[[Complex], Complex]
    tail_rate: float  # φ is analytic to the right of -tail_rate

    def brownian_cumulant(self, p: Complex) -> Complex:
        """L(p), the cumulant of theta·x + sigma·W(x) for each unit of x."""
        return np.multiply(p, self.theta + self.sigma**2 / 2 * p)


class _Fit(NamedTuple):
    """c and w of the rational exponent."""

    speed: float
    weights: Array


@dataclass(frozen=True, eq=False)
class ClockBasis:
    """The rates s of the jumps, and the `samples` of q at which c and w are fitted to φ."""

    rates: Array
    samples: Complex
    importance: Array  # of an error at each sample, in units of the accuracy asked for
    terms: Array  # of the weighted fit: their real parts at the samples, and then their imaginary parts

    @classmethod
    def meeting(cls, generator: "LevyGenerator", demand: Demand) -> Self:
        """Rates with which the Laplace exponent can be fitted as closely as `demand` asks."""
        process = generator.subordination
        samples = _samples(process)
        exponent = process.laplace_exponent(samples)
        importance = _FELT * demand.importance(_SAMPLED, -exponent, power=1) / demand.accuracy
        folds = np.log(importance * np.abs(exponent))  # of relative accuracy, that each sample needs
        matters = np.flatnonzero(folds > 0)
        if len(matters) == 0 or matters[-1] == len(folds) - 1:
            raise UnresolvedError("the clock moves on scales that are out of range")
        kept = slice(matters[0], matters[-1] + 1)
        folds = np.maximum(folds[kept], _LEAST_FOLDS)
        samples = samples[kept]
        importance = np.exp(folds) / np.abs(exponent[kept])
        for spacing in _SPACINGS:
            rates = _rates(samples, folds, spacing, process.tail_rate, demand.least_size - 1)
            terms = np.repeat((importance * samples)[:, None], len(rates) + 1, axis=1)
            terms[:, 1:] /= samples[:, None] + rates
            basis = cls(rates, samples, importance, np.concatenate([terms.real, terms.imag]))
            speed, weights = basis._fit(exponent[kept])
            misfit = np.abs(terms @ np.append(speed, weights) - importance * exponent[kept]).max()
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
        return ScalarModes.moved(known, nodes, partial(conditions, process, self.rates))

    def _fit(self, exponent: Complex) -> _Fit:
        wanted = self.importance * exponent
        solution = least_squares(self.terms, np.concatenate([wanted.real, wanted.imag]))
        return _Fit(solution[0], solution[1:])


def _samples(process: Subordination) -> Complex:
    """The values -L(p) for p on a vertical line: the imaginary axis, unless the clock has a heavy tail.

    Then φ is singular at or near zero. But all very long jumps carry the price far in the direction of
    theta, and so act alike. A line that is moved against theta does not ask them to be told apart.
    """
    vertex = -process.theta / process.sigma**2  # where L is least
    shift = math.copysign(min(abs(vertex), _MOST_SHIFT), vertex)
    is_heavy = process.tail_rate < abs(process.theta * shift) / 2
    return -process.brownian_cumulant(shift * is_heavy + 1j * _SAMPLED)


def _rates(samples: Complex, folds: Array, spacing: _Spacing, tail_rate: float, least: int) -> Array:
    """Rates s = tail_rate + scale·sinh²(u), spaced in u so that each sample gets its e-folds.

    Such rates crowd towards the end of φ's cut as Chebyshev points do, and are geometric far from it.
    Rates h apart in u leave a relative error of about exp(-π·angle/h), at that angle from the cut.
    """
    tail_rate = min(tail_rate, np.abs(samples).max())
    shifted = samples + tail_rate
    scale = np.abs(shifted).min()
    u = np.arcsinh(np.sqrt(np.abs(shifted) / scale))
    density = spacing.density * folds / (np.pi * (np.pi - np.abs(np.angle(shifted))))
    grid = (u.max() + spacing.beyond) * _GRID
    # A rate also serves the samples about one unit of u away.
    needed = np.max(density * (np.abs(grid[:, None] - u) <= 1), axis=1)
    count = (needed.cumsum() - needed[0]) * grid[1]
    size = max(int(count[-1]) + 1, least)
    if size > _MOST_RATES:
        raise UnresolvedError("the basis would be too large")
    places = np.interp((np.arange(size) + 0.5) * count[-1] / size, count, grid)
    return tail_rate + scale * np.sinh(places) ** 2


def _roots_at(process: Subordination, rates: Array, fit: _Fit, level: float) -> Roots:
    """The exponents at which the rational cumulant κ is `level`.

    With positive weights there is one between each two poles of κ, one on each side of zero, and one
    beyond each outermost pole.
    """

    def cumulant(p: Complex) -> Fraction:
        brownian = process.brownian_cumulant(p)
        slope = process.theta + process.sigma**2 * p
        inverse = np.reciprocal(rates - brownian[:, None])
        return Fraction(
            process.drift * p + brownian * (fit.speed + inverse @ fit.weights),
            process.drift + slope * (fit.speed + (inverse * inverse) @ (fit.weights * rates)),
            -slope * inverse.sum(axis=1),
        )

    poles = brownian_roots(process.sigma, process.theta, rates + 0j)
    far_level = np.abs(fit.weights).sum() + level + 2 * fit.speed * rates[-1]
    far = brownian_roots(
        process.sigma * math.sqrt(fit.speed), fit.speed * process.theta + process.drift, far_level + 0j
    )
    outermost = np.where(np.abs(far) > 2 * np.abs(poles[:, -1]), far, 2 * poles[:, -1])
    between = np.sign(poles[:, 1:].real) * np.sqrt(poles[:, 1:] * poles[:, :-1])
    guesses = np.concatenate([poles[:, 0] / 4, between.ravel(), outermost])
    return roots_of(cumulant, level, guesses * _OFF_AXIS)


def _during_jumps(process: Subordination, rates: Array, exponents: Complex) -> dict[int, Complex]:
    """Z•X is killed at a barrier even in the middle of a jump of the clock, of whatever rate."""
    conditions = _means_over_jumps(rates + 0j, process.brownian_cumulant(exponents))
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
