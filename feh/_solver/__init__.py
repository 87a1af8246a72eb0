"""Deterministic hitting probabilities and knock-out values. See docs/solver.md."""

from feh._solver.claims import hitting, obstacle, surviving
from feh._solver.sensitivities import Sensitivities, extreme, sensitivities

__all__ = ["Sensitivities", "extreme", "hitting", "obstacle", "sensitivities", "surviving"]
