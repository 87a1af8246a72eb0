"""Closed sets, graphs, paths and their compositions, with hit and miss tests."""

from rcs._sets.closed import EMPTY, ClosedSet, Rectangle
from rcs._sets.families import Family, fell_neighbourhood
from rcs._sets.graphs import Graph, Points
from rcs._sets.open import Interior
from rcs._sets.paths import Cadlag, Representation, complete_compose, compose
from rcs._sets.shapes import from_shapely
from rcs._sets.unions import union

__all__ = [
    "EMPTY",
    "Cadlag",
    "ClosedSet",
    "Family",
    "Graph",
    "Interior",
    "Points",
    "Rectangle",
    "Representation",
    "complete_compose",
    "compose",
    "fell_neighbourhood",
    "from_shapely",
    "union",
]
