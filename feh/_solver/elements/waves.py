"""The generator of a set that no barrier cuts off within a jump, from its symbol alone.

It is a function of the derivative ∂. With the symbol f(k) + i·k·g(k), it is f(√-∂²) + ∂·g(√-∂²),
and -∂² is diagonal in the mesh's standing waves. They are found once, and serve every law.
"""

import numpy as np
from scipy import linalg

from feh._laws.generators import LevyGenerator
from feh._solver.elements.space import Space
from rcs._support.checks import Array

_LONGEST = 1e-9  # of the lowest wavenumber, where the speed of a wave is the mean drift to rounding


class Waves:
    """The eigenfunctions of -∂² among the functions on a mesh that vanish at its two ends.

    They continue a function past an end by reflecting it in its value there. So the ends must be too far
    away for the longer tail of the jumps, on whichever side it lies.
    """

    def __init__(self, space: Space) -> None:
        self._convection = space.convection
        # The smoothest functions come first, so that a singular value decomposition of this graded matrix
        # keeps the digits of the shortest waves. An eigenvalue routine would lose half of them.
        interior = space.interior[np.argsort(space.stiffness.diagonal()[space.interior])]
        factor = linalg.cholesky(space.stiffness[np.ix_(interior, interior)], lower=True, check_finite=False)
        graded = linalg.solve_triangular(factor, space.values[:, interior].T, lower=True, check_finite=False)
        waves, lengths, _ = linalg.svd(graded.T, full_matrices=False, check_finite=False)
        self._wavenumbers = 1 / np.maximum(lengths, lengths[0] * np.finfo(float).eps ** 2)

        self._values = waves.T @ space.values
        self._slopes = waves.T @ space.slopes
        # Less the straight line through its ends, a function is a sum of waves.
        line = linalg.cho_solve((factor, True), space.stiffness[np.ix_(interior, space.ends)])
        self._values[:, space.ends] = self._values[:, interior] @ line

    def generator(self, law: LevyGenerator, rows: np.ndarray, columns: np.ndarray) -> Array:
        """Part of the mass matrix times the generator. The `rows` are functions that vanish at the ends."""
        k = np.append(_LONGEST * self._wavenumbers[0], self._wavenumbers)
        symbol = law.symbol(k)
        decay = symbol.real[1:, None]
        speed = symbol.imag / k
        lag = (speed[1:] - speed[0])[:, None]
        tests = self._values[:, rows]
        trials = self._values[:, columns]
        # The mean of ∂·g and g·∂ is antisymmetric as ∂ is, so that no wave can grow.
        matrix = tests.T @ (decay * trials + lag / 2 * self._slopes[:, columns])
        matrix -= self._slopes[:, rows].T @ (lag / 2 * trials)
        return matrix + speed[0] * self._convection[np.ix_(rows, columns)]
