"""Simulation: whole paths, the bars of many paths, and the means of claims. See docs/simulation.md.

`path` and `drawing` make one path, and `bars` makes many bars. For a mean, `trapezoids` and `bands` take
the region apart, `periods` cuts time at the dates that matter, `walk` finds which paths hit which bands,
`payoffs` adds up what they pay, and `estimates` gives the result its error.
"""

from feh._simulation.bars import MAX_BARS, Bars, sample_bars
from feh._simulation.drawing import checked_noise, fine_and_coarse, sample_path
from feh._simulation.estimates import LEAST_RESOLUTION, Simulation
from feh._simulation.path import Path
from feh._simulation.periods import MAX_RESOLUTION, default_steps

__all__ = [
    "LEAST_RESOLUTION",
    "MAX_BARS",
    "MAX_RESOLUTION",
    "Bars",
    "Path",
    "Simulation",
    "checked_noise",
    "default_steps",
    "fine_and_coarse",
    "sample_bars",
    "sample_path",
]
