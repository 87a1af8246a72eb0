"""Paths, joint samples of high, low and close, and means over them. See docs/simulation.md."""

from feh._simulation.bars import MAX_BARS, Bars, sample_bars
from feh._simulation.candles import MAX_RESOLUTION, default_steps
from feh._simulation.estimates import LEAST_RESOLUTION, Simulation
from feh._simulation.path import Path
from feh._simulation.paths import sample_path

__all__ = [
    "LEAST_RESOLUTION",
    "MAX_BARS",
    "MAX_RESOLUTION",
    "Bars",
    "Path",
    "Simulation",
    "default_steps",
    "sample_bars",
    "sample_path",
]
