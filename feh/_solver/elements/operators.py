"""The matrices that take a value back through a stage, on one mesh.

A value is held as a *state*: its coefficients in the basis functions that vanish on the watched bands, and
then a 1, so that a payment at the hit is part of the matrix. The two ends of the mesh absorb the price.
"""

from functools import cached_property, lru_cache

import numpy as np

from feh._laws.generators import LevyGenerator
from feh._laws.generators.on_mesh import MeshMatrices, solve
from feh._solver.elements.mesh import Mesh
from feh._solver.elements.schedule import Stage
from feh._solver.elements.sheet import Bands, Sheet, gaps, holds
from feh._solver.elements.space import Space
from feh._solver.elements.waves import Waves
from rcs._support.checks import Array

_UPWIND = 0.5  # the classical share of the speed that upwinding turns into viscosity
_POLE = 2 + 1j * np.sqrt(2)  # of the (1, 2) Padé approximant to exp, which is L-stable and of third order
_GENERATORS_KEPT = 8


class Operators:
    """The matrices on a mesh, for a set that dies in the `watched` bands.

    `misfit` is the largest error that is known to remain in any generator so far.
    """

    def __init__(self, mesh: Mesh, watched: Bands, laws: list[LevyGenerator]) -> None:
        self.space = space = Space(mesh.nodes, mesh.degrees, mesh.roots)
        self.resolution = mesh.resolution
        self.laws = laws
        self.takes_waves = mesh.takes_waves
        self.misfit = 0.0
        is_alive = np.ones(len(space.interior), dtype=bool)
        for low, high in watched:
            is_alive &= ((space.support[0] >= high) | (space.support[1] <= low))[space.interior]
        self.inner = space.interior[is_alive]
        self.ends = space.ends[~holds(watched, space.nodes[space.ends])]
        self.free = np.append(self.inner, self.ends)
        # An inner function is a test function, and an end's row just reads off its coefficient.
        self.mass = np.eye(len(self.free))
        self.mass[: len(self.inner)] = space.mass[np.ix_(self.inner, self.free)]
        self._clocked = lru_cache(_GENERATORS_KEPT)(self._clocked_generator)

    def payoffs(self, sheet: Sheet, strikes: Array, stage: Stage) -> Array:
        """The states at the end of the last stage, one column for each strike."""
        space = self.space
        strikes = strikes - stage.jump
        loads = np.zeros((space.size, len(strikes)))
        for low, high in gaps(stage.date):
            lows = np.maximum(low, strikes) if sheet.side > 0 else np.full_like(strikes, low)
            highs = np.minimum(high, strikes) if sheet.side < 0 else np.full_like(strikes, high)
            loads += space.moments(
                lambda z: sheet.payoff(z, strikes[:, None, None]), lows, np.maximum(lows, highs)
            )
        at_ends = sheet.payoff(space.nodes[self.ends, None], strikes)
        return np.vstack([self._projected(loads, at_ends, stage.date), np.ones(len(strikes))])

    def transfer(self, later: "Operators", date: Bands, jump: float) -> Array:
        """The matrix from a state at the start of the next stage to its projection at the end of this one."""
        space = self.space
        loads = space.overlaps(later.space, jump, gaps(date))[:, later.free]
        at_ends = later.space.basis(space.nodes[self.ends] + jump)[:, later.free]
        matrix = np.zeros((len(self.free) + 1, len(later.free) + 1))
        matrix[:-1, :-1] = self._projected(loads, at_ends, date)
        matrix[-1, -1] = 1
        return matrix

    def growth(self, stage: Stage) -> Array:
        """The matrix from a state at the end of the stage to that at its start, less the identity.

        It solves M·u' = Q·u + discount·M·(1 - u) by one small step, squared again and again. Without the
        identity in it, the squaring keeps its digits.
        """
        size = len(self.free)
        rate = np.zeros((size, size + 1))
        rate[: len(self.inner), :size] = self._generator(stage)
        if stage.discount:
            space = self.space
            ones = space.moments(np.ones_like, space.nodes[:1], space.nodes[-1:])[self.inner, 0]
            rate[:, :size] -= stage.discount * self.mass
            rate[:, size] = stage.discount * np.append(ones, space.norms[self.ends])
        # The error is of third order in the step, and by the horizon a front may cross every element.
        crossed = size * stage.duration / self.resolution.horizon
        squarings = int(-np.log2(self.resolution.target) / 3 + np.log2(crossed + 2)) - 1
        rate *= stage.duration / 2**squarings
        growth = np.zeros((size + 1, size + 1))
        residue = (6 - _POLE) / (1j * _POLE.imag)
        growth[:size] = (residue * solve(rate[:, :size] - _POLE * self.mass, rate)).real
        for _ in range(squarings):
            growth = 2 * growth + growth @ growth
        return growth

    def coefficients(self, states: Array) -> Array:
        """The states' coefficients in the whole basis."""
        coefficients = np.zeros((self.space.size, states.shape[1]))
        coefficients[self.free] = states[:-1]
        return coefficients

    def _projected(self, loads: Array, at_ends: Array, date: Bands) -> Array:
        """The coefficients of functions with these integrals against the basis, and these end values."""
        scales = self.space.norms[self.ends] * ~holds(date, self.space.nodes[self.ends])
        return solve(self.mass, np.vstack([loads[self.inner], scales[:, None] * at_ends]))

    def _generator(self, stage: Stage) -> Array:
        """Q, which is the mass matrix times the generator, in the inner rows and the free columns."""
        space = self.space
        k = space.degrees / space.widths
        symbol = self.laws[stage.law].symbol(k) + 1j * k * stage.drift
        carried = stage.drift * space.convection - self._upwinding(symbol)
        return carried[np.ix_(self.inner, self.free)] + self._clocked(stage.law)

    def _clocked_generator(self, index: int) -> Array:
        """Q without the drift. Z•X is killed and then subordinated, and Z∘X subordinated and then killed."""
        law = self.laws[index]
        space = self.space
        if self.takes_waves and not law.is_brownian:
            return self._waves.generator(law, self.inner, self.free)
        matrix = np.zeros_like(space.mass)
        if law.sigma and len(self.inner):
            moving = self.inner if law.excursions else space.interior
            block = np.ix_(moving, moving)
            edge = np.ix_(moving, space.ends)
            brownian = law.theta * space.convection - law.sigma**2 / 2 * space.stiffness
            brownian -= self._upwinding(law.brownian_cumulant(1j * space.degrees / space.widths))
            matrices = MeshMatrices(space.mass[block], space.convection[block], brownian[block])
            clocked, misfit = law.on_mesh(matrices, self.resolution)
            self.misfit = max(self.misfit, misfit)
            matrix[block] = clocked
            # What is harmonic for the Brownian motion is harmonic on every clock, which fixes the ends.
            matrix[edge] = clocked @ solve(brownian[block], brownian[edge])
        return matrix[np.ix_(self.inner, self.free)]

    @cached_property
    def _waves(self) -> Waves:
        return Waves(self.space)

    def _upwinding(self, symbol: np.ndarray) -> Array:
        """Damp the waves that an element cannot resolve, where they would travel faster than they decay."""
        k = self.space.degrees / self.space.widths
        return self.space.viscosity(_UPWIND * np.maximum(np.abs(symbol.imag) + symbol.real, 0) / k**2)
