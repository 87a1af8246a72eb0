"""Where a mesh ends: beyond what the price can reach, or beyond where it can come back from."""

import math

import numpy as np

from feh._solver.elements.passages import blur
from feh._solver.elements.schedule import Layout
from feh._solver.elements.sheet import Band, Sheet, levels_of, moved, reach
from rcs._support.checks import Array

_FARTHEST = 1e6  # in the log-price, where a heavy tail gives no bound
_LIGHT_REACH = 1e3  # in the log-price. A tail that reaches farther counts as heavy
_RIPPLE_MARGIN = 1.03  # makes a mesh 33 times as long at |ρ| = 1, which the tests of the marginal law need


class Cuts:
    """The ends of a sheet's meshes. Cutting there costs a probability `risk`.

    A side is 1 for the upper end and -1 for the lower, and distances grow outwards on each.
    """

    def __init__(self, sheet: Sheet, risk: float) -> None:
        self._sheet = sheet
        self._risk = risk
        self._is_connected = all(leg.law.excursions for leg in sheet.legs)
        self._margin = min(blur(sheet.legs), 1)
        self._reach = {side: reach(sheet.legs, side, risk) for side in (1, -1)}
        distinct = {(watch.bands, watch.rise, watch.date) for watch in sheet.watches}
        bands = [bands + moved(bands, rise) + date for bands, rise, date in distinct]
        self._barriers = np.array([level for each in bands for level in levels_of(each)] or sheet.spot)

    def takes_waves(self, layout: Layout) -> bool:
        """Whether no barrier acts within a jump, and both tails are light enough for `Waves`."""
        return max(self._reach.values()) < _LIGHT_REACH and not (self._is_connected and layout.watched)

    def of(self, layout: Layout, origins: Array) -> Band:
        """The ends of the mesh for a layout, in frames that have these origins."""
        return Band(-self._distance(-1, layout, origins), self._distance(1, layout, origins))

    def _distance(self, side: int, layout: Layout, origins: Array) -> float:
        is_closed = any(side * level == math.inf for band in layout.watched for level in band)
        inside = layout.levels or self._sheet.spot[:1] - origins[0, 0]
        outermost = max(side * level for level in inside)
        if is_closed and self._is_connected and layout.levels:
            return outermost

        spots = side * self._sheet.spot
        last = (side * self._barriers).max()
        if self._sheet.side:
            last = max(last, (side * self._sheet.strike).max())
        if self.takes_waves(layout):
            out = back = max(self._reach.values())
            ripples = 0.0
        else:
            out = self._reach[side]
            back = self._retreat(side, max(last - spots.min(), 0))
            # Strong correlation carries the wrong boundary value at the cut inwards, as ripples.
            rho = max(abs(leg.law.correlation) for leg in self._sheet.legs)
            ripples = rho**4 / (_RIPPLE_MARGIN - rho**2)

        if is_closed:
            end = outermost + min(out, back)
        else:
            flattened = -math.log(self._risk) if self._sheet.side else 0  # the payoff is constant past this
            end = max(min(spots.max() + out, last + back + flattened), spots.max() + self._margin)
            end -= (side * origins).min()
        beyond = min(max(end - outermost, self._margin) * (1 + ripples), _FARTHEST)
        return outermost + beyond

    def _retreat(self, side: int, behind: float) -> float:
        """How far past a level the set can go and still come back, from at most `behind` short of it."""
        laws = [leg.law for leg in self._sheet.legs if leg.law.sigma]
        return max(law.retreat(side, self._sheet.horizon, self._risk, behind) for law in laws)
