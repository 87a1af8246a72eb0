"""From log-returns to prices."""

import numpy as np

from rcs._support.checks import Array

_HIGHEST_LOG_PRICE = 700.0  # the largest float is exp(709.8)


def prices(spot: float | Array, log_return: Array) -> Array:
    """spot·exp(log_return), held below the largest float."""
    return spot * np.exp(np.minimum(log_return, _HIGHEST_LOG_PRICE - np.log(np.maximum(spot, 1))))
