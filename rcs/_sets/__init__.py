"""Closed sets, graphs, paths and their compositions, with hit and miss tests."""

# The methods of ClosedSet reach these modules through the package.
from rcs._sets import dilation, hitting, intersections, measuring, price_maps  # noqa: F401
from rcs._sets.base import ClosedSet
from rcs._sets.compositions import complete_compose, compose
from rcs._sets.dates import years
from rcs._sets.families import Family, fell_neighbourhood
from rcs._sets.graphs import Graph, Points
from rcs._sets.open import Interior
from rcs._sets.paths import Cadlag
from rcs._sets.rectangles import Rectangle
from rcs._sets.representations import Representation
from rcs._sets.shapes import from_shapely
from rcs._sets.unions import EMPTY, union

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
    "years",
]
