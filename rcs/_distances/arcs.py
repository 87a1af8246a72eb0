"""The greatest difference between the distances to two figures, on the arcs of the Attouch-Wets balls."""

import numpy as np

from rcs._distances.bracket import Bracket
from rcs._distances.norms import EUCLIDEAN
from rcs._distances.rounding import TINY
from rcs._distances.stretches import CurveSearch, Stretches, at_both_ends, ceiling
from rcs._geometry.figure import Figure
from rcs._geometry.predicates import Index
from rcs._geometry.tree import Tree
from rcs._support.checks import Array


class ArcSearch(CurveSearch):
    """The search for the greatest d(·, far) - d(·, near) on the balls' arcs, from the time `earliest` on.

    `near` is an array of segments. A curve is a ball's circle, and its parameter is the angle from the
    time axis.
    """

    def __init__(self, near: Array, far: Figure, bracket: Bracket, earliest: float) -> None:
        self.near = Tree(near)
        self.far = far
        self.bracket = bracket
        balls = np.arange(len(bracket.radii) if near.size else 0)
        widest = np.arccos(np.maximum(earliest / bracket.radii[balls], -1))
        self.open = Stretches(np.full(len(balls), np.inf), balls, balls, -widest, widest)

    def split(self, curves: Index, balls: Index, cuts: Array) -> Stretches:
        points = self.bracket.radii[balls] * np.array([np.sin(cuts), np.cos(cuts)])
        distances, nearest = self.far.nearest(points)
        clearances, _ = self.near.nearest(points)
        self.bracket.attain(distances - clearances, points, np.tile(balls, len(cuts)))

        balls = np.tile(balls, len(cuts) - 1)
        chords = at_both_ends(points)
        floors = at_both_ends(clearances)
        starts, ends = at_both_ends(cuts)
        bounds = ceiling(self.far, EUCLIDEAN, chords, at_both_ends(distances), at_both_ends(nearest), floors)
        # Each of the two distances changes by at most the arc's height over its chord.
        heights = 2 * self.bracket.radii[balls] * np.sin((ends - starts) / 4) ** 2
        return Stretches(bounds + _sag(chords, floors) + 2 * heights, balls, balls, starts, ends)


def _sag(chords: Array, distances: Array) -> Array:
    """How far below its linear interpolant the distance to a set can fall, given `distances` at both ends.

    As d(p)² - |p|² is concave, d² falls at most `dip` below the square of the interpolant.
    """
    lengths = EUCLIDEAN.lengths(chords[2:] - chords[:2])
    dip = np.maximum(lengths**2 - (distances[1] - distances[0]) ** 2, 0) / 4
    least = distances.min(axis=0)
    return dip / np.maximum(least + np.sqrt(np.maximum(least**2 - dip, 0)), np.sqrt(dip) + TINY)
