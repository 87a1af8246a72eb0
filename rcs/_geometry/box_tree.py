"""A tree of bounding boxes, which is searched for many queries at once."""

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from rcs._geometry.predicates import Index, Mask, overlap
from rcs._support.checks import Array

Pairs = Iterator[tuple[Index, Index]]  # batches of the indices of queries, and of what they found

FAN = 8  # children of a node
BATCH = 4096  # (query, node) pairs examined at once, which bounds memory and stays in cache


class BoxTree:
    """Finds which of many boxes meet given ones. Any of them may be unbounded."""

    def __init__(self, boxes: Array) -> None:
        self._boxes = boxes

    @cached_property
    def boxes(self) -> Array:
        """The boxes, in the order given."""
        return self._boxes

    def overlaps(self, boxes: Array, settled: Mask | None = None) -> Pairs:
        """Yield the pairs of one of `boxes` and one of the tree's that share a point.

        A caller that needs no more pairs for one of `boxes` may say so in `settled`, between batches.
        """
        count = boxes.shape[1]
        if count <= 2 or count * self.boxes.shape[1] <= BATCH * FAN:  # not worth building the tree
            queries, found = np.nonzero(overlap(boxes[:, :, None], self.boxes))
            if queries.size:
                yield queries, found
        elif self.boxes.size:

            def enter(queries: Index, children: Array) -> Mask:
                return overlap(boxes[:, queries, None], children)

            yield from self._descend(self._levels, count, enter, settled)

    def meets(self, boxes: Array) -> Mask:
        """Whether each of `boxes` shares a point with one of the tree's."""
        met = np.zeros(boxes.shape[1], bool)
        for queries, _ in self.overlaps(boxes, settled=met):
            met[queries] = True
        return met

    @cached_property
    def _order(self) -> Index:
        """The boxes in an order that keeps neighbours together, in units that make a typical box square."""
        centres = []
        for sides in self.boxes[0::2], self.boxes[1::2]:
            low, high = np.sort(sides, axis=None).searchsorted(sides)  # ranks are finite, and have no units
            centres.append((low + high) / (np.mean(high - low) + 1))
        return neighbours_together(np.array(centres))

    @cached_property
    def _levels(self) -> list[Array]:
        return levels_over(self.boxes.take(self._order, axis=1))

    def _descend(
        self, levels: list[Array], count: int, enter: Callable[[Index, Array], Mask], settled: Mask | None
    ) -> Pairs:
        """Take `count` queries from the root to the leaves, wherever `enter(queries, children)` allows."""
        stack = [(0, np.arange(count), np.zeros(count, np.intp))]
        while stack:
            depth, queries, nodes = stack.pop()
            if settled is not None:
                waiting = ~settled[queries]
                queries = queries[waiting]
                nodes = nodes[waiting]
            if len(queries) > BATCH:
                first, second = _halves(len(queries), alternate=settled is not None)
                stack += [(depth, queries[second], nodes[second]), (depth, queries[first], nodes[first])]
            elif depth == len(levels):
                yield queries, self._order[nodes]
            elif len(queries):
                rows, children = np.nonzero(enter(queries, levels[depth].take(nodes, axis=1)))
                stack.append((depth + 1, queries[rows], nodes[rows] * FAN + children))


def neighbours_together(points: Array) -> Index:
    """The order of the leaves of a k-d tree."""
    return KDTree(points.T, leafsize=FAN, compact_nodes=False).indices


def levels_over(leaves: Array) -> list[Array]:
    """The nodes of a tree from the root down, as arrays (rows, parents, FAN).

    The first four rows are a node's box. It takes any further rows from its first child.
    """
    levels = [siblings_together(leaves)]
    while (children := levels[-1]).shape[1] > 1:
        low = np.fmin.reduce(children[:2], axis=2)
        high = np.fmax.reduce(children[2:4], axis=2)
        levels.append(siblings_together(np.concatenate([low, high, children[4:, :, 0]])))
    return levels[::-1]


def siblings_together(nodes: Array) -> Array:
    """Group columns by their parent. The last group is filled up with NaN, which fails every comparison."""
    padding = np.full((len(nodes), -nodes.shape[1] % FAN), np.nan)
    return np.concatenate([nodes, padding], axis=1).reshape(len(nodes), -1, FAN)


def _halves(count: int, alternate: bool) -> tuple[slice, slice]:
    """Split a batch. Taking every other pair lets each query try a first few nodes before the rest."""
    if alternate:
        return slice(0, None, 2), slice(1, None, 2)
    return slice(count // 2), slice(count // 2, None)
