"""Random closed sets: the capacity functional and other statistics."""

from rcs._random.admissibility import Violation, check_capacities
from rcs._random.examples import BooleanModel, RandomSingleton
from rcs._random.grids import CoverageMap
from rcs._random.processes import RandomProcess
from rcs._random.sample import Sample
from rcs._random.sets import RandomSet

__all__ = [
    "BooleanModel",
    "CoverageMap",
    "RandomProcess",
    "RandomSet",
    "RandomSingleton",
    "Sample",
    "Violation",
    "check_capacities",
]
