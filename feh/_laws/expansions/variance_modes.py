"""The modes of a system of equations u″ + A₁u′ = (A₀ + λM)u - Mf, whose unknown u vanishes on a barrier."""

from typing import NamedTuple

import numpy as np

from feh._laws.expansions.modes import Modes, Response, upward_first
from feh._laws.marginal import Complex
from rcs._support.checks import Array

_FEW_TERMS = 2  # as a payoff has


class System(NamedTuple):
    """The matrices A₁, A₀ and M."""

    first_order: Array
    zeroth_order: Array
    mass: Array


class VarianceModes(Modes):
    """The modes of a `system`, from one eigendecomposition for each node λ."""

    def __init__(self, system: System, nodes: Complex, readings: Array) -> None:
        size = len(system.mass)
        identity = np.eye(size)
        self.system = system
        self.at_nodes = system.zeroth_order + nodes[:, None, None] * system.mass

        # The state is (u′, Su), with S such that entries are of the size of the rates, not of their squares.
        stretch = np.sqrt(np.abs(np.diagonal(self.at_nodes, axis1=1, axis2=2)))
        matrix = np.zeros((len(nodes), 2 * size, 2 * size), dtype=complex)
        matrix[:, ::2, ::2] = -system.first_order
        matrix[:, ::2, 1::2] = self.at_nodes / stretch[:, None, :]
        matrix[:, 1::2, ::2] = stretch[:, None, :] * identity
        # LAPACK keeps the digits of the small eigenvalues if the largest entries come first.
        exponents, states = np.linalg.eig(matrix[:, ::-1, ::-1])
        order = upward_first(exponents)
        self.exponents = np.take_along_axis(exponents, order, axis=1)
        states = np.take_along_axis(states[:, ::-1], order[:, None, :], axis=2)

        sources = np.zeros((1, 2 * size, size), dtype=complex)
        sources[0, ::2] = -system.mass
        self.loads = np.linalg.solve(states, sources)
        vectors = states[:, 1::2] / stretch[:, :, None]
        self.shapes = vectors.transpose(0, 2, 1)
        self.conditions = {-1: vectors, 1: vectors}
        self.constant = identity[0]
        self.readings = readings

    def conditions_of(self, exponents: Complex) -> dict[int, Complex]:
        rows = np.repeat(np.eye(len(self.constant), dtype=complex)[:, None, :], len(exponents), axis=1)
        return {-1: rows, 1: rows}

    def respond(self, exponents: Complex, coefficients: Complex) -> Response:
        """A few terms are solved for directly, since the sum over many modes loses digits at a large |ρ|."""
        response = super().respond(exponents, coefficients)
        if len(exponents) > _FEW_TERMS:
            return response
        y = exponents[:, None, None]
        matrices = self.at_nodes[:, None] - y * (self.system.first_order + y * np.eye(len(self.constant)))
        sources = self.system.mass @ coefficients.transpose(1, 2, 0)
        return response._replace(by_term=np.linalg.solve(matrices, sources[None]).transpose(3, 0, 1, 2))
