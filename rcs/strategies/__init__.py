"""Hypothesis strategies for closed sets, paths and parametric representations.

This module is opt-in, because it loads Hypothesis: `import rcs.strategies`. Coordinates come from a coarse
lattice about as often as from the floats, so ties are common: flat time, repeated points, touching sets.
Examples shrink to few vertices on that lattice, near the origin.
"""

try:
    import hypothesis  # noqa: F401
except ImportError as error:
    raise ImportError("rcs.strategies needs Hypothesis: pip install hypothesis") from error

from rcs.strategies._paths import cadlag_paths, composable_pairs, representations
from rcs.strategies._sequences import ConvergentSequence, convergent_sequences
from rcs.strategies._sets import closed_sets, graphs, point_sets, polygons, rectangles

__all__ = [
    "ConvergentSequence",
    "cadlag_paths",
    "closed_sets",
    "composable_pairs",
    "convergent_sequences",
    "graphs",
    "point_sets",
    "polygons",
    "rectangles",
    "representations",
]
