"""Odd values for any argument, and what counts as a fair outcome of a call with them."""

import dataclasses
import traceback
import warnings
from pathlib import Path

import numpy as np

import feh
import rcs

INF, HUGE = np.inf, np.finfo(float).max
EXTREMES = [0.0, -1.0, 0.5, 5e-324, 1e-300, 1e-30, 1e30, 1e100, -1e100, 1e200, HUGE, -HUGE]
ODDITIES = [
    *(None, True, "", "1", b"1", 1j, 10**400, -1, 3, np.nan, INF, -INF, {}, {1: 2}, object()),
    *([], [[]], [None], ["a", "b"], [[0, 1], [2]], [1, 0], (np.nan, 1), (-INF, INF), (INF, INF)),
    *(np.array(1.0), np.empty((0, 2)), np.ones((2, 2)), np.ma.array([1, 2], mask=[0, 1])),
    *(rcs.EMPTY, rcs.Points([], []), rcs.Rectangle(), rcs.Rectangle((0, [1, 2])), rcs.Rectangle((0, []))),
]
_PACKAGES = [Path(package.__file__).parent for package in (rcs, feh)]


def assert_fair_outcome(entry_point, changes):
    """The call gives a result without NaN, or an error that the library itself raises on purpose."""
    function, arguments = entry_point
    if callable(arguments.get("function")) and callable(changes.get("function")):
        return  # what a user's own function raises is theirs
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            warnings.simplefilter("ignore", rcs.AccuracyWarning)
            result = function(**arguments | changes)
    except (TypeError, ValueError, NotImplementedError) as error:
        *callers, origin = traceback.extract_tb(error.__traceback__)
        ours = any(map(Path(origin.filename).is_relative_to, _PACKAGES)) and origin.line.startswith("raise")
        # An Estimate refuses NaN too, but by then the fault is not the caller's.
        if not ours or any(frame.filename.endswith("quantity.py") for frame in callers):
            raise
    else:
        assert not _holds_nan(result)


def _holds_nan(result):
    if dataclasses.is_dataclass(result):
        return any(_holds_nan(getattr(result, field.name)) for field in dataclasses.fields(result))
    if isinstance(result, tuple | list):
        return any(map(_holds_nan, result))
    if isinstance(result, str):
        return "nan" in result
    return isinstance(result, float | np.ndarray) and bool(np.isnan(result).any())
