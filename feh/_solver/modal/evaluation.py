"""The values of a sum of tails, and its derivatives."""

import numpy as np
from numpy.polynomial import chebyshev

from feh._laws.marginal import Complex
from feh._solver.modal.tails import Tail
from feh._solver.problem import Indices
from rcs._support.checks import Array

_VANISHED = 36.0  # e-folds, after which a term is below rounding
_POINTS_AT_ONCE = 500  # which bounds the memory

# A ladder of barriers is interpolated in the logarithm of the distance, in which a tail is smooth.
_SAMPLES = chebyshev.chebpts1(48)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_SAMPLES, len(_SAMPLES) - 1))
_LADDER = 3 * len(_SAMPLES)  # points, below which interpolation saves nothing
_CONVERGED = 1e-11  # the last terms of a series, relative to its largest value or to 1
_SPARE_TERMS = 3  # of that size, after which the series is cut


def evaluate(function: list[Tail], reading: Array, z: Array, profile: Indices, derivatives: int) -> Array:
    """The real part of the function in today's state, and of its first `derivatives`, as (order, point).

    Each z lies on its own profile.
    """
    total = np.zeros((derivatives + 1, len(z)))
    for tail in function:
        offset = z - tail.anchor[profile]
        inside = np.flatnonzero(offset >= 0 if tail.direction > 0 else offset < 0)
        if len(inside) == 0:
            continue
        coefficients = tail.coefficients @ reading
        powers = tail.exponents ** np.arange(derivatives + 1)[:, None]
        if len(coefficients) == 1:
            total[:, inside] += _on_one_profile(tail.exponents, coefficients * powers, offset[inside])
            continue
        for first in range(0, len(inside), _POINTS_AT_ONCE):
            points = inside[first : first + _POINTS_AT_ONCE]
            terms = _exponentials(tail.exponents, offset[points]) * coefficients[profile[points]]
            total[:, points] += (powers @ terms.T).real
    return total


def _on_one_profile(exponents: Complex, coefficients: Complex, offsets: Array) -> Array:
    """Re Σ coefficient·exp(exponent·offset), from (order, term) to (order, offset)."""
    if len(offsets) <= _LADDER or len(exponents) == 1:
        return (coefficients @ _exponentials(exponents, offsets).T).real
    logs = np.log(np.abs(offsets))
    centre = (logs.max() + logs.min()) / 2
    radius = (logs.max() - logs.min()) / 2
    if 0 < radius < np.inf:
        sampled = _on_one_profile(
            exponents, coefficients, np.sign(offsets[0]) * np.exp(centre + radius * _SAMPLES)
        )
        series = _TO_SERIES @ sampled.T
        matters = (np.abs(series) > _CONVERGED * np.maximum(np.abs(sampled).max(axis=1), 1)).any(axis=1)
        length = np.flatnonzero(matters).max(initial=0) + 1 + _SPARE_TERMS
        if length <= len(series):
            return np.array([chebyshev.chebval((logs - centre) / radius, each[:length]) for each in series.T])
    # Each half of the ladder has a narrower range.
    values = np.empty((len(coefficients), len(offsets)))
    for half in np.array_split(np.argsort(logs), 2):
        values[:, half] = _on_one_profile(exponents, coefficients, offsets[half])
    return values


def _exponentials(exponents: Complex, offsets: Array) -> Complex:
    """exp(exponent·offset), as (offset, term)."""
    powers = offsets[:, None] * exponents
    return np.exp(powers, out=np.zeros(powers.shape, dtype=complex), where=powers.real > -_VANISHED)
