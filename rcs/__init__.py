"""Closed sets in the price-time plane, their distances, and random closed sets."""

from rcs._distances.measures import attouch_wets, attouch_wets_terms, excess, hausdorff, witness
from rcs._estimate import AccuracyWarning, Estimate
from rcs._families import Family, fell_neighbourhood
from rcs._graphs import Graph, Points
from rcs._open import Interior
from rcs._paths import Cadlag, Representation, complete_compose, compose
from rcs._random.admissibility import Violation, check_capacities
from rcs._random.examples import BooleanModel, RandomSingleton
from rcs._random.grids import CoverageMap
from rcs._random.sample import Sample
from rcs._random.sets import RandomSet
from rcs._sets import EMPTY, ClosedSet, Rectangle
from rcs._shapes import from_shapely

__all__ = [
    "EMPTY",
    "AccuracyWarning",
    "BooleanModel",
    "Cadlag",
    "ClosedSet",
    "CoverageMap",
    "Estimate",
    "Family",
    "Graph",
    "Interior",
    "Points",
    "RandomSet",
    "RandomSingleton",
    "Rectangle",
    "Representation",
    "Sample",
    "Violation",
    "attouch_wets",
    "attouch_wets_terms",
    "check_capacities",
    "complete_compose",
    "compose",
    "excess",
    "fell_neighbourhood",
    "from_shapely",
    "hausdorff",
    "witness",
]
