"""A Brownian motion with drift between two barriers, by the method of images.

Every exponential is merged with the normal tail that it multiplies, so that a vanishing volatility
overflows nothing.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import erfcx

from rcs._support.checks import Array

_FORGOTTEN = 40.0  # e-folds, after which a term is below rounding
_OUT_OF_REACH = 60.0  # standard deviations
_IMAGES = 5.0  # on each side, for each standard deviation in widths of the corridor


@dataclass(frozen=True)
class Motion:
    """drift·t + sigma·W(t), from 0. The barriers of each trade are lower < 0 < upper, and may be infinite."""

    drift: float
    sigma: float

    def staying(
        self,
        time: Array,
        barriers: tuple[Array, Array],
        ending: tuple[Array, Array],
        log_factor: Array | float,
    ) -> Array:
        """exp(log_factor) times the probability of hitting no barrier by `time`, and `ending` in a range."""
        lower, upper = self._finite(time, *barriers)
        width = upper - lower
        variance = self.sigma**2 * time
        low = np.clip(ending[0], lower, upper)
        high = np.clip(ending[1], low, upper)
        can_stay = np.pi**2 / 2 * variance < _FORGOTTEN * width**2
        log_weight = np.where(can_stay & (low < high), log_factor, -np.inf)

        def mass_of_image(source: Array) -> Array:
            """All of its weighted mass if its centre is in the range, corrected by the tail at each end."""
            centre = source + self.drift * time
            is_inside = (low <= centre) & (centre < high)
            mass = np.exp(np.where(is_inside, self.drift * source / self.sigma**2 + log_weight, -np.inf))
            for sign, end in (1, low), (-1, high):
                exponent = (source * (2 * end - source) - (end - self.drift * time) ** 2) / (2 * variance)
                tail = np.exp(exponent + log_weight) * erfcx(np.abs(end - centre) / np.sqrt(2 * variance)) / 2
                mass += sign * np.where(end > centre, tail, -tail)
            return mass

        total = np.zeros_like(time)
        for index in _images(np.where(can_stay, variance, 0), width):
            total += mass_of_image(2 * index * width) - mass_of_image(2 * upper + 2 * index * width)
        return total

    def leaving(self, time: Array, barriers: tuple[Array, Array], discount: float) -> Array:
        """E[exp(-discount·τ); τ ≤ time], where τ is the first time at either barrier."""
        lower, upper = self._finite(time, *barriers)
        width = upper - lower
        # In a narrow corridor the motion has left long before `time`, and fewer images will do.
        decay = (np.pi * self.sigma / width) ** 2 / 2 + min(discount, 0)
        time = np.where(decay * time > _FORGOTTEN, _FORGOTTEN / np.maximum(decay, 1e-300), time)
        total = np.zeros_like(time)
        for towards, gap in (self.drift, upper), (-self.drift, -lower):
            for index in _images(self.sigma**2 * time, width):
                passage = self._passage(time, towards, gap, np.abs(gap + 2 * index * width), discount)
                total += passage if index >= 0 else -passage
        return total

    def _passage(self, time: Array, towards: float, gap: Array, distance: Array, discount: float) -> Array:
        """The term of an image at `distance`, for a barrier at `gap` with the drift `towards` it."""
        spread = self.sigma * np.sqrt(2 * time)
        # Discounting acts like this drift, which is imaginary for some negative rates.
        speed = np.emath.sqrt(towards**2 + 2 * discount * self.sigma**2)
        early = (distance - speed * time) / spread
        late = (distance + speed * time) / spread
        has_passed = early.real < 0
        sign = np.where(has_passed, -1, 1)
        exponent = (gap**2 - distance**2 - (gap - towards * time) ** 2) / spread**2 - discount * time
        tails = np.exp(exponent) * (sign * erfcx(sign * early) + erfcx(late)) / 2
        # This is (towards - speed)/σ², in the form that does not cancel.
        lag = -2 * discount / (towards + speed) if towards > 0 else (towards - speed) / self.sigma**2
        bulk = np.exp(np.where(has_passed, gap * lag - speed * (distance - gap) / self.sigma**2, -np.inf))
        return np.real(bulk + tails)

    def _finite(self, time: Array, lower: Array, upper: Array) -> tuple[Array, Array]:
        """The barriers, brought in to a distance that is still out of reach."""
        far = 2 * abs(self.drift) * time + _OUT_OF_REACH * self.sigma * np.sqrt(time)
        return np.maximum(lower, -far), np.minimum(upper, far)


def _images(variance: Array, width: Array) -> range:
    count = int(np.max(_IMAGES * np.sqrt(variance) / width)) + 1
    return range(-count - 1, count + 1)
