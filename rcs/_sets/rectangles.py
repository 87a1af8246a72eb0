"""Rectangles."""

from rcs._sets.closed import Rectangle, bounded_window, window_around
from rcs._sets.shapes import Boxes
from rcs._support.checks import Array

__all__ = ["Boxes", "Rectangle", "bounded_window", "boxes_of", "window_around"]


def boxes_of(rectangle: Rectangle) -> Array:
    """One column (low price, low time, high price, high time) for each rectangle of a batch."""
    return rectangle._boxes
