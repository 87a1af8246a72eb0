"""The parameters whose smile is nearest to given volatilities, by least squares within their bounds.

The method is Levenberg and Marquardt's. It is written out because SciPy's bounded solvers take longer over
one step than a smile takes, and a book needs a fit at each of its maturities.
"""

import dataclasses
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from feh._laws.limits import MAX_SIGMA
from feh._market.smile import Shape, smile
from rcs._support.checks import Array

MAX_SPREAD = 100.0  # γ/√T, which keeps γ within its limit at the longest maturity

_LEAST_SIGMA = 0.01  # of a period, as a share of the quoted volatility
_LEAST_SPREAD = 1e-5  # below this a smile is flat to more digits than any quote has
_MAX_STEPS = 100
_LONGEST_STEP = 1.0  # in each coordinate of the search
_FIRST_DAMPING = 1e-3  # Marquardt's choice
_BOLDER = 0.2  # the damping falls more slowly than it rises, so that the search does not cycle
_WARIER = 10.0
_SETTLED = 1e-10  # the search ends when a step promises to remove less than this share of the squared error

# A first guess keeps clear of the bounds, where the derivatives say little.
_LARGEST_FIRST_RHO = 0.9
_LARGEST_FIRST_SPREAD = 3.0
_FALLBACK_SPREADS = 0.5, 3.0  # a mild smile and a strong one, for quotes that are far from a parabola

# These three are relative to the quoted volatility.
_EXACT = 1e-11  # a residual this small is rounding
_POOR = 0.02  # a residual this large may be a local minimum
_UNPRICED = 10.0  # the residual of an option that a trial model prices at its upper bound


class Nearest(NamedTuple):
    """The best `shape`, and its volatilities less the quoted ones."""

    shape: Shape
    residuals: Array


class _Trial(NamedTuple):
    """A `point` of the search, with its weighted residuals and their derivatives."""

    point: Array
    residuals: Array
    jacobian: Array

    @property
    def error(self) -> float:
        return float(self.residuals @ self.residuals)


def nearest_shape(
    k: Array,
    volatilities: Array,
    maturity: float,
    *,
    start: float = 0.0,
    earlier: Sequence[Shape] = (),
    guess: Shape | None = None,
) -> Nearest:
    """The shape of the period from `start` to `maturity` that best gives `volatilities` at the strikes `k`.

    The `earlier` periods, which end at `start`, are held fixed. A good `guess` saves time.
    """
    deviations = volatilities * math.sqrt(maturity)
    weights = np.full(len(k), 1 / deviations.mean())
    problem = _Problem(k, deviations, weights, maturity, maturity - start, earlier)
    found = []
    for shape in [guess] if guess and guess.spread else problem.first_guesses():
        found.append(problem.descend(shape))
        if abs(found[-1].residuals).max() < _POOR:
            break
    best = min(found, key=lambda trial: trial.error)
    if earlier and abs(best.residuals).max() > _EXACT:
        problem = problem.evened_out(best)
        best = problem.descend(_shape_at(best.point))

    shape = _shape_at(best.point)
    # A period with no vol-of-vol, or with next to no variance, is Black-Scholes: the quotes cannot fix its ρ.
    if shape.spread < 2 * _LEAST_SPREAD or math.isclose(shape.deviation, problem.least_deviation):
        shape = Shape(shape.deviation if earlier else float(deviations.mean()), 0.0, 0.0)
        return Nearest(shape, smile([*earlier, shape], k).deviations / math.sqrt(maturity) - volatilities)
    return Nearest(shape, best.residuals / problem.weights / math.sqrt(maturity))


def _shape_at(point: Array) -> Shape:
    """The shape at (log deviation, ρ as a share of its bound, log spread). The bound keeps σργ ≤ 1."""
    deviation = math.exp(point[0])
    spread = math.exp(point[2])
    bound = 1 / max(1, deviation * spread) if point[1] > 0 else 1
    return Shape(deviation, float(point[1]) * bound, spread)


def _point_of(shape: Shape) -> Array:
    """The inverse of `_shape_at`."""
    share = max(shape.rho, shape.leverage) if shape.rho > 0 else shape.rho
    return np.array([math.log(shape.deviation), share, math.log(shape.spread)])


@dataclass(frozen=True)
class _Problem:
    """To match `deviations`, each miss times its weight, with a last period of this `length`."""

    k: Array
    deviations: Array
    weights: Array
    maturity: float
    length: float
    earlier: Sequence[Shape]

    @property
    def least_deviation(self) -> float:
        return _LEAST_SIGMA * float(self.deviations.mean()) * math.sqrt(self.length / self.maturity)

    def evened_out(self, best: _Trial) -> "_Problem":
        """This problem, with up to twice the weight on the squares that are largest at `best`.

        A period inherits the misses of those before it, and with equal weights they pile up on one quote.
        """
        shares = best.residuals / abs(best.residuals).max()
        return dataclasses.replace(self, weights=self.weights * np.sqrt(1 + shares**2))

    def trial(self, point: Array) -> _Trial:
        shape = _shape_at(point)
        deviations, jacobian = smile([*self.earlier, shape], self.k)
        if shape.rho < point[1]:  # ρ is point[1]/(σγ), and so moves with all three coordinates
            jacobian = jacobian @ [[1, 0, 0], [-shape.rho, shape.rho / point[1], -shape.rho], [0, 0, 1]]
        residuals = np.fmin((deviations - self.deviations) * self.weights, _UNPRICED)
        return _Trial(point, residuals, jacobian * self.weights[:, None])

    def descend(self, guess: Shape) -> _Trial:
        """The local minimum that lies downhill of `guess`."""
        lower = np.array([math.log(self.least_deviation), -1, math.log(_LEAST_SPREAD)])
        upper = np.array([math.log(MAX_SIGMA * math.sqrt(self.length)), 1, math.log(MAX_SPREAD)])
        best = self.trial(np.clip(_point_of(guess), lower, upper))
        damping = _FIRST_DAMPING
        for _ in range(_MAX_STEPS):
            if abs(best.residuals).max() < _EXACT:
                break
            step = _step(best, damping * best.error, lower, upper)
            change = best.jacobian @ step
            promised = float(-change @ (2 * best.residuals + change))
            if 0 <= promised < _SETTLED * best.error + _EXACT**2:
                break
            trial = self.trial(np.clip(best.point + step, lower, upper))
            gain = (best.error - trial.error) / abs(promised)
            damping *= _damping_factor(gain)
            if gain > 0:
                best = trial
        return best

    def first_guesses(self) -> Iterator[Shape]:
        """Starting points, the likeliest first.

        To second order in the spread g, the volatility at d = k/(σ√T) standard deviations is
        σ(1 + ρgd/2 + g²(1 - 2ρ²)d²/8).
        """
        order = np.argsort(self.k)
        central = float(np.interp(0, self.k[order], self.deviations[order]))
        d = self.k / central
        weights = 1 / (1 + d**2)
        parabola = np.linalg.lstsq(np.vander(d, 3) * weights[:, None], self.deviations / central * weights)
        curvature, slope, _ = parabola[0]
        spread_squared = max(8 * (curvature + slope**2), (2 * slope / _LARGEST_FIRST_RHO) ** 2)
        spread = np.clip(math.sqrt(spread_squared), _LEAST_SPREAD, _LARGEST_FIRST_SPREAD)
        rho = np.clip(2 * slope / spread, -_LARGEST_FIRST_RHO, _LARGEST_FIRST_RHO)
        deviation = central * math.sqrt(self.length / self.maturity)
        # Vol-of-vol puts σ above the volatility at the money: by g²/8 at first, and then more slowly.
        yield Shape(deviation * (1 + spread**2 / 8), rho, spread)
        for spread in _FALLBACK_SPREADS:
            yield Shape(deviation * (1 + spread / 4), math.copysign(0.5, slope), spread)


def _damping_factor(gain: float) -> float:
    """The usual rule of a trust region. `gain` is the share of its promised decrease that a step made."""
    if gain > 3 / 4:
        return _BOLDER
    return _WARIER if gain <= 1 / 4 else 1


def _step(trial: _Trial, damping: float, lower: Array, upper: Array) -> Array:
    """The damped Gauss-Newton step. A coordinate that would pass its bound stops there. The rest adapt."""
    normal = trial.jacobian.T @ trial.jacobian
    rounding = 1e-15 * normal.trace() + 1e-300  # keeps the matrix invertible where a parameter has no effect
    normal += (damping + rounding) * np.eye(3)
    downhill = -trial.residuals @ trial.jacobian
    step = np.linalg.solve(normal, downhill).astype(np.float64)
    step /= max(1, abs(step).max() / _LONGEST_STEP)
    room_below = lower - trial.point
    room_above = upper - trial.point
    free = np.ones(3, dtype=bool)
    while (passing := (step < room_below) | (step > room_above)).any():
        free &= ~passing
        step = np.where(free, 0, np.clip(step, room_below, room_above))
        step[free] = np.linalg.solve(normal[free][:, free], (downhill - normal @ step)[free])
        step /= max(1, abs(step).max() / _LONGEST_STEP)
    return step
