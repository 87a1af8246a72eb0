"""From the resolvent (λ - A)⁻¹ of a generator A back to time: exp(tA) ≈ Re Σ weight·(node - A)⁻¹.

Such a rule is as accurate as its sum of fractions is near exp(tκ), for κ in the spectrum of A.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, Protocol, Self

import numpy as np
from scipy import special

from feh._laws.expansions.least_squares import least_squares
from feh._laws.marginal import Complex
from feh._solver.modal.spectrum import Edge, layout_for
from rcs._support.checks import Array

_MOST_FITTED_NODES = 44  # beyond which the nodes on a line are fewer
_SPARE_DIGITS = 1.7, 2.7, 3.7, 4.7  # of each layout that is tried, beyond those that the coarse rule needs
_LINE_GROWTH = 1.4  # of the nodes on a line, from rule to rule: a value with a kink in time must notice it
_NODES_PER_SPARE = 10  # the fine rule has a node more than the coarse one for each so many, and at least one


class Rule(Protocol):
    """Nodes with a positive imaginary part, and their weights for any duration in the rule's range."""

    @property
    def nodes(self) -> Complex: ...

    def weights(self, durations: Array, order: int) -> Complex:
        """The weights for exp(tA) if `order` is 0, and for A·exp(tA) if it is 1, as (duration, node)."""


class Span(NamedTuple):
    """The durations that a rule serves. Rules whose `stagger` differs have no node in common."""

    shortest: float
    longest: float
    stagger: float


class _Pair(NamedTuple):
    coarse: Rule
    fine: Rule


def ever_finer(symbols: Complex | None, span: Span, accuracy: float, gain: float) -> Iterator[Rule]:
    """A rule of this `accuracy`, and then rules that each improve on the last by about `gain`.

    The spectrum lies to the left of the curves `symbols`. Without them, it is any in the left half-plane.
    """
    edge = None if symbols is None else Edge(span.longest * symbols)
    if edge and (pair := _fitted_pair(edge, span, accuracy, gain)):
        yield pair.coarse
        while pair:
            yield pair.fine
            accuracy /= gain
            pair = _fitted_pair(edge, span, accuracy, gain)
        accuracy /= gain
    nodes = 0
    while True:
        rule = _Filtered.meeting(span, accuracy, least=int(_LINE_GROWTH * nodes))
        yield rule
        accuracy /= gain
        nodes = len(rule.nodes)


def _fitted_pair(edge: Edge, span: Span, accuracy: float, gain: float) -> _Pair | None:
    """A rule of this `accuracy` and one with more nodes, unless they would need too many."""
    ratio = span.longest / span.shortest
    for spare in _SPARE_DIGITS:
        layout = layout_for(spare - math.log10(accuracy))
        nodes = edge.nodes(layout, ratio, _MOST_FITTED_NODES + 1) + span.stagger
        if not 1 < len(nodes) <= _MOST_FITTED_NODES:
            return None
        points = edge.points(3 * len(nodes) + 12, deepest=(2 + math.log(gain / accuracy)) * ratio)
        fine = _Fitted.at(nodes / span.longest, points / span.longest)
        coarse = fine.without_last(max(len(nodes) // _NODES_PER_SPARE, 1))
        if coarse.misfit(np.array([span.shortest, span.longest])) <= accuracy:
            return _Pair(coarse, fine)
    return None


@dataclass(frozen=True, eq=False)
class _Fitted:
    """Weights fitted by least squares, at `points` on the edge of the spectrum.

    `terms` has a column for the real and the imaginary part of each weight, in turns. Its rows are the real
    parts of their fractions at the points, and then the imaginary parts.
    """

    nodes: Complex
    points: Complex
    terms: Array

    @classmethod
    def at(cls, nodes: Complex, points: Complex) -> Self:
        direct = 0.5 / (nodes - points[:, None])
        mirrored = 0.5 / (nodes.conj() - points[:, None])
        terms = np.empty((len(points), 2 * len(nodes)), dtype=complex)
        terms[:, ::2] = direct + mirrored
        terms[:, 1::2] = 1j * (direct - mirrored)
        return cls(nodes, points, np.concatenate([terms.real, terms.imag]))

    def without_last(self, count: int) -> Self:
        return type(self)(self.nodes[:-count], self.points, self.terms[:, : -2 * count])

    def weights(self, durations: Array, order: int) -> Complex:
        is_one = np.all(durations == durations[0])
        parts = least_squares(self.terms, self._wanted(durations[:1] if is_one else durations, order))
        weights = (parts[::2] + 1j * parts[1::2]).T
        return weights.repeat(len(durations), axis=0) if is_one else weights

    def misfit(self, durations: Array) -> float:
        wanted = self._wanted(durations, 0)
        residuals = self.terms @ least_squares(self.terms, wanted) - wanted
        return np.hypot(residuals[: len(self.points)], residuals[len(self.points) :]).max()

    def _wanted(self, durations: Array, order: int) -> Array:
        wanted = self.points[:, None] ** order * np.exp(self.points[:, None] * durations)
        return np.concatenate([wanted.real, wanted.imag])


@dataclass(frozen=True, eq=False)
class _Filtered:
    """Bromwich's integral along a vertical line, with its terms faded out as in Euler's summation.

    It asks nothing of the spectrum. It converges quickly if the value is a smooth function of time.
    """

    nodes: Complex
    fading: Array

    @classmethod
    def meeting(cls, span: Span, accuracy: float, least: int) -> Self:
        folds = -np.log(accuracy)
        enough_if_smooth = int((6 + 2.2 * folds) * span.longest / span.shortest)  # found for a Brownian touch
        count = max(enough_if_smooth, least)
        steps = np.arange(count) + 0.5
        # The midpoint rule at this abscissa errs by exp(-folds - 2), from the value at three times T.
        nodes = (folds / 2 + 1 + span.stagger + 1j * np.pi * steps) / span.longest
        fading = special.erfc(np.sqrt(folds) * (3 * steps / count - 2)) / 2
        return cls(nodes, fading / span.longest)

    def weights(self, durations: Array, order: int) -> Complex:
        return self.fading * self.nodes**order * np.exp(self.nodes * durations[:, None])
