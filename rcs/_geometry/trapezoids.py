"""Cutting the difference of two areas into trapezoids."""

import numpy as np

from rcs._geometry.predicates import EPSILON, Index, along, share_between
from rcs._support.checks import Array

MAX_STRIPS = 10**8  # pairs of an edge and a slab of time that it spans
_BATCH = 2**18  # such pairs held at once


def trapezoids(inside: Array, outside: Array) -> Array:
    """What the edges `inside` enclose and the edges `outside` do not, up to rounding.

    The result holds the left sides and the right sides of trapezoids, as two arrays of rising segments.
    """
    if not inside.size:
        return np.empty((2, 4, 0))
    edges = np.hstack([inside, outside])
    falling, mine = edges[1] > edges[3], np.arange(edges.shape[1]) < inside.shape[1]
    turns = np.where(falling, 1, -1) * np.array([mine, ~mine])  # to the winding numbers, from left to right
    edges = np.where(falling, edges[[2, 3, 0, 1]], edges)
    times = np.unique(edges[1::2].clip(inside[1].min(), inside[1].max()))
    spanning = np.sort(edges[1]).searchsorted(times, "right") - np.sort(edges[3]).searchsorted(times, "right")
    if (total := spanning.sum()) > MAX_STRIPS:
        raise ValueError(
            f"the polygons' edges, cut at the time of every vertex, must make at most {MAX_STRIPS:,} "
            f"pieces, got {total:,}: simplify the polygons"
        )
    blur = 8 * EPSILON * np.abs(edges).max()
    cuts = np.flatnonzero(np.diff(spanning.cumsum() // _BATCH))
    work = [times[first : last + 1] for first, last in zip([0, *cuts], [*cuts, len(times)], strict=True)]
    found = [np.empty((2, 4, 0))]
    while work:
        times = work.pop()
        indices, slabs, prices = _sweep(edges, times)
        widths = np.diff(prices, axis=1)
        if (crossings := _crossings(times, slabs, widths, blur)).size:
            times = np.union1d(times, crossings)
            middle = len(times) // 2
            work += [times[: middle + 1], times[middle:]] if len(slabs) > _BATCH // 2 else [times]
            continue
        winding = turns[:, indices].cumsum(axis=1)[:, :-1]
        kept = np.flatnonzero((winding[0] > 0) & (winding[1] <= 0) & (widths.max(axis=0) > blur))
        found.append(_stack(edges, times, indices[kept], indices[kept + 1], slabs[kept]))
    return np.concatenate(found, axis=2)


def _sweep(edges: Array, times: Array) -> tuple[Index, Index, Array]:
    """In each slab between `times`, from left to right: the edge, the slab, and the prices at both ends."""
    first = times.searchsorted(edges[1])
    counts = np.maximum(times.searchsorted(edges[3], "right") - 1 - first, 0)
    indices = np.arange(len(counts)).repeat(counts)
    slabs = np.arange(len(indices)) - (counts.cumsum() - counts - first)[indices]
    prices = _prices(edges.take(indices, axis=1), np.array([times[slabs], times[slabs + 1]]))
    order = np.lexsort((prices.sum(axis=0), slabs))
    return indices[order], slabs[order], prices[:, order]


def _crossings(times: Array, slabs: Index, widths: Array, blur: float) -> Array:
    """Further times at which to cut, because neighbouring edges change places within a slab."""
    swapped = np.flatnonzero((slabs[1:] == slabs[:-1]) & (widths.min(axis=0) < -blur))
    ends = np.array([times[slabs[swapped]], times[slabs[swapped] + 1]])
    crossings = along(ends, share_between(widths[0, swapped], widths[1, swapped], np.zeros(1)))[0]
    low, high = np.nextafter(ends[0], np.inf), np.nextafter(ends[1], -np.inf)
    return crossings.clip(low, high)[ends[1] - ends[0] > blur / 2]  # a thinner slab is its own middle line


def _stack(edges: Array, times: Array, left: Index, right: Index, slabs: Index) -> Array:
    """The trapezoids between pairs of edges, with those in consecutive slabs made one."""
    keys = np.array([slabs, right, left])
    keys = keys[:, np.lexsort(keys)]
    apart = (np.diff(keys, axis=1, prepend=-2, append=-2) != [[1], [0], [0]]).any(axis=0)
    (first, right, left), last = keys[:, apart[:-1]], keys[0, apart[1:]]
    ends = np.array([times[first], times[last + 1]])
    sides = [_prices(edges.take(side, axis=1), ends) for side in (left, right)]
    return np.array([[prices[0], ends[0], prices[1], ends[1]] for prices in sides])


def _prices(edges: Array, times: Array) -> Array:
    return along(edges[0::2, None], share_between(edges[1], edges[3], times))[0]
