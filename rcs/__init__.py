"""Closed sets in the price-time plane, their distances, and random closed sets."""

from rcs._distances.measures import attouch_wets, attouch_wets_terms, excess, hausdorff, witness
from rcs._estimate import AccuracyWarning, Estimate
from rcs._graphs import Graph, Points
from rcs._paths import Cadlag, Representation, complete_compose, compose
from rcs._random.sets import RandomSet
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
    "attouch_wets",
    "attouch_wets_terms",
    "complete_compose",
    "compose",
    "excess",
    "from_shapely",
    "hausdorff",
    "witness",
]
