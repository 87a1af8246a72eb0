"""Continuous piecewise polynomials in the log-price, in a basis that tolerates any grading."""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray

from rcs._support.checks import Array

gauss = cache(legendre.leggauss)

_SPARE_POINTS = 8  # of a quadrature, beyond the degree, which are left for the exponential in a payoff


class Space:
    """Polynomials of the given degrees between the given nodes, joined continuously.

    The basis is one hat for each node, then integrated Legendre polynomials inside the elements. Hats
    are hierarchical: each spans the interval that its node splits, not just two elements. A smooth
    function is then never the near-cancelling sum of steep ones, so grading costs no digits. No hat
    but its own crosses one of the `roots`, the nodes at which the price may be killed.

    `values` and `slopes` have a column for each basis function, in an orthonormal basis of the piecewise
    polynomials. Each function has been divided by its entry in `norms`, so as to have a unit norm.
    """

    def __init__(self, nodes: Array, degrees: NDArray[np.int_], roots: NDArray[np.int_]) -> None:
        self.nodes = nodes
        self.degrees = degrees
        self.widths = np.diff(nodes)
        orders = np.arange(degrees.max() + 1)
        is_used = orders <= degrees[:, None]
        element, order = np.nonzero(is_used & (orders > 1))
        bubbles = len(nodes) + np.arange(len(order))
        self.size = len(nodes) + len(bubbles)
        self.ends = np.array([0, len(nodes) - 1])
        self.interior = np.delete(np.arange(self.size), self.ends)
        left, right = _spans(nodes, roots)
        self.support = nodes[np.append(left, element)], nodes[np.append(right, element + 1)]

        # Legendre coefficients of each basis function and of its slope, as (element, order, function).
        hats, hat_slopes = _hats(nodes, left, right)
        values = np.zeros((*is_used.shape, self.size))
        values[:, 0, : len(nodes)] = (hats[1:] + hats[:-1]) / 2
        values[:, 1, : len(nodes)] = np.diff(hats, axis=0) / 2
        values[element, order, bubbles] = 1
        values[element, order - 2, bubbles] = -1
        slopes = np.zeros_like(values)
        slopes[:, 0, : len(nodes)] = hat_slopes
        slopes[element, order - 1, bubbles] = (4 * order - 2) / self.widths[element]
        self._weights = self.widths[:, None] / (2 * orders + 1)
        self.norms = np.sqrt(np.einsum("eo,eof->f", self._weights, values**2))
        self._values = values / self.norms
        self._slopes = slopes / self.norms

        root = np.sqrt(self._weights)[..., None]
        self.values = (root * self._values)[is_used]
        self.slopes = (root * self._slopes)[is_used]
        self.mass = self.values.T @ self.values
        self.convection = self.values.T @ self.slopes
        self.stiffness = self.slopes.T @ self.slopes

    def viscosity(self, strengths: Array) -> Array:
        """A stiffness matrix for each element's highest order alone, which spares smooth functions."""
        elements = np.arange(len(self.degrees))
        top = self._slopes[elements, self.degrees - 1]
        return top.T @ ((strengths * self._weights[elements, self.degrees - 1])[:, None] * top)

    def element(self, points: Array) -> NDArray[np.int_]:
        """The index of the element that holds each point, or is nearest to it."""
        return np.searchsorted(self.nodes[1:-1], points)

    def evaluate(self, functions: Array, points: Array, columns: NDArray[np.int_]) -> Array:
        """The value at each point of its own column of `functions`."""
        series = (self._values @ functions)[self.element(points), :, columns]
        return np.einsum("po,po->p", self._legendre(points), series)

    def moments(self, function: Callable[[Array], Array], low: Array, high: Array) -> Array:
        """Integrate every basis function against `function`, over one interval for each column.

        `function` takes points of shape (column, element, node), and is smooth on each interval.
        """
        abscissae, weights = gauss(self.degrees.max() + _SPARE_POINTS)
        a = np.clip(low[:, None], self.nodes[:-1], self.nodes[1:])[..., None]
        b = np.clip(high[:, None], self.nodes[:-1], self.nodes[1:])[..., None]
        offsets = (b - a) * (abscissae + 1) / 2
        local = 2 * (a - self.nodes[:-1, None] + offsets) / self.widths[:, None] - 1
        masses = function(a + offsets) * weights * (b - a) / 2
        series = np.einsum("cen,ceno->eoc", masses, legendre.legvander(local, self.degrees.max()))
        return np.tensordot(self._values, series, axes=([0, 1], [0, 1]))

    def basis(self, points: Array) -> Array:
        """Every basis function at each point. Beyond the ends of the mesh, each is constant."""
        return np.einsum("po,pof->pf", self._legendre(points), self._values[self.element(points)])

    def overlaps(self, other: "Space", shift: float, intervals: Sequence[tuple[float, float]]) -> Array:
        """The integrals over the intervals of φ(z)·ψ(z + shift), for each φ here and each ψ in `other`."""
        cuts = np.concatenate([self.nodes, other.nodes - shift, np.ravel(intervals)])
        cuts = np.unique(np.clip(cuts, self.nodes[0], self.nodes[-1]))
        is_wanted = np.zeros(len(cuts) - 1, dtype=bool)
        for low, high in intervals:
            is_wanted |= (low <= cuts[:-1]) & (cuts[1:] <= high)
        starts = cuts[:-1][is_wanted]
        widths = np.diff(cuts)[is_wanted]
        abscissae, weights = gauss(max(self.degrees.max(), other.degrees.max()) + 1)
        offsets = widths[:, None] * (abscissae + 1) / 2
        mine = self._on_cells(starts, offsets) * (widths[:, None] * weights / 2)[..., None]
        theirs = other._on_cells(starts + shift, offsets)
        return np.tensordot(mine, theirs, axes=([0, 1], [0, 1]))

    def _on_cells(self, starts: Array, offsets: Array) -> Array:
        """The basis at starts + offsets, as (cell, point, function). Each cell lies within one element."""
        element = self.element(starts + offsets.mean(axis=1))
        local = 2 * ((starts - self.nodes[element])[:, None] + offsets) / self.widths[element, None] - 1
        return legendre.legvander(np.clip(local, -1, 1), self.degrees.max()) @ self._values[element]

    def _legendre(self, points: Array) -> NDArray[np.floating]:
        element = self.element(points)
        local = 2 * (points - self.nodes[element]) / self.widths[element] - 1
        return legendre.legvander(np.clip(local, -1, 1), self.degrees.max())


def _spans(nodes: Array, roots: NDArray[np.int_]) -> tuple[NDArray[np.int_], NDArray[np.int_]]:
    """The nodes at which each hat starts and ends: roots first, then by repeated bisection."""
    left = np.zeros(len(nodes), dtype=int)
    right = np.zeros(len(nodes), dtype=int)
    left[roots] = np.append(roots[0], roots[:-1])
    right[roots] = np.append(roots[1:], roots[-1])
    intervals = list(pairwise(roots))
    while intervals:
        a, b = intervals.pop()
        if b > a + 1:
            middle = a + 1 + np.abs(nodes[a + 1 : b] - (nodes[a] + nodes[b]) / 2).argmin()
            left[middle] = a
            right[middle] = b
            intervals += [(a, middle), (middle, b)]
    return left, right


def _hats(nodes: Array, left: NDArray[np.int_], right: NDArray[np.int_]) -> tuple[Array, Array]:
    """Each hat's values at the nodes and slopes on the elements, with no difference of near equals."""
    peak = np.arange(len(nodes))
    index = peak[:, None]
    foot = nodes[np.where(index < peak, left, right)]
    run = np.where(foot == nodes, np.inf, nodes - foot)
    values = np.where((index > left) & (index < right), (nodes[:, None] - foot) / run, 0)
    np.fill_diagonal(values, 1)
    return values, np.where((index >= left) & (index < right), 1 / run, 0)[:-1]
