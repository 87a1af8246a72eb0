"""The meshes for a solution of a given degree, and the work that it will take.

Work is counted in multiplications, as the number of products of two matrices times the cube of their size.
It stands in for time, so that a result does not depend on how busy the machine is.
"""

import math
from typing import NamedTuple

from feh._solver.elements.chords import Straightness, straightened
from feh._solver.elements.cuts import Cuts
from feh._solver.elements.mesh import Mesh, Mesher, meshers
from feh._solver.elements.passages import blur
from feh._solver.elements.schedule import Layout, Schedule
from feh._solver.elements.sheet import Sheet

WORK = 5e10  # for all the solutions of a short sheet: about three seconds
_UNKNOWNS_AFFORDED = 240  # on every stage of a long sheet, whose work so grows linearly

# What each step costs in products, as measured with OpenBLAS on 200 unknowns.
_SOLVE_PRODUCTS = 4  # one layer in depth, or one pole of a clock
_WAVE_PRODUCTS = 25  # the standing waves of a mesh
_SYMBOL_PRODUCTS = 3  # one generator from those waves
_STAGE_PRODUCTS = 25  # a complex solve, the squarings and a projection
_OVERHEAD = 90**3  # of each product, however small its matrices

_FRONT_UNKNOWNS = 60  # along one front of the first mesh,
_FRONT_GROWTH = 1.7  # and the factor by which they grow from one mesh to the next

# At first an arc of a barrier may stray from its chord by this share of the sheet's blur, times √tol. The
# error is about the square of that.
_CHORD_SLACK = 1.5
_MOMENT = 1 / 50  # of the horizon. However brief an arc is, its wiggles may use this share of the tolerance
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
        self._tol = tol
        self._cuts = Cuts(sheet, risk)
        self._moves = any(watch.rise for watch in sheet.watches)
        self._stagings: dict[int, tuple[Schedule, dict[Layout, Mesher]]] = {}

    def plan(self, degree: int, level: int) -> Plan:
        """The plan after `level` coarser ones. Each level halves the chords of a barrier that moves."""
        schedule, by_layout = self._staging(level if self._moves else 0)
        front_elements = _FRONT_UNKNOWNS * _FRONT_GROWTH**level / degree
        meshes = {layout: mesher.build(degree, front_elements) for layout, mesher in by_layout.items()}
        work = 0.0
        afforded = 0.0
        # The stages that chords add do not earn a larger budget.
        share = min((len(self._sheet.watches) + len(self._sheet.legs)) / len(schedule.stages), 1)
        for layout, mesh in meshes.items():
            generators = _generator_products(by_layout[layout], mesh)
            stages = _STAGE_PRODUCTS * len(by_layout[layout].stages)
            alive = mesh.size_outside(layout.watched)
            moving = alive if all(law.excursions for law in schedule.laws) else mesh.size
            work += generators * (moving**3 + _OVERHEAD) + stages * (alive**3 + _OVERHEAD)
            afforded += (generators + share * stages) * _UNKNOWNS_AFFORDED**3
        return Plan(degree, schedule, meshes, work, max(WORK, afforded))

    def _staging(self, halvings: int) -> tuple[Schedule, dict[Layout, Mesher]]:
        if halvings not in self._stagings:
            sheet = self._sheet
            watches = sheet.watches
            if self._moves:
                watches = straightened(watches, self._straightness(halvings))
            schedule = Schedule(sheet.legs, watches)
            self._stagings[halvings] = schedule, meshers(sheet, schedule, self._cuts)
        return self._stagings[halvings]

    def _straightness(self, halvings: int) -> Straightness:
        length = blur(self._sheet.legs)
        tol = max(self._tol, _FINEST_START)
        return Straightness(
            slack=_CHORD_SLACK * math.sqrt(tol) * length,
            halvings=halvings,
            negligible=self._risk * length,
            roughness=tol / 4**halvings * length**2 / self._sheet.horizon,
            moment=_MOMENT * self._sheet.horizon,
        )


def _generator_products(mesher: Mesher, mesh: Mesh) -> float:
    """How many products the generators take on this mesh."""
    laws = [law for law in mesher.laws.values() if not law.is_brownian]
    if mesh.takes_waves:
        return _WAVE_PRODUCTS + _SYMBOL_PRODUCTS * len(laws)
    return _SOLVE_PRODUCTS * math.fsum(mesh.resolution.solves(law.correlation) for law in laws)
