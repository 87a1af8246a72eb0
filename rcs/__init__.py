"""Closed sets in the price-time plane, their distances, and random closed sets."""

from rcs._estimate import AccuracyWarning, Estimate

__all__ = ["AccuracyWarning", "Estimate"]
