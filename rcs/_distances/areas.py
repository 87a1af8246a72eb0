"""The greatest distance to one figure from within the areas of another.

It is attained on an edge, on a ball's arc, or at a vertex of the other figure's Voronoi diagram. The diagram
is built only where it matters. A cell is done when its corners are all close enough to the segment that is
nearest its centre, since the distance to one segment is convex. Otherwise the cell is cut in two.
"""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rcs._distances.bracket import Bracket
from rcs._distances.cells import Cells, Lines
from rcs._distances.cuts import edge_cuts, either, voronoi_cuts
from rcs._distances.norms import EUCLIDEAN
from rcs._distances.rounding import TINY, dot, unit_vectors
from rcs._distances.slabs import Slabs
from rcs._geometry.clipping import clip
from rcs._geometry.figure import Figure
from rcs._geometry.predicates import Index, Mask, gaps
from rcs._support.checks import Array

# The search gives up, and keeps the bounds that it has, at either limit. Ordinary sets need under 100 rounds.
_MOST_ROUNDS = 400
_MOST_CELLS = 10**6  # in one round, which bounds the memory


class Survey(NamedTuple):
    """For each cell: the segment nearest its centre, the corner farthest from that, and their distance."""

    sites: Array
    corners: Array
    bounds: Array

    def select(self, is_chosen: Mask) -> "Survey":
        return Survey._make(field.compress(is_chosen, axis=-1) for field in self)


class AreaSearch:
    """The search for the greatest d(·, far) in near's areas."""

    def __init__(self, near: Figure, far: Figure, bracket: Bracket) -> None:
        self.near = near
        self.far = far
        self.bracket = bracket
        self.blur = bracket.rounding / 4  # a cell thinner than this is left to its neighbours

    def run(self) -> None:
        """Narrow the bracket. Near's edges must have been searched."""
        if not self.near.edges.size or self._settle_as_copy():
            return
        cells = self._first_cell()
        for round_number in range(_MOST_ROUNDS + 1):
            if not len(cells):
                return
            cells, survey = self._unsettled(cells)
            if round_number == _MOST_ROUNDS or len(cells) > _MOST_CELLS:
                self.bracket.accept(survey.bounds + cells.drifts, cells.balls)
                return
            if len(cells):
                cells = self._cut(cells, survey, halve=round_number % 2 == 0)

    def _settle_as_copy(self) -> bool:
        """Settle the areas at once if far's are the same rings, with no vertex moved too far.

        Moving each vertex straight to its partner sweeps over every point that is in one figure and not the
        other. So such a point is no farther from far's edges than the longest move.
        """
        mine = self.near.edges
        theirs = self.far.edges
        if mine.shape != theirs.shape:
            return False
        in_order = mine[:, np.lexsort(mine)], theirs[:, np.lexsort(theirs)]  # a ring may start at any vertex
        moves = [_longest_move(mine, theirs), _longest_move(*in_order)]
        return bool(self.bracket.settle(np.array([min(moves)]), np.zeros(1, np.intp))[0])

    @cached_property
    def _box(self) -> Array:
        """The box around as much of near's areas as the largest ball reaches."""
        vertices = self.near.edges[:2]
        radius = self.bracket.radii[-1]
        return np.concatenate([vertices.min(axis=1), vertices.max(axis=1)]).clip(-radius, radius)

    @cached_property
    def _slabs(self) -> Slabs:
        return Slabs.of(self._box, np.hstack([self.near.edges, self.far.segments]))

    def _first_cell(self) -> Cells:
        """The whole box, with the pieces of both figures' edges that lie in it."""
        edges = clip(np.hstack([self.near.edges, self.far.edges]), self._box[:, None]).segments
        return Cells.of_box(self._box, edges[:, (edges[:2] != edges[2:]).any(axis=0)])

    def _unsettled(self, cells: Cells) -> tuple[Cells, Survey]:
        """Raise the lower bounds from the cells' centres, and keep the cells that could still matter."""
        cells = self._with_balls(cells)
        distances, nearest = self.far.tree.nearest(cells.centres)
        sites = self.far.segments.take(nearest, axis=1)
        reaches = gaps(cells.corners, sites.take(cells.owners, axis=1))
        farthest = cells.highest(reaches)
        survey = Survey(sites, cells.corners.take(farthest, axis=1), reaches[farthest])

        # A cell that no edge crosses lies where its centre does: in near's areas and not far's, or elsewhere.
        is_whole = cells.edge_counts == 0
        is_open = self.bracket.overshoot(survey.bounds, cells.balls) > 0
        is_promising = self.bracket.would_raise(distances, self.bracket.ball_of(cells.centres))
        counts = self._in_near_only(cells.centres, is_open & (is_whole | is_promising))
        self.bracket.attain(distances[counts], cells.centres[:, counts])
        is_elsewhere = is_open & is_whole & ~counts

        is_settled = ~is_elsewhere & (self.bracket.overshoot(survey.bounds, cells.balls) <= 0)
        self.bracket.accept((survey.bounds + cells.drifts)[is_settled], cells.balls[is_settled])
        is_kept = ~is_elsewhere & ~is_settled
        return cells.select(is_kept), survey.select(is_kept)

    def _with_balls(self, cells: Cells) -> Cells:
        """The cells, with any balls that they plainly miss ruled out."""
        if self.bracket.is_whole_plane:
            return cells
        outward = dot(cells.corners, unit_vectors(cells.centres).take(cells.owners, axis=1))
        first_met = self.bracket.ball(np.minimum.reduceat(outward, cells.firsts))
        return replace(cells, balls=np.maximum(cells.balls, first_met))

    def _in_near_only(self, points: Array, is_asked: Mask) -> Mask:
        """Which of the points asked about are in an area of near and in none of far."""
        found = is_asked.copy()
        found[found] = self.near.encloses(points[:, found])
        found[found] = ~self.far.encloses(points[:, found])
        return found

    def _cut(self, cells: Cells, survey: Survey, halve: bool) -> Cells:
        """Cut each cell in two: by an edge while any crosses it, and then to part off its worst corner."""
        lines = Lines(np.empty((2, len(cells))), np.empty((2, len(cells))))
        balls_ahead = cells.balls.copy()
        is_whole = cells.edge_counts == 0
        if not is_whole.all():
            crossed = np.flatnonzero(~is_whole)
            lines.anchors[:, crossed], lines.normals[:, crossed] = edge_cuts(cells, crossed, halve)
        if is_whole.any():
            centres = cells.centres[:, is_whole]
            found, is_tangent = self._corner_cuts(centres, cells.balls[is_whole], survey.select(is_whole))
            lines.anchors[:, is_whole], lines.normals[:, is_whole] = found
            balls_ahead[is_whole] += is_tangent
        spans_level, across = self._slabs.cuts(cells)
        balls_ahead[spans_level] = cells.balls[spans_level]
        return cells.cut(either(spans_level, across, lines), balls_ahead, self.blur)

    def _corner_cuts(self, centres: Array, balls: Index, survey: Survey) -> tuple[Lines, Mask]:
        """Lines that part the worst corners from their cells, and which of them are tangents to the balls.

        Either another segment is close enough to the corner, or the corner is outside the cell's ball.
        """
        _, nearest = self.far.tree.nearest(self._slabs.inside(survey.corners, centres))
        rivals = self.far.segments.take(nearest, axis=1)
        distances = gaps(survey.corners, rivals)
        lengths = EUCLIDEAN.lengths(survey.corners)
        radii = self.bracket.radii[balls]
        in_ball = survey.corners * (np.minimum(lengths, radii) / (lengths + TINY))
        is_promising = self.bracket.would_raise(distances, balls)
        if is_promising.any():
            points = in_ball[:, is_promising]
            values = self.far.nearest(points)[0] - self.near.nearest(points)[0]
            self.bracket.attain(values, points, balls[is_promising])

        bisectors = voronoi_cuts(centres, survey.sites, survey.corners, rivals, self.blur)
        is_tangent = (lengths > radii) & (self.bracket.overshoot(distances, balls) > 0)
        return either(is_tangent, Lines(in_ball, unit_vectors(survey.corners)), bisectors), is_tangent


def _longest_move(mine: Array, theirs: Array) -> float:
    """The farthest that a vertex goes if each edge moves to its partner, or inf if that tears a ring open."""
    starts = np.vstack([mine[:2], theirs[:2]])
    ends = np.vstack([mine[2:], theirs[2:]])
    if not np.array_equal(starts[:, np.lexsort(starts)], ends[:, np.lexsort(ends)]):
        return np.inf
    return EUCLIDEAN.lengths(mine[:2] - theirs[:2]).max()
