"""Computed quantities with their errors."""

from rcs._support.estimate.accuracy import TAIL, AccuracyWarning, muted, proportion, warn_if_short
from rcs._support.estimate.quantity import Estimate, errors_of, stack
from rcs._support.estimate.values import NumberOrArray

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
