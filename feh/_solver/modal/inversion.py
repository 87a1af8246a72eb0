"""From the resolvent (λ - A)⁻¹ of a generator A back to time: exp(tA) ≈ Re Σ weight·(node - A)⁻¹.

Such a rule is as accurate as its sum of fractions is near exp(tκ), for κ in the spectrum of A. Nodes and
points of the spectrum are measured here in units of one over the longest duration.
"""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from scipy import linalg, special

from feh._laws.marginal import Complex
from rcs._support.checks import Array

_MOST_FITTED_NODES = 44  # beyond which the nodes on a line are fewer
_ATTEMPTS = 4  # at a fit, each laid out for ten times the accuracy of the one before
_FAR = np.geomspace(1.3, 1e4, 12)  # times the depth at which exp(tκ) has vanished: more points to fit
_ROOT_SPACED = np.linspace(0, 1, 48) ** 2


class _Layout(NamedTuple):
    """Where nodes go, relative to the edge of the spectrum, whose `depth` is -Re κ and `height` Im κ."""

    offset: float  # to the right of the edge
    margin: float  # the edge's height is raised by √(margin·depth)
    spacing: float  # in height, between the first nodes
    last_depth: float
    widening: float  # of the spacing, by the last node


# The layouts with the fewest nodes, found by a search over the spectra of desk markets.
_DIGITS = 2, 5, 7, 9, 12
_LAYOUTS = np.array(
    [
        _Layout(offset=3.6, margin=8.0, spacing=2.5, last_depth=3.6, widening=0.1),
        _Layout(offset=5.2, margin=13.0, spacing=2.4, last_depth=6.7, widening=0.12),
        _Layout(offset=5.5, margin=36.5, spacing=2.5, last_depth=7.9, widening=0.21),
        _Layout(offset=8.2, margin=37.0, spacing=2.15, last_depth=12.1, widening=0.47),
        _Layout(offset=9.0, margin=50.0, spacing=1.9, last_depth=17.0, widening=0.5),
    ]
)
_HEADROOM = 1.18  # times the height of the spectrum, from the same search


class Rule(Protocol):
    """Nodes with a positive imaginary part, and their weights for any duration in the rule's range."""

    @property
    def nodes(self) -> Complex: ...

    def weights(self, durations: Array, order: int) -> Complex:
        """The weights for exp(tA) if `order` is 0, and for A·exp(tA) if it is 1, as (duration, node)."""


def rule(symbols: Complex, shortest: float, longest: float, accuracy: float, stagger: float) -> Rule:
    """A rule for durations from `shortest` to `longest`, and the spectrum to the left of `symbols`.

    Rules whose `stagger` differs have no node in common.
    """
    edge = _Edge(longest * symbols)
    digits = -np.log10(accuracy)
    for attempt in range(_ATTEMPTS):
        layout = _Layout(*(np.interp(digits + attempt, _DIGITS, column) for column in _LAYOUTS.T))
        nodes = edge.nodes(layout, longest / shortest) + stagger
        if not 0 < len(nodes) <= _MOST_FITTED_NODES:
            break
        points = edge.points(3 * len(nodes) + 12, (2 - np.log(accuracy)) * longest / shortest)
        fitted = _Fitted(nodes / longest, points / longest)
        if fitted.misfit(np.array([shortest, longest])) <= accuracy:
            return fitted
    return _Filtered.meeting(shortest, longest, accuracy, stagger)


class _Edge:
    """The height of the spectrum, as an increasing function of the depth."""

    def __init__(self, symbols: Complex) -> None:
        self.depths = np.maximum.accumulate(-symbols.real, axis=1)
        self.heights = np.maximum.accumulate(np.abs(symbols.imag), axis=1)

    def height(self, depth: Array) -> Array:
        curves = zip(self.depths, self.heights, strict=True)
        return np.max([np.interp(depth, depths, heights) for depths, heights in curves], axis=0)

    def nodes(self, layout: _Layout, ratio: float) -> Complex:
        """Nodes along the edge. A duration that is `ratio` times shorter sees that much deeper."""
        depths = layout.last_depth * ratio * _ROOT_SPACED
        heights = _HEADROOM * self.height(depths) + np.sqrt(layout.margin * depths)
        even = layout.spacing * (np.arange(_MOST_FITTED_NODES + 1) + 0.5)
        chosen = even * (1 + layout.widening * even / heights[-1])
        chosen = chosen[chosen <= heights[-1]]
        return layout.offset - np.interp(chosen, heights, depths) + 1j * chosen

    def points(self, count: int, deepest: float) -> Complex:
        """Points spread evenly along the edge down to `deepest`, and a few far beyond."""
        depths = deepest * _ROOT_SPACED
        lengths = np.cumsum(np.abs(np.diff(1j * self.height(depths) - np.sqrt(8 * depths), prepend=0)))
        depths = np.append(np.interp(np.linspace(0, lengths[-1], count), lengths, depths), deepest * _FAR)
        return 1j * self.height(depths) - depths


class _Fitted:
    """Weights fitted by least squares, at points on the edge of the spectrum."""

    def __init__(self, nodes: Complex, points: Complex) -> None:
        self.nodes = nodes
        self.points = points
        direct = 0.5 / (nodes - points[:, None])
        mirrored = 0.5 / (nodes.conj() - points[:, None])
        self.terms = np.concatenate([direct + mirrored, 1j * (direct - mirrored)], axis=1)
        self.orthogonal, self.triangular = np.linalg.qr(np.concatenate([self.terms.real, self.terms.imag]))

    def weights(self, durations: Array, order: int) -> Complex:
        parts = self._solve(self.points[:, None] ** order * np.exp(self.points[:, None] * durations))
        return (parts[: len(self.nodes)] + 1j * parts[len(self.nodes) :]).T

    def misfit(self, durations: Array) -> float:
        wanted = np.exp(self.points[:, None] * durations)
        return np.abs(self.terms @ self._solve(wanted) - wanted).max()

    def _solve(self, wanted: Complex) -> Array:
        """The real parts of the weights, and then their imaginary parts."""
        projected = self.orthogonal.T @ np.concatenate([wanted.real, wanted.imag])
        return linalg.solve_triangular(self.triangular, projected, check_finite=False)


@dataclass(frozen=True, eq=False)
class _Filtered:
    """Bromwich's integral along a vertical line, with its terms faded out as in Euler's summation.

    It asks nothing of the spectrum. It converges quickly if the value is a smooth function of time.
    """

    nodes: Complex
    fading: Array

    @classmethod
    def meeting(cls, shortest: float, longest: float, accuracy: float, stagger: float) -> "_Filtered":
        digits = -np.log(accuracy)
        count = int((6 + 2.2 * digits) * longest / shortest)
        steps = np.arange(count) + 0.5
        # The midpoint rule at this abscissa errs by exp(-digits - 2), from the value at three times T.
        nodes = (digits / 2 + 1 + stagger + 1j * np.pi * steps) / longest
        fading = special.erfc(np.sqrt(digits) * (3 * steps / count - 2)) / 2
        return cls(nodes, fading / longest)

    def weights(self, durations: Array, order: int) -> Complex:
        return self.fading * self.nodes**order * np.exp(self.nodes * durations[:, None])
