"""Samplers: each law as simulation sees it. See docs/simulation.md.

A *bar* is the high, the low and the close over one *period*, for many independent paths at once.
A *path* is one whole realisation on a grid, and the *noise* is the Brownian motion that drives it.
"""

from feh._laws.samplers.base import Bar, LogPath, Period, Sampler
from feh._laws.samplers.clock import ClockSampler
from feh._laws.samplers.fast import FastSampler
from feh._laws.samplers.heston import HestonSampler
from feh._laws.samplers.noise import Noise, without_ties

__all__ = [
    "Bar",
    "ClockSampler",
    "FastSampler",
    "HestonSampler",
    "LogPath",
    "Noise",
    "Period",
    "Sampler",
    "without_ties",
]
