"""Computed quantities with their errors."""

from rcs._support.estimate.accuracy import TAIL, AccuracyWarning, muted, proportion, warn_if_short
from rcs._support.estimate.quantity import Estimate, NumberOrArray, errors_of, stack

__all__ = [
    "TAIL",
    "AccuracyWarning",
    "Estimate",
    "NumberOrArray",
    "errors_of",
    "muted",
    "proportion",
    "stack",
    "warn_if_short",
]
