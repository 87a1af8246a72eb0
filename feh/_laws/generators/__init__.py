"""Infinitesimal generators: each law as the solver sees it."""

from feh._laws.generators.base import Generator, appreciable
from feh._laws.generators.clock import ClockGenerator
from feh._laws.generators.depth import DepthGenerator
from feh._laws.generators.levy import LevyGenerator
from feh._laws.generators.variance import VarianceGenerator

__all__ = [
    "ClockGenerator",
    "DepthGenerator",
    "Generator",
    "LevyGenerator",
    "VarianceGenerator",
    "appreciable",
]
