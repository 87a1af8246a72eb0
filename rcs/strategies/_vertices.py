"""The coordinates from which every strategy builds its examples."""

import numpy as np
from hypothesis import strategies as st

from rcs._sets.rectangles import Rectangle, bounded_window
from rcs._support import checks
from rcs._support.checks import Array

WINDOW = Rectangle(price=(-4, 4), time=(0, 4))
LATTICE = 8  # steps across a side of the window, so that the default one has whole prices
MAX_SIZE = 500  # Hypothesis has room for about this many vertices in one example

# Hypothesis's health checks refuse a strategy whose examples are all large. So it draws at most this many
# of the vertices that an example must have, and a seed for the rest.
_MOST_DRAWN = 16
_SEEDS = st.integers(0, 2**32 - 1).map(np.random.default_rng)


def vertices(window: Rectangle, min_size: int, max_size: int, least: int = 1) -> st.SearchStrategy[Array]:
    """Arrays with the two rows price and time. `least` is the smallest `min_size` that makes sense."""
    bounded_window(window)
    min_size = checks.count("min_size", min_size, least, MAX_SIZE)
    max_size = checks.count("max_size", max_size, min_size, MAX_SIZE)
    seeded = max(min_size - _MOST_DRAWN, 0)
    vertex = st.tuples(_coordinates(*window.price), _coordinates(*window.time))
    lists = st.lists(vertex, min_size=min_size - seeded, max_size=max_size - seeded)
    drawn = lists.map(lambda pairs: np.array(pairs, dtype=float).reshape(-1, 2).T)

    def fill(first: Array, rng: np.random.Generator) -> Array:
        rest = [_seeded_coordinates(*side, seeded, rng) for side in (window.price, window.time)]
        return np.hstack([first, rest])

    return st.builds(fill, drawn, _SEEDS) if seeded else drawn


def lattice(low: float, high: float, steps: int = LATTICE) -> st.SearchStrategy[float]:
    """Evenly spaced values, which shrink to whole numbers and towards 0."""
    values = np.linspace(low, high, steps + 1).tolist()
    return st.sampled_from(sorted(values, key=lambda value: (not value.is_integer(), abs(value), value < 0)))


def _coordinates(low: float, high: float) -> st.SearchStrategy[float]:
    return lattice(low, high) | st.floats(low + 0.0, high + 0.0)  # adding zero turns -0.0 into 0.0


def _seeded_coordinates(low: float, high: float, count: int, rng: np.random.Generator) -> Array:
    """Like `_coordinates`: half on the lattice, and half anywhere."""
    on_lattice = rng.choice(np.linspace(low, high, LATTICE + 1), count)
    return np.where(rng.random(count) < 0.5, on_lattice, rng.uniform(low, high, count))
