"""The generator of the log-price on a finite-element space, times the mass matrix."""

import numpy as np
from numpy.typing import NDArray

from feh._laws.generators import LevyGenerator
from feh._laws.generators.on_mesh import MeshMatrices, Resolution, solve
from feh._solver.elements.space import Space
from rcs._support.checks import Array

_UPWIND = 0.5


def generator(
    law: LevyGenerator, space: Space, inner: NDArray[np.int_], resolution: Resolution
) -> tuple[Array, float]:
    """The rows `inner` of the generator, killed at every depth where the other basis functions live.

    The two ends of the mesh absorb the price rather than kill it, so their columns are filled too.
    Also returns the error that is known to remain in the clock's Laplace exponent.
    """
    block, edge = np.ix_(inner, inner), np.ix_(inner, space.ends)
    k = space.degrees / space.widths
    brownian = law.theta * space.convection - law.sigma**2 / 2 * space.stiffness
    brownian -= _upwinding(space, k, law.brownian_cumulant(1j * k))
    matrices = MeshMatrices(space.mass[block], space.convection[block], brownian[block])
    clocked, misfit = law.on_mesh(matrices, resolution)
    matrix = law.drift * space.convection - _upwinding(space, k, law.symbol(k))
    matrix[block] += clocked
    # What is harmonic for the Brownian motion is harmonic on every clock, which fixes the end columns.
    matrix[edge] += clocked @ solve(brownian[block], brownian[edge])
    return matrix[inner], misfit


def _upwinding(space: Space, k: Array, symbol: NDArray[np.complex128]) -> Array:
    """Damp the waves that an element cannot resolve, where they would travel faster than they decay."""
    return space.viscosity(_UPWIND * np.maximum(np.abs(symbol.imag) + symbol.real, 0) / k**2)
