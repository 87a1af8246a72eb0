"""Hits, inclusions and compositions of sets with many parts. Building the unions is timed too."""

import copy
from functools import partial

import numpy as np
import shapely

import rcs
from tests.benchmarks.harness import against_quantlib, compare

SMALL, LARGE = 1_000, 10_000
TARGET = 20  # in the unit of time at the small size, and in times at the small size at the large one


def squares(count, shift=0.0, side=0.4):
    """A batch of squares on a lattice, in no order. Shifted by a half, they miss the unshifted ones."""
    price, time = np.divmod(np.random.default_rng(0).permutation(count), int(np.sqrt(count)))
    return rcs.Rectangle((price + shift, price + shift + side), (time + shift, time + shift + side))


def stripes(count, shift):
    """Long, thin rectangles, which a tree that takes no heed of their shape searches one by one."""
    price = np.random.default_rng(0).permutation(count) + shift
    return rcs.Rectangle((price, price + 0.4), (np.random.default_rng(1).random(count), count))


def star(count):
    angle = np.linspace(0, 2 * np.pi, count, endpoint=False)
    radius = 1 + np.arange(count) % 2
    return shapely.Polygon(np.column_stack([radius * np.cos(angle), radius * np.sin(angle)]))


def unions_of_squares(count):
    return rcs.union(squares(count)).hits(rcs.union(squares(count, shift=0.5)))


def unions_of_stripes(count):
    return rcs.union(stripes(count, 0)).hits(rcs.union(stripes(count, 0.5)))


def union_and_batch(count):
    return rcs.union(squares(count)).hits(squares(count, shift=0.5))


def union_and_interior(count):
    return rcs.union(squares(count)).hits(rcs.Interior(rcs.union(squares(count, shift=0.5))))


def star_and_frame(count):
    """A star, and a frame whose hole is a slightly larger star. The boxes around their edges all overlap."""
    inner = star(count)
    hole = shapely.transform(inner, lambda points: 1.001 * points)
    frame = shapely.Polygon(shapely.box(-3, -3, 3, 3).exterior, [hole.exterior])
    return rcs.from_shapely(inner), rcs.from_shapely(frame)


def hits_afresh(pair):
    """Copies have no search trees. Unlike `from_shapely`, they skip Shapely's slow check of a star."""
    first, second = map(copy.copy, pair)
    return first.hits(second)


def squares_within_squares(count):
    return rcs.Sample([rcs.union(squares(count))]).containment(rcs.union(squares(count, side=0.8)))


def common_squares(count):
    return rcs.union(squares(count)) & rcs.union(squares(count, shift=0.2))


def paths(steps):
    """A Brownian path Z, and the inverse X of a running maximum, which moves by jumps."""
    x = np.linspace(0, 1, steps + 1)
    price, noise = np.random.default_rng(0).normal(0, steps**-0.5, (2, steps + 1)).cumsum(axis=1)
    return rcs.Cadlag(price, x), rcs.Cadlag(x, np.maximum.accumulate(x + noise))


def rows():
    tasks = {
        "hits, unions of {} squares": unions_of_squares,
        "hits, unions of {} stripes": unions_of_stripes,
        "hits, a union and a batch of {} squares": union_and_batch,
        "hits, a union and an interior of {} squares": union_and_interior,
        "containment, unions of {} squares": squares_within_squares,
        "intersection, unions of {} squares": common_squares,
    }
    for name, task in tasks.items():
        small, large = partial(task, SMALL), partial(task, LARGE)
        yield against_quantlib(name.format(f"{SMALL:,}"), small, target=TARGET, repeat=3)
        yield compare(name.format(f"{LARGE:,}"), large, "a tenth of them", small, target=TARGET, repeat=3)
    small, large = (partial(hits_afresh, star_and_frame(count)) for count in (SMALL, LARGE))
    yield compare(
        f"hits, stars of {LARGE:,} vertices", large, "a tenth of them", small, target=TARGET, repeat=3
    )
    z, clock = paths(100_000)
    for composition in rcs.compose, rcs.complete_compose:
        yield against_quantlib(
            f"{composition.__name__}, 100,000 steps", partial(composition, z, clock), target=1
        )
