"""Parametric representations: the continuous curves whose traces are graphs."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import final

import numpy as np
from numpy.typing import ArrayLike

from rcs._sets.arguments import columns, evaluate, ordered
from rcs._sets.graphs import SHOWN_IN_FULL, Graph
from rcs._sets.knots import refine, separate
from rcs._sets.selections import price_at
from rcs._support import checks
from rcs._support.checks import Array

Coordinate = ArrayLike | Callable[[Array], ArrayLike]  # its values at the knots, or a function of the knots


@final
@dataclass(frozen=True, eq=False, repr=False, init=False)
class Representation:
    """A parametric representation: a continuous curve x ↦ (price, time) along which time never goes back.

    It is linear between its knots.

    Parameters
    ----------
    price, time : array_like or callable
        The values at the knots, or a function of the parameter that gives them.
    x : array_like, optional
        The knots, which increase strictly. They are 0, 1, 2, … unless given, and a function needs them.

    Examples
    --------
    >>> spike = Representation([1, 3, 1, 1], [0, 0, 0, 1])
    >>> spike(0.5), spike.graph
    (array([2., 0.]), Graph([1, 3, 1, 1], [0, 0, 0, 1]))
    >>> Representation(np.square, lambda x: np.maximum(x, 0), x=[-1, 0, 2]).graph
    Graph([1, 0, 4], [0, 0, 2])
    """

    price: Array
    time: Array
    x: Array

    def __init__(self, price: Coordinate, time: Coordinate, x: ArrayLike | None = None) -> None:
        price = _at_knots("price", price, x)
        time = _at_knots("time", time, x)
        if x is None:
            x = np.arange(len(columns(price=price, time=time)[0]))
        price, time, x = columns(price=price, time=time, x=x)
        ordered("time", time)
        ordered("x", x, strictly=True)
        vars(self).update(price=price, time=time, x=x)

    @cached_property
    def graph(self) -> Graph:
        """The set of points that the curve visits."""
        return Graph(self.price, self.time)

    def __call__(self, x: ArrayLike) -> Array:
        """The points (price, time) at parameters `x` within the knots, as an array of shape (..., 2)."""
        x = checks.reals("x", x, self.x[0], self.x[-1])
        return np.stack([price_at(self.price, self.x, x), price_at(self.time, self.x, x)], axis=-1)

    def uniform_distance(self, other: "Representation", up_to: float | None = None) -> float:
        """The greatest Euclidean distance between the two curves at one parameter.

        Parameters
        ----------
        other : Representation
            It must start at the same parameter as this curve.
        up_to : float, optional
            The last parameter to compare. By default it is where the shorter curve ends.

        Returns
        -------
        float
        """
        checks.instance("other", other, Representation, "a Representation")
        checks.require("other", other.x[0], other.x[0] == self.x[0], f"start at x = {self.x[0]}")
        end = min(self.x[-1], other.x[-1])
        end = end if up_to is None else checks.real("up_to", up_to, self.x[0], end)
        knots = np.concatenate([self.x, other.x]).clip(max=end)  # between them the distance is convex
        with np.errstate(over="ignore"):
            return float(np.hypot(*(self(knots) - other(knots)).T).max())

    def reparametrise(self, new: ArrayLike, old: ArrayLike | None = None) -> "Representation":
        """The same graph, traced so as to be at the parameter new[i] where this curve is at old[i].

        Parameters
        ----------
        new : array_like
            Strictly increasing parameters. The change of parameter is linear between them.
        old : array_like, optional
            By default the knots. It must run from the first knot to the last, and may repeat a value to
            make the curve pause.

        Returns
        -------
        Representation

        Examples
        --------
        >>> Representation([0, 4], [0, 1]).reparametrise([0, 1, 3], old=[0, 0.5, 1])(1)
        array([2. , 0.5])
        """
        new, old = columns(new=new, old=self.x if old is None else old)
        ordered("new", new, strictly=True)
        ordered("old", old)
        ends = old[[0, -1]]
        checks.require("old", ends, ends == self.x[[0, -1]], f"run from {self.x[0]} to {self.x[-1]}")
        old, new, _ = refine(old, new, self.x)
        price, time = self(old).T
        return Representation(price, np.maximum.accumulate(time), separate(new))

    def __reduce__(self) -> tuple[object, ...]:
        return Representation, (self.price, self.time, self.x)

    def __repr__(self) -> str:
        if len(self.x) <= SHOWN_IN_FULL:
            return f"Representation({self.price.tolist()}, {self.time.tolist()}, x={self.x.tolist()})"
        return f"<Representation of {len(self.x):,} knots, x from {self.x[0]:.6g} to {self.x[-1]:.6g}>"


def _at_knots(name: str, coordinate: Coordinate, x: ArrayLike | None) -> ArrayLike:
    if not callable(coordinate):
        return coordinate
    if x is None:
        raise TypeError(f"x must give the knots at which to evaluate the function {name}, got None")
    return evaluate(coordinate, *columns(x=x))
