"""The meshes for a solution of a given degree, and the work that it will take.

Work is counted in multiplications, as the number of products of two matrices times the cube of their size.
It stands in for time, so that a result does not depend on how busy the machine is.
"""

import math
from typing import NamedTuple

from feh._solver.elements.chords import straightened
from feh._solver.elements.cuts import Cuts
from feh._solver.elements.mesh import Mesh, Mesher, meshers
from feh._solver.elements.schedule import Layout, Schedule, blur
from feh._solver.elements.sheet import Sheet

WORK = 5e10  # for all the solutions of a short sheet: about three seconds
_UNKNOWNS_AFFORDED = 220  # on every stage of a long sheet, whose work so grows linearly

# What each step costs in products, as measured with OpenBLAS on 200 unknowns.
_SOLVE_PRODUCTS = 4  # one layer in depth, or one pole of a clock
_WAVE_PRODUCTS = 25  # the standing waves of a mesh
_SYMBOL_PRODUCTS = 3  # one generator from those waves
_STAGE_PRODUCTS = 25  # a complex solve, the squarings and a projection

_FRONT_UNKNOWNS = 60  # along one front of the first mesh,
_FRONT_GROWTH = 1.7  # and the factor by which they grow from one mesh to the next

# At first an arc of a barrier may stray from its chord by this share of the sheet's blur, times √tol. The
# error is about the square of that.
_CHORD_SLACK = 0.3
_FINEST_START = 1e-7  # a smaller tolerance is left to the halvings, which the budget can stop


class Plan(NamedTuple):
    """A solution that is yet to be computed, with the work that it takes and the work that is allowed."""

    degree: int
    schedule: Schedule
    meshes: dict[Layout, Mesh]
    work: float
    budget: float


class Planner:
    """Plans for a sheet that aims at `tol`, and whose cuts may cost `risk`."""

    def __init__(self, sheet: Sheet, tol: float, risk: float) -> None:
        self._sheet = sheet
        self._risk = risk
        self._slack = _CHORD_SLACK * math.sqrt(max(tol, _FINEST_START))
        self._cuts = Cuts(sheet, risk)
        self._moves = any(watch.rise for watch in sheet.watches)
        self._stagings: dict[int, tuple[Schedule, dict[Layout, Mesher]]] = {}

    def plan(self, degree: int, level: int) -> Plan:
        """The plan after `level` coarser ones. Each level halves the chords of a barrier that moves."""
        schedule, by_layout = self._staging(level if self._moves else 0)
        front_elements = _FRONT_UNKNOWNS * _FRONT_GROWTH**level / degree
        meshes = {layout: mesher.build(degree, front_elements) for layout, mesher in by_layout.items()}
        products = {layout: _products(by_layout[layout], mesh) for layout, mesh in meshes.items()}
        work = sum(products[layout] * mesh.size**3 for layout, mesh in meshes.items())
        # The stages that halving adds do not earn a larger budget.
        share = len(self._staging(0)[0].stages) / len(schedule.stages)
        budget = max(WORK, share * sum(products.values()) * _UNKNOWNS_AFFORDED**3)
        return Plan(degree, schedule, meshes, work, budget)

    def _staging(self, halvings: int) -> tuple[Schedule, dict[Layout, Mesher]]:
        if halvings not in self._stagings:
            sheet = self._sheet
            watches = sheet.watches
            if self._moves:
                length = blur(sheet.legs)
                watches = straightened(watches, self._slack * length, self._risk * length, halvings)
            schedule = Schedule(sheet.legs, watches)
            self._stagings[halvings] = schedule, meshers(sheet, schedule, self._cuts)
        return self._stagings[halvings]


def _products(mesher: Mesher, mesh: Mesh) -> float:
    """How many products a solution takes on this mesh."""
    stages = _STAGE_PRODUCTS * len(mesher.stages)
    laws = [law for law in mesher.laws.values() if not law.is_brownian]
    if mesh.takes_waves:
        return stages + _WAVE_PRODUCTS + _SYMBOL_PRODUCTS * len(laws)
    return stages + _SOLVE_PRODUCTS * math.fsum(mesh.resolution.solves(law.correlation) for law in laws)
