"""A continuous path Z run on a clock X: the composition Z∘X, and the complete composition Z•X."""

from typing import NamedTuple

import numpy as np

from rcs._sets.arguments import ordered
from rcs._sets.knots import refine, separate
from rcs._sets.paths import Cadlag
from rcs._sets.representations import Representation
from rcs._support import checks
from rcs._support.checks import Array


class _Run(NamedTuple):
    """The points (x, time) of the clock's completed graph at which either path bends, and Z(x) at each."""

    x: Array
    time: Array
    price: Array


def compose(z: Cadlag, clock: Cadlag) -> Cadlag:
    """Z∘X, the path t ↦ Z(X(t)), which skips whatever Z does during a jump of X.

    Parameters
    ----------
    z : Cadlag
        The continuous path Z.
    clock : Cadlag
        The non-decreasing path X, whose values lie within the times of Z.

    Returns
    -------
    Cadlag
        Where the clock's value is a knot of Z, it has Z's value there with no rounding.

    Examples
    --------
    >>> z, clock = Cadlag([0, 3, 1], [0, 1, 2]), Cadlag.steps([0, 2], [0, 1])
    >>> compose(z, clock)
    Cadlag([0.0, 0.0, 1.0], [0.0, 1.0, 1.0])
    """
    run = _run(z, clock)
    return Cadlag(run.price, run.time)


def complete_compose(z: Cadlag, clock: Cadlag) -> Representation:
    """Z•X, whose graph holds at the time t every Z(x) with x in [X(t-), X(t)].

    Parameters
    ----------
    z, clock : Cadlag
        As for `compose`.

    Returns
    -------
    Representation
        Its parameter is x + t, counted from the start, which increases even while the clock stands still.
        Its graph holds the closure of the graph of Z∘X exactly.

    Examples
    --------
    >>> z, clock = Cadlag([0, 3, 1], [0, 1, 2]), Cadlag.steps([0, 2], [0, 1])
    >>> complete_compose(z, clock).graph
    Graph([0, 0, 3, 1], [0, 1, 1, 1])
    """
    run = _run(z, clock)
    with np.errstate(over="ignore"):
        elapsed = (run.x - run.x[0]) + (run.time - run.time[0])
    return Representation(run.price, run.time, separate(checks.reals("the clock's value plus time", elapsed)))


def _run(z: Cadlag, clock: Cadlag) -> _Run:
    checks.instance("z", z, Cadlag, "a Cadlag")
    checks.instance("clock", clock, Cadlag, "a Cadlag")
    if (jumps := z.time[1:][z.time[1:] == z.time[:-1]]).size:
        raise ValueError(f"z must be continuous, got a jump at {jumps[0]}")
    ordered("clock", clock.value)
    known = (z.time[0] <= clock.value) & (clock.value <= z.time[-1])
    checks.require("clock", clock.value, known, f"stay where z is given, from {z.time[0]} to {z.time[-1]}")
    x, time, knot = refine(clock.value, clock.time, z.time)
    price = z.value[knot]
    between_knots = np.flatnonzero(z.time[knot] != x)
    price[between_knots] = z(x[between_knots])
    return _Run(x, time, price)
