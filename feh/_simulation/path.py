"""One realisation of a model."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, final

from numpy.typing import ArrayLike

import rcs
from rcs._support.checks import Array


@final
@dataclass(frozen=True, eq=False, repr=False)
class Path:
    """The parametric representation of one path: the price `z` and the time `y` at the clock's readings `x`.

    `connected` is false for Z∘X, which keeps only the steps in which time moves.
    """

    x: Array
    y: Array
    z: Array
    connected: bool = True

    def __post_init__(self) -> None:
        for array in self.x, self.y, self.z:
            array.flags.writeable = False

    @cached_property
    def graph(self) -> rcs.ClosedSet:
        """The closed set: a `rcs.Graph` for Z•X, and for Z∘X the closure of the graph of the close."""
        return self._completed if self.connected else rcs.Cadlag(self.z, self.y).closure

    @cached_property
    def representation(self) -> rcs.Representation:
        """The curve (Z, Y), which Z•X and Z∘X share. Its parameter is x, or an index if x ever stalls."""
        return rcs.Representation(self.z, self.y, self.x if (self.x[1:] > self.x[:-1]).all() else None)

    def ohlc(self, start: ArrayLike = 0.0, end: ArrayLike | None = None) -> Any:
        """The open, high, low and close over [start, end], or at `start` alone, as `rcs.Graph.ohlc`."""
        return self._completed.ohlc(start, end)

    def excursions(self, min_size: float = 0.0) -> Any:
        """The instants that span more than `min_size`, as `rcs.Graph.excursions`. For Z∘X they are jumps."""
        return self._completed.excursions(min_size)

    @property
    def open(self) -> float:
        return float(self.z[0])

    @property
    def high(self) -> float:
        return float(self._completed.price.max())

    @property
    def low(self) -> float:
        return float(self._completed.price.min())

    @property
    def close(self) -> float:
        return float(self.z[-1])

    @cached_property
    def _completed(self) -> rcs.Graph:
        return rcs.Graph(self.z, self.y) if self.connected else rcs.Cadlag(self.z, self.y).completed_graph

    def __reduce__(self) -> tuple[Any, ...]:
        return Path, (self.x, self.y, self.z, self.connected)

    def __repr__(self) -> str:
        prices = ", ".join(f"{name} {getattr(self, name):.6g}" for name in ("open", "high", "low", "close"))
        return f"<Path of {len(self.x) - 1:,} steps to time {self.y[-1]:g}: {prices}>"
