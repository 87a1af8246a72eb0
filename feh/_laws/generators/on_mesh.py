"""Generators as matrices, on a finite-element mesh in the log-price."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter1d

from rcs._support.checks import Array

if TYPE_CHECKING:
    from feh._laws.generators.clock import ClockGenerator
    from feh._laws.generators.depth import DepthGenerator

_SPARE_POLES = 1.8
_LOOSEST_FIT = 1e-4  # relative to the Laplace exponent


class MeshMatrices(NamedTuple):
    """The matrices of the identity, of d/dz, and of the generator of the Brownian motion with drift."""

    mass: Array
    convection: Array
    brownian: Array


@dataclass(frozen=True)
class Resolution:
    """Which waves a mesh carries, and how much an error in each of them matters."""

    target: float
    horizon: float
    longest: float
    shortest: float
    scale: float  # an error in a shorter wave matters less, in proportion to its length to this power:
    power: float

    def wavenumbers(self, per_e_fold: int) -> Array:
        count = int(per_e_fold * np.log(self.longest / self.shortest)) + 2
        return np.geomspace(1 / self.longest, 1 / self.shortest, count)

    def weight(self, k: Array) -> Array:
        return np.maximum(1, k * self.scale) ** -self.power


def solve(matrix: NDArray, right: NDArray) -> NDArray:
    """Solve with rows scaled to the diagonal, without which pivoting favours the finest elements."""
    scale = np.abs(np.diagonal(matrix))[:, None] ** -0.5
    return np.linalg.solve(scale * matrix, scale * right)


def sweep_depths(law: "DepthGenerator", matrices: MeshMatrices, resolution: Resolution) -> Array:
    """M·G, where G is the stable root of a·G² + b·G + A = 0: carry the flux a·G up through the depths."""
    mass, convection, brownian = matrices
    if law.gamma == 0:
        return brownian
    a = law.gamma**2 / 2 * mass
    b = law.rho * law.sigma * law.gamma * convection - law.pull * mass
    flux = np.zeros_like(mass)
    stiffness = np.abs(np.diagonal(brownian))
    for h in _thicknesses(law, resolution):
        across, along = a / h, brownian * (h / 4) + b / 2
        # Across a layer a smooth function barely changes and a rough one flips its sign. Each column is
        # solved for as a departure from the nearer of the two, or rounding would swamp it.
        rough = stiffness * h**2 > 2 * law.gamma**2
        base = np.where(rough, -2 * across - b, brownian * (h / 2))
        load = flux + np.where(rough, 2 * across - b - 2 * flux, base)
        flux = base - (across + along) @ solve(flux - across + along, load)
    return flux * (2 / law.gamma**2)


def _thicknesses(law: "DepthGenerator", resolution: Resolution) -> Array:
    """Few layers that make G accurate, chosen greedily: each multiplies a wave's error by a known factor."""
    k = resolution.wavenumbers(3)
    # At |ρ| = 1 the two roots all but meet for short waves. The mesh's own damping keeps them this far apart.
    bounded, growing = replace(law, rho=float(np.clip(law.rho, -0.985, 0.985))).roots(1j * k)
    growing = growing / law.gamma**2
    candidates = np.unique(2 / np.abs(growing))[:, None]
    stable, unstable = bounded * candidates / 2, growing * candidates / 2
    factors = np.abs((1 + stable) * (1 - unstable) / ((1 - stable) * (1 + unstable)))
    error = np.minimum(1, np.abs(bounded) * resolution.horizon) * resolution.weight(k)
    chosen: list[np.intp] = []
    while not chosen or (error.max() > resolution.target and len(chosen) < 1000):
        chosen.append(np.argmin(factors[:, error.argmax()]))
        error = error * np.maximum(factors[chosen[-1]], 1e-2)
    return np.sort(candidates[chosen, 0])[::-1]


def subordinate(law: "ClockGenerator", matrices: MeshMatrices, resolution: Resolution) -> tuple[Array, float]:
    """-M·φ(-M⁻¹A), by one solve for each pole of a rational fit to φ, and the error of that fit."""
    mass, brownian = matrices.mass, matrices.brownian
    slope, weights, poles, misfit = _fit_exponent(law, resolution)
    stiffness, total = np.abs(np.diagonal(brownian)), np.zeros_like(mass)
    # λ/(λ + s) = 1 - s/(λ + s): each column takes the form that is small for it.
    rough = stiffness > poles[:, None]
    for w, s, columns in zip(weights, poles, rough, strict=True):
        total += w * solve(s * mass - brownian, np.where(columns, s * mass, brownian))
    return slope * brownian + mass @ total - mass * (weights @ rough), misfit


def _fit_exponent(law: "ClockGenerator", resolution: Resolution) -> tuple[float, Array, Array, float]:
    """c, w, s and the error of φ(λ) ≈ c·λ + Σ w·λ/(λ + s), on the parabola that bounds the spectrum."""
    k = resolution.wavenumbers(8)
    parabola = -law.brownian_cumulant(1j * k)
    lam = np.r_[parabola, np.abs(parabola)]
    exponent = law.laplace_exponent(lam)
    # However little the shortest waves matter, they must decay.
    weight = np.maximum(resolution.weight(k), resolution.target / _LOOSEST_FIT)
    weight = np.tile(weight, 2) / (np.abs(exponent) + 1 / resolution.horizon)

    # Poles h apart in log s leave a relative error of about exp(-2π(π - |arg λ|)/h).
    digits = np.log(np.maximum(np.abs(weight * exponent)[: len(k)] / resolution.target, 1 / _LOOSEST_FIT))
    density = _SPARE_POLES * digits / (2 * np.pi * (np.pi - np.abs(np.angle(parabola))))
    logs = np.log(np.abs(parabola))
    grid = np.arange(logs[0] - 5, logs[-1] + 5, 0.1)
    count = np.cumsum(0.1 * maximum_filter1d(np.interp(grid, logs, density), 60))
    poles = np.exp(np.interp(np.arange(count[-1]), count, grid))

    terms, wanted = weight[:, None] * np.c_[lam, lam[:, None] / (lam[:, None] + poles)], weight * exponent
    norms = np.linalg.norm(terms, axis=0)
    fit = np.linalg.lstsq(np.r_[terms.real, terms.imag] / norms, np.r_[wanted.real, wanted.imag], 1e-11)[0]
    fit /= norms
    return fit[0], fit[1:], poles, float(np.abs(terms @ fit - wanted).max())
