"""The error of a simulated probability, and the warning for an error that is larger than was asked for."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from rcs._support.checks import Array
from rcs._support.estimate.quantity import Estimate

TAIL = 0.025  # the probability left out on each side of a 95% interval

_MUTED = ContextVar("muted", default=False)


class AccuracyWarning(UserWarning):
    """A result is less accurate than `tol` asked for. Its `error` says how accurate it is."""


def proportion(hits: ArrayLike, n: int) -> Estimate:
    """The share of `n` trials that hit, with the longer arm of its 95% Clopper-Pearson interval.

    The interval's ends are quantiles of beta laws. It does not shrink to nothing if no trial hits.
    """
    hits = np.asarray(hits, dtype=float)
    counts, places = np.unique(hits, return_inverse=True)  # quantiles are slow, and a grid repeats its counts
    return Estimate(hits / n, _longer_arm(counts, n)[places].reshape(hits.shape), "simulation")


def _longer_arm(hits: Array, n: int) -> Array:
    misses = n - hits
    share = hits / n
    low = np.where(hits > 0, special.betaincinv(np.maximum(hits, 1), misses + 1, TAIL), 0)
    high = np.where(misses > 0, special.betaincinv(hits + 1, np.maximum(misses, 1), 1 - TAIL), 1)
    return np.maximum(share - low, high - share)


def warn_if_short(estimate: Estimate, tol: ArrayLike) -> Estimate:
    """Pass `estimate` on, warning the caller of a public function if its error exceeds `tol`."""
    if np.count_nonzero(np.greater(estimate.error, tol)) and not _MUTED.get():
        error, wanted = np.broadcast_arrays(estimate.error, tol)
        worst = np.argmax(error - wanted)
        message = f"tol={wanted.flat[worst]:.2g} was not met: the error is {error.flat[worst]:.2g}"
        warnings.warn(message, AccuracyWarning, stacklevel=3)
    return estimate


@contextmanager
def muted() -> Iterator[None]:
    """Silence `warn_if_short` in this thread, for a caller that will judge the final result itself."""
    token = _MUTED.set(True)
    try:
        yield
    finally:
        _MUTED.reset(token)
