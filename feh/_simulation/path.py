"""One realisation of a model."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import final

import numpy as np
from numpy.typing import ArrayLike

import rcs
from feh._laws.samplers import without_ties
from rcs._support import checks
from rcs._support.checks import Array
from rcs._support.records import register


@final
@dataclass(frozen=True, eq=False, repr=False)
class Path:
    """One path of a model, as `sample` returns it: a price Z that is run on a clock X.

    The path is known at its knots, and is linear between them.

    Attributes
    ----------
    x, y, z : array
        At each knot, the clock's reading x, the calendar time Y and the price Z.
    connected : bool
        True if `graph` is Z•X, which holds the excursions, and False if it is Z∘X, which jumps over them.
    w : array
        The Brownian motions at each knot, one in each row. `brownian` gives them as paths.

    Examples
    --------
    >>> import feh
    >>> model = feh.FastExcursionHeston(spot=1.16, r=0.05, q=0.02, sigma=0.07, rho=0.05, gamma=0.2)
    >>> path = model.sample(0.25, rng=0)
    >>> path.graph == rcs.complete_compose(path.price, path.clock).graph
    True
    """

    x: Array
    y: Array
    z: Array
    connected: bool = True
    w: Array = field(default_factory=lambda: np.empty((0, 0)))

    def __post_init__(self) -> None:
        for array in self.x, self.y, self.z, self.w:
            array.flags.writeable = False

    @cached_property
    def price(self) -> rcs.Cadlag:
        """Z: the price as a continuous function of the clock's reading x."""
        return rcs.Cadlag(self.z, self._readings)

    @cached_property
    def clock(self) -> rcs.Cadlag:
        """X: the clock's reading as a function of calendar time. It jumps at each excursion."""
        return rcs.Cadlag(self._readings, self.y)

    @cached_property
    def brownian(self) -> tuple[rcs.Cadlag, ...]:
        """The Brownian motions that drove the path, as functions of x. `sample` takes them back.

        They are (W⁰, W¹) under Heston and its two limits, and (W,) on an independent clock.
        """
        return tuple(rcs.Cadlag(motion, self._readings) for motion in self.w)

    @cached_property
    def representation(self) -> rcs.Representation:
        """The curve x ↦ (Z, Y), which Z•X and Z∘X share."""
        return rcs.Representation(self.z, self.y, self._readings)

    @cached_property
    def graph(self) -> rcs.ClosedSet:
        """The closed set: a `rcs.Graph` for Z•X, and for Z∘X the closure of its graph. Both have `ohlc`."""
        return self._filled_in if self.connected else rcs.compose(self.price, self.clock).closure

    def ohlc(self, start: ArrayLike = 0.0, end: ArrayLike | None = None) -> rcs.OHLC:
        """The open, high, low and close over a period, or at one time.

        Parameters
        ----------
        start, end : array_like
            The first and the last time of the period. `end` is `start` unless given.

        Returns
        -------
        OHLC
            A named tuple, as from `rcs.Graph.ohlc`.
        """
        return self._filled_in.ohlc(start, end)

    def excursions(self, min_size: float = 0.0) -> rcs.Excursions:
        """The times at which the price covers a whole interval. For Z∘X they are its jumps.

        Parameters
        ----------
        min_size : float
            Only those whose high exceeds their low by more than this are given.

        Returns
        -------
        Excursions
            Arrays `time`, `open`, `high`, `low` and `close`, as from `rcs.Graph.excursions`.
        """
        return self._filled_in.excursions(min_size)

    @property
    def open(self) -> float:
        """The first price, which is the spot."""
        return float(self.z[0])

    @property
    def high(self) -> float:
        """The highest price in the set."""
        return float(self._filled_in.price.max())

    @property
    def low(self) -> float:
        """The lowest price in the set."""
        return float(self._filled_in.price.min())

    @property
    def close(self) -> float:
        """The last price."""
        return float(self.z[-1])

    @cached_property
    def _readings(self) -> Array:
        """A clock that stands still is made to creep by single floats, so that Z is a function of x."""
        return without_ties(self.x)

    @cached_property
    def _filled_in(self) -> rcs.Graph:
        """The set with any gaps filled in."""
        if self.connected:
            return rcs.complete_compose(self.price, self.clock).graph
        return rcs.compose(self.price, self.clock).completed_graph

    def __reduce__(self) -> tuple[object, ...]:
        return Path, (self.x, self.y, self.z, self.connected, self.w)

    def __repr__(self) -> str:
        prices = ", ".join(f"{name} {getattr(self, name):.6g}" for name in ("open", "high", "low", "close"))
        return f"<Path of {len(self.x) - 1:,} steps to time {self.y[-1]:g}: {prices}>"


def _stored_path(x: object, y: object, z: object, connected: object, w: object) -> Path:
    """A path from the fields of a file, which may be damaged."""
    path = Path(
        x=checks.reals("x", x, 0),
        y=checks.reals("y", y, 0),
        z=checks.reals("z", z, 0),
        connected=checks.flag("connected", connected),
        w=checks.reals("w", w),
    )
    shapes = [path.x.shape, path.y.shape, path.z.shape]
    if path.w.shape != (0, 0):
        shapes.append(path.w.shape[1:])
    if set(shapes) != {(path.x.size,)} or not path.x.size:
        raise ValueError(f"x, y, z and the rows of w must be vectors of one length, got shapes {shapes}")
    for name, values in ("x", path.x), ("y", path.y):
        checks.require(name, values, np.diff(values, prepend=0) >= 0, "not decrease")
    return path


register("feh.Path", Path, fields=("x", "y", "z", "connected", "w"), build=_stored_path)
