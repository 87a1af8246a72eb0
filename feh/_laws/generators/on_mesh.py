"""Generators as matrices, on a finite-element mesh in the log-price. See docs/finite-elements.md.

M is the mass matrix, C the matrix of d/dz, and A that of the Brownian motion's generator.
"""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter1d

from rcs._support.checks import Array

if TYPE_CHECKING:
    from feh._laws.generators.clock import ClockGenerator
    from feh._laws.generators.depth import DepthGenerator

# At |ρ| = 1 the two roots all but meet for short waves. The mesh's own damping keeps them as far apart as at
# this correlation.
_MAX_CORRELATION = 0.985
_MAX_LAYERS = 1000  # several times what the finest mesh asks for, so that the search surely ends
_BEST_LAYER = 1e-2  # the least factor that a layer is credited with, as waves between the sampled ones see it

# These were tuned on the clocks of tests/studies/coverage.py, for the fewest poles that meet the target.
_SPARE_POLES = 1.8  # times the number that the theory asks for
_LOOSEST_FIT = 1e-4  # relative to the Laplace exponent
_POLE_MARGIN = 5  # by which the poles go past the spectrum at each end, in log s
_POLE_STEP = 0.1  # of the grid in log s on which their density is summed
_POLE_INFLUENCE = 6  # the range of log s over which one wave needs its density of poles
_FIT_CUTOFF = 1e-11  # of the singular values in the least squares, under which the weights would be rounding

# The work of a generator, as counted at ρ = 0: its layers for each e-fold of accuracy and each e-fold of
# wavelengths, and the poles that a clock needs in place of one layer.
_LAYERS_PER_E_FOLD = 1 / 16
_POLES_PER_LAYER = 2.5


class MeshMatrices(NamedTuple):
    """The matrices M, C and A."""

    mass: Array
    convection: Array
    brownian: Array


@dataclass(frozen=True)
class Resolution:
    """Which waves a mesh carries, and how much an error in each of them matters.

    The lengths run from `shortest` to `longest`, and the errors that build up by `horizon` should stay under
    `target`. A wave that is shorter than `scale` matters in proportion to its length to this `power`.
    """

    target: float
    horizon: float
    longest: float
    shortest: float
    scale: float
    power: float

    def wavenumbers(self, per_e_fold: int) -> Array:
        count = int(per_e_fold * np.log(self.longest / self.shortest)) + 2
        return np.geomspace(1 / self.longest, 1 / self.shortest, count)

    def weight(self, k: Array) -> Array:
        return np.maximum(1, k * self.scale) ** -self.power

    def solves(self, correlation: float) -> float:
        """About how many linear solves a generator takes, at the most."""
        uncorrelated = -_LAYERS_PER_E_FOLD * math.log(self.target) * math.log(self.longest / self.shortest)
        apart = math.sqrt(1 - min(abs(correlation), _MAX_CORRELATION) ** 2)
        return uncorrelated * max(_POLES_PER_LAYER, 1 / apart)


class RationalFit(NamedTuple):
    """φ(λ) ≈ slope·λ + Σ weight·λ/(λ + pole), with the error `misfit`."""

    slope: float
    weights: Array
    poles: Array
    misfit: float


def solve(matrix: NDArray, right: NDArray) -> NDArray:
    """Solve with rows scaled to the diagonal, without which pivoting favours the finest elements."""
    scale = np.abs(np.diagonal(matrix))[:, None] ** -0.5
    return np.linalg.solve(scale * matrix, scale * right)


def sweep_depths(generator: "DepthGenerator", matrices: MeshMatrices, resolution: Resolution) -> Array:
    """M·G, where G is the stable root of a·G² + b·G + A = 0, with a = γ²M/2 and b = ρσγC - pull·M.

    The flux a·G is carried up from the deepest layer to depth zero, by the midpoint rule in each layer.
    """
    mass, convection, brownian = matrices
    if generator.gamma == 0:
        return brownian
    a = generator.gamma**2 / 2 * mass
    b = generator.rho * generator.sigma * generator.gamma * convection - generator.pull * mass
    flux = np.zeros_like(mass)
    stiffness = np.abs(np.diagonal(brownian))
    for thickness in _thicknesses(generator, resolution):
        across = a / thickness
        along = brownian * (thickness / 4) + b / 2
        # Across a layer a smooth function barely changes and a rough one flips its sign. Each column is
        # solved for as a departure from the nearer of the two, or rounding would swamp it.
        is_rough = stiffness * thickness**2 > 2 * generator.gamma**2
        base = np.where(is_rough, -2 * across - b, brownian * (thickness / 2))
        load = np.where(is_rough, 2 * across - b - flux, base + flux)
        flux = base - (across + along) @ solve(flux - across + along, load)
    return flux * (2 / generator.gamma**2)


def _thicknesses(generator: "DepthGenerator", resolution: Resolution) -> Array:
    """Few layers that make G accurate, chosen greedily: each multiplies a wave's error by a known factor."""
    k = resolution.wavenumbers(3)
    rho = float(np.clip(generator.rho, -_MAX_CORRELATION, _MAX_CORRELATION))
    bounded, growing = replace(generator, rho=rho).roots(1j * k)
    growing = growing / generator.gamma**2
    candidates = np.unique(2 / np.abs(growing))[:, None]
    stable = bounded * candidates / 2
    unstable = growing * candidates / 2
    factors = np.abs((1 + stable) * (1 - unstable) / ((1 - stable) * (1 + unstable)))
    error = np.minimum(1, np.abs(bounded) * resolution.horizon) * resolution.weight(k)
    chosen: list[np.intp] = []
    while not chosen or (error.max() > resolution.target and len(chosen) < _MAX_LAYERS):
        chosen.append(np.argmin(factors[:, error.argmax()]))
        error = error * np.maximum(factors[chosen[-1]], _BEST_LAYER)
    return np.sort(candidates[chosen, 0])[::-1]


def subordinate(
    generator: "ClockGenerator", matrices: MeshMatrices, resolution: Resolution
) -> tuple[Array, float]:
    """-M·φ(-M⁻¹A), by one solve for each pole of a rational fit to φ, and the error of that fit."""
    mass, _, brownian = matrices
    fit = _fit_exponent(generator, resolution)
    # λ/(λ + s) = 1 - s/(λ + s): each column takes the form that is small for it.
    is_rough = np.abs(np.diagonal(brownian)) > fit.poles[:, None]
    total = np.zeros_like(mass)
    for weight, pole, columns in zip(fit.weights, fit.poles, is_rough, strict=True):
        total += weight * solve(pole * mass - brownian, np.where(columns, pole * mass, brownian))
    return fit.slope * brownian + mass @ total - mass * (fit.weights @ is_rough), fit.misfit


def _fit_exponent(generator: "ClockGenerator", resolution: Resolution) -> RationalFit:
    """Fit φ by least squares, on the parabola that bounds the spectrum of -M⁻¹A and on its axis."""
    k = resolution.wavenumbers(8)
    parabola = -generator.brownian_cumulant(1j * k)
    lam = np.append(parabola, np.abs(parabola))
    exponent = generator.laplace_exponent(lam)
    # However little the shortest waves matter, they must decay.
    importance = np.maximum(resolution.weight(k), resolution.target / _LOOSEST_FIT)
    importance = np.tile(importance, 2) / (np.abs(exponent) + 1 / resolution.horizon)
    wanted = importance * exponent
    poles = _poles(parabola, np.abs(wanted[: len(k)]) / resolution.target)

    terms = importance[:, None] * np.column_stack([lam, lam[:, None] / (lam[:, None] + poles)])
    norms = np.linalg.norm(terms, axis=0)
    scaled = np.vstack([terms.real, terms.imag]) / norms
    fit = np.linalg.lstsq(scaled, np.append(wanted.real, wanted.imag), _FIT_CUTOFF)[0] / norms
    return RationalFit(fit[0], fit[1:], poles, float(np.abs(terms @ fit - wanted).max()))


def _poles(parabola: np.ndarray, precision: Array) -> Array:
    """Poles for a fit that errs by one part in `precision` at each point λ of the parabola.

    Poles that lie h apart in log s leave a relative error of about exp(-2π(π - |arg λ|)/h).
    """
    digits = np.log(np.maximum(precision, 1 / _LOOSEST_FIT))
    density = _SPARE_POLES * digits / (2 * np.pi * (np.pi - np.abs(np.angle(parabola))))
    logs = np.log(np.abs(parabola))
    grid = np.arange(logs[0] - _POLE_MARGIN, logs[-1] + _POLE_MARGIN, _POLE_STEP)
    density = maximum_filter1d(np.interp(grid, logs, density), round(_POLE_INFLUENCE / _POLE_STEP))
    count = np.cumsum(_POLE_STEP * density)
    return np.exp(np.interp(np.arange(count[-1]), count, grid))
