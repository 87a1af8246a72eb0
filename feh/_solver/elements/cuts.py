"""Where a mesh ends: beyond what the price can reach, or beyond where it can come back from."""

import math

import numpy as np

from feh._laws.generators import LevyGenerator
from feh._solver.elements.schedule import Layout, blur
from feh._solver.elements.sheet import Band, Sheet, levels_of, moved, reach
from rcs._support.checks import Array

_FARTHEST = 1e6  # in the log-price, where a heavy tail gives no bound
_RIPPLE_MARGIN = 1.03  # makes a mesh 33 times as long at |ρ| = 1, which the tests of the marginal law need


class Cuts:
    """The ends of a sheet's meshes. Cutting there costs a probability `risk`."""

    def __init__(self, sheet: Sheet, risk: float) -> None:
        self._correlation = max(abs(leg.law.correlation) for leg in sheet.legs)
        self._margin = min(blur(sheet.legs), 1)
        self._overshoot: dict[int, float] = {}
        self._end: dict[int, float] = {}
        barriers = np.array(
            [
                level
                for watch in sheet.watches
                for level in levels_of(watch.bands + moved(watch.bands, watch.rise) + watch.date)
            ]
            or sheet.spot
        )
        for side in 1, -1:
            outermost = (side * barriers).max()
            last = max(outermost, (side * sheet.strike).max()) if sheet.side else outermost
            behind = max(last - (side * sheet.spot).min(), 0)
            out = reach(sheet.legs, side, risk)
            back = max(
                leg.law.retreat(side, sheet.horizon, risk, behind) for leg in sheet.legs if leg.law.sigma
            )
            flattened = -math.log(risk) if sheet.side else 0  # how far past the strike the payoff is constant
            farthest = (side * sheet.spot).max()
            self._overshoot[side] = min(out, back)
            self._end[side] = max(min(farthest + out, last + back + flattened), farthest + self._margin)

    def of(self, layout: Layout, origins: Array, laws: list[LevyGenerator]) -> Band:
        """The ends of the mesh for a layout, in frames that have these origins."""
        is_connected = all(law.excursions for law in laws)
        low, high = (side * self._distance(side, layout, origins, is_connected) for side in (-1, 1))
        return Band(low, high)

    def _distance(self, side: int, layout: Layout, origins: Array, is_connected: bool) -> float:
        end = self._end[side] - (side * origins).min()
        outermost = max((side * level for level in layout.levels), default=None)
        if outermost is None:
            outermost = (end - self._end[-side] - (side * origins).max()) / 2
        elif any(side * level == math.inf for band in layout.watched for level in band):
            if is_connected:
                return outermost
            end = outermost + self._overshoot[side]
        end = max(end, outermost + self._margin)
        # Strong correlation carries the wrong boundary value at the cut inwards, as ripples.
        rho = self._correlation
        return (
            min(end + (end - outermost) * rho**4 / (_RIPPLE_MARGIN - rho**2), _FARTHEST)
            if end < _FARTHEST
            else _FARTHEST
        )
