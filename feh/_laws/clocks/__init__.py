"""Clocks: the subordinators X on which a Brownian motion is run. See docs/subordinators.md."""

from feh._laws.clocks.base import Clock
from feh._laws.clocks.families import Gamma, InverseGaussian, Stable, TemperedStable
from feh._laws.clocks.parts import CompoundPoisson, Drift

__all__ = ["Clock", "CompoundPoisson", "Drift", "Gamma", "InverseGaussian", "Stable", "TemperedStable"]
