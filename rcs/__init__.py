"""Closed sets in the price-time plane, their distances, and random closed sets."""

from rcs._estimate import AccuracyWarning, Estimate
from rcs._graphs import Graph, Points
from rcs._paths import Cadlag, Representation, complete_compose, compose
from rcs._random import RandomSet
from rcs._sets import EMPTY, ClosedSet, Rectangle
from rcs._shapes import from_shapely

__all__ = [
    "EMPTY",
    "AccuracyWarning",
    "Cadlag",
    "ClosedSet",
    "Estimate",
    "Graph",
    "Points",
    "RandomSet",
    "Rectangle",
    "Representation",
    "complete_compose",
    "compose",
    "from_shapely",
]
