"""Parameters that change with calendar time."""

from bisect import bisect_left
from dataclasses import dataclass
from typing import final

import numpy as np
from numpy.typing import ArrayLike

from feh._laws.limits import MAX_PIECES
from rcs._support import checks
from rcs._support.checks import Array


@final
@dataclass(frozen=True, init=False)
class Piecewise:
    """A parameter that is constant between given dates: r, q, sigma, rho or gamma under FEH and FRH.

    Parameters
    ----------
    ends : array_like
        The increasing, positive times in years at which the pieces end.
    values : array_like
        The value on each piece. A piece includes its end, and the last value goes on for ever.

    Examples
    --------
    >>> sigma = Piecewise(ends=[0.25, 1.0], values=[0.07, 0.09])
    >>> sigma([0.1, 0.25, 0.5, 2.0])
    array([0.07, 0.07, 0.09, 0.09])
    """

    ends: tuple[float, ...]
    values: tuple[float, ...]

    def __init__(self, ends: ArrayLike, values: ArrayLike) -> None:
        times = checks.reals("ends", ends)
        levels = checks.reals("values", values)
        if times.ndim != 1 or levels.shape != times.shape:
            raise ValueError(
                f"ends and values must be lists of one length, got shapes {times.shape} and {levels.shape}"
            )
        checks.count("the number of pieces in ends", len(times), 1, MAX_PIECES)
        checks.require("ends", times, np.diff(times, prepend=0) > 0, "be positive and increasing")
        object.__setattr__(self, "ends", tuple(times.tolist()))
        object.__setattr__(self, "values", tuple(levels.tolist()))

    def __call__(self, time: ArrayLike) -> Array:
        """The value of the parameter at each time.

        Parameters
        ----------
        time : float or array_like
            In years, from 0 on.

        Returns
        -------
        float or array
        """
        piece = np.searchsorted(self.ends[:-1], checks.reals("time", time, 0))
        return np.asarray(self.values)[piece]


Parameter = float | Piecewise


def checked_parameter(name: str, value: object, low: float, high: float) -> Parameter:
    """Return `value` as a number or a Piecewise that stays in [low, high]."""
    if isinstance(value, Piecewise):
        checks.reals(name, value.values, low, high)
        return value
    return checks.real(name, value, low, high)


def levels(parameter: Parameter) -> tuple[float, ...]:
    """Every value that the parameter takes."""
    return parameter.values if isinstance(parameter, Piecewise) else (parameter,)


def breaks(*parameters: Parameter) -> Array:
    """The increasing dates at which any of the parameters changes its value."""
    dates = [
        end
        for parameter in parameters
        if isinstance(parameter, Piecewise)
        for end, before, after in zip(parameter.ends, parameter.values, parameter.values[1:], strict=False)
        if before != after
    ]
    return np.array(sorted(set(dates)), dtype=float)


def value_at(parameter: Parameter, time: float) -> float:
    """The value on the piece that holds `time`, or ends there."""
    if isinstance(parameter, Piecewise):
        return parameter.values[bisect_left(parameter.ends[:-1], time)]
    return parameter


def integral(parameter: Parameter, time: ArrayLike) -> Array:
    """The integral of the parameter from 0 to each `time`: for a rate, what has accrued by then."""
    time = np.asarray(time, dtype=float)
    if not isinstance(parameter, Piecewise):
        return parameter * time
    starts = np.array([0, *parameter.ends[:-1]])
    values = np.array(parameter.values)
    accrued = np.append(0, np.cumsum(values[:-1] * np.diff(starts)))
    piece = np.searchsorted(starts[1:], time)
    return accrued[piece] + values[piece] * (time - starts[piece])


def shifted(parameter: Parameter, change: float) -> Parameter:
    """The parameter with `change` added at all times."""
    if isinstance(parameter, Piecewise):
        return Piecewise(parameter.ends, np.add(parameter.values, change))
    return parameter + change
