"""Laws whose parameters change at given dates."""

import math
from dataclasses import dataclass
from functools import partial
from typing import final

import numpy as np
from numpy.typing import ArrayLike

from feh._laws.base import ConstantLaw, Law, Piece
from feh._laws.marginal import Complex, Marginal, point_mass
from rcs._support.checks import Array


@final
@dataclass(frozen=True, kw_only=True)
class PiecewiseLaw(Law):
    """One law with independent increments after another. `breaks` are the dates between the `laws`.

    Parameters follow calendar time, so they stand still during an excursion. The log-return is a sum of
    independent parts, one for each piece.
    """

    breaks: tuple[float, ...]
    laws: tuple[ConstantLaw, ...]
    excursions: bool

    def pieces(self, horizon: float) -> list[Piece]:
        stretches = zip((0.0, *self.breaks), (*self.breaks, math.inf), self.laws, strict=True)
        return [
            Piece(start, min(end, horizon), law)
            for start, end, law in stretches
            if start < horizon or start == 0
        ]

    def shift(self, maturity: ArrayLike) -> Array:
        return np.sum([law.shift(time) for law, time in self._durations(maturity)], axis=0)

    def mean(self, maturity: ArrayLike) -> Array:
        return np.prod([law.mean(time) for law, time in self._durations(maturity)], axis=0)

    def deviation(self, maturity: ArrayLike) -> Array:
        return np.linalg.norm([law.deviation(time) for law, time in self._durations(maturity)], axis=0)

    def cumulant(self, s: Complex, maturity: float | Array) -> Complex:
        return sum((law.cumulant(s, time) for law, time in self._durations(maturity)), np.zeros_like(s))

    def marginal(self, maturity: float) -> Marginal:
        parts = [law.marginal(end - start) for start, end, law in self.pieces(maturity)]
        cumulant = partial(_sum_of_cumulants, parts)
        if point := point_mass(cumulant, maturity):
            return point
        return Marginal(
            cumulant=cumulant,
            strip=(max(part.strip[0] for part in parts), min(part.strip[1] for part in parts)),
            centre=sum(part.centre for part in parts),
            support=(sum(part.support[0] for part in parts), sum(part.support[1] for part in parts)),
        )

    def require_finite_high(self, maturity: ArrayLike) -> None:
        for law, time in self._durations(maturity):
            law.require_finite_high(time)

    def _durations(self, maturity: ArrayLike) -> list[tuple[ConstantLaw, Array]]:
        """Each law, with the time for which it holds before each `maturity`."""
        maturity = np.asarray(maturity, dtype=float)
        pieces = self.pieces(maturity.max(initial=0))
        return [(law, np.clip(maturity, start, end) - start) for start, end, law in pieces]


def _sum_of_cumulants(parts: list[Marginal], s: Complex) -> Complex:
    return sum((part.cumulant(s) for part in parts), np.zeros_like(s))
