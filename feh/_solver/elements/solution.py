"""A sheet's values on one set of meshes, by going back through its stages."""

from functools import lru_cache
from itertools import groupby, pairwise

import numpy as np
from scipy.ndimage import maximum_filter1d

from feh._solver.elements.mesh import Mesh
from feh._solver.elements.operators import Operators
from feh._solver.elements.schedule import Layout, Schedule, Stage
from feh._solver.elements.sheet import Bands, Sheet
from rcs._support.checks import Array

_MESHES_KEPT = 4
_STEPS_KEPT = 16  # enough for the gaps between business days, with their holidays
# Two solutions are compared at these shares of an element, which crowd to its ends as the error's waves do.
_PROBES = (1 - np.cos(np.linspace(0.05, 0.95, 19) * np.pi)) / 2
_PROBES_NEARBY = 9  # about each spot. They span a whole wave of the error, even at the least degree


class Solution:
    """Every trade's value as a function of the spot. `values` holds each at its own spot.

    `misfit` is the error that is known to remain in the generators.
    """

    def __init__(self, sheet: Sheet, schedule: Schedule, meshes: dict[Layout, Mesh]) -> None:
        stepper = _Stepper(schedule, meshes)
        strikes, self._column = np.unique(sheet.strike, return_inverse=True)
        last = schedule.stages[-1]
        states = stepper.on(last.layout).payoffs(sheet, strikes, last)
        states = states + stepper.growth(last) @ states
        pairs = ((stage, later.layout) for later, stage in pairwise(reversed(schedule.stages)))
        for (stage, later), repeats in groupby(pairs):
            states = stepper.back(states, stage, later, len(list(repeats)))

        first = stepper.on(schedule.stages[0].layout)
        self.misfit = stepper.misfit
        self.is_short = any(mesh.is_short for mesh in meshes.values())
        self._space = first.space
        self._functions = first.coefficients(states)
        self._origin = schedule.origins[0, 0]
        self._spots = sheet.spot - self._origin
        self.values = self._space.evaluate(self._functions, self._spots, self._column)

    def change_from(self, coarse: "Solution") -> Array:
        """The largest difference around each spot. At the spot alone the two may cross by chance."""
        space = self._space
        elements = space.element(self._spots)
        _, trades, shared = np.unique(
            self._column * len(space.nodes) + elements, return_index=True, return_inverse=True
        )
        around = space.nodes[elements[trades], None] + space.widths[elements[trades], None] * _PROBES
        theirs = coarse._at(around + (self._origin - coarse._origin), trades)
        nearby = maximum_filter1d(np.abs(self._at(around, trades) - theirs), _PROBES_NEARBY)
        shares = (self._spots - space.nodes[elements]) / space.widths[elements]
        return np.maximum(
            nearby[shared, np.searchsorted(_PROBES[:-1], shares)], np.abs(self.values - coarse.values)
        )

    def _at(self, points: Array, trades: np.ndarray) -> Array:
        """The value of each of `trades` at its own row of `points`."""
        columns = np.repeat(self._column[trades], points.shape[1])
        return self._space.evaluate(self._functions, points.ravel(), columns).reshape(points.shape)


class _Stepper:
    """Takes states back through stages, and keeps the matrices that other stages may need again."""

    def __init__(self, schedule: Schedule, meshes: dict[Layout, Mesh]) -> None:
        self.misfit = 0.0
        self.on = lru_cache(_MESHES_KEPT)(
            lambda layout: Operators(meshes[layout], layout.watched, schedule.laws)
        )
        self._growth = lru_cache(_STEPS_KEPT)(self._new_growth)
        self._transfer = lru_cache(_STEPS_KEPT)(self._new_transfer)

    def back(self, states: Array, stage: Stage, later: Layout, repeats: int) -> Array:
        """The states before `repeats` such stages, given those after them on the mesh of `later`."""
        growth = self.growth(stage)
        if later == stage.layout and not stage.date and not stage.jump:
            step = np.eye(len(growth)) + growth
        else:
            transfer = self._transfer(stage.layout, later, stage.date, stage.jump)
            step = transfer + growth @ transfer
        for _ in range(repeats):
            states = step @ states
        return states

    def growth(self, stage: Stage) -> Array:
        """`Operators.growth`, which does not depend on what happens at the end of the stage."""
        return self._growth(stage._replace(date=(), jump=0.0))

    def _new_growth(self, stage: Stage) -> Array:
        operators = self.on(stage.layout)
        growth = operators.growth(stage)
        self.misfit = max(self.misfit, operators.misfit)
        return growth

    def _new_transfer(self, layout: Layout, later: Layout, date: Bands, jump: float) -> Array:
        return self.on(layout).transfer(self.on(later), date, jump)
