"""Computed quantities with their errors."""

from rcs._support.estimate.accuracy import TAIL, AccuracyWarning, muted, proportion, warn_if_short
from rcs._support.estimate.quantity import Estimate, NumberOrArray, stack

__all__ = [
    "TAIL",
    "AccuracyWarning",
    "Estimate",
    "NumberOrArray",
    "muted",
    "proportion",
    "stack",
    "warn_if_short",
]
