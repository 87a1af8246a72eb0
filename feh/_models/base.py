"""What every model can do, and the choice of method."""

from concurrent.futures import Executor
from dataclasses import replace
from functools import partial, reduce
from math import prod
from operator import or_
from typing import Any

import numpy as np

import rcs
from feh import _simulation, _solver
from feh._models.marginals import Marginals
from feh._parameters import MAX_MATURITY, MAX_RATE
from rcs import Estimate, _checks
from rcs._checks import Array, Seed
from rcs._estimate import warn_if_short

MAX_TRADES = 10**7
METHODS = "auto", "solver", "simulation"
_REALISATION_STEPS = 4096


class Model(Marginals, rcs.RandomSet):
    """A price model as a random closed set in the price-time plane. Every model is immutable."""

    excursions: bool

    def with_excursions(self) -> "Model":
        """Z•X, with these parameters."""
        return self

    def without_excursions(self) -> "Model":
        """Z∘X, with these parameters: the closure of the graph of the close."""
        return self

    def capacity(
        self: Any,
        region: rcs.ClosedSet,
        *,
        tol: float = 1e-6,
        method: str = "auto",
        n: int = 100_000,
        steps: int | None = None,
        rng: Seed = None,
        executor: Executor | None = None,
        discount: float = 0.0,
    ) -> Estimate:
        """The probability of hitting `region`, broadcast over `spot` and a batch of rectangles.

        The solver takes unions of up to four rectangles, and aims at the absolute error `tol`. Simulation
        takes any closed set, on `n` paths of `steps` steps; its error is a 95% bound that includes the
        grid's bias. `method="auto"` prefers the solver. With `discount`, a hit at time t counts
        exp(-discount·t) instead of 1.
        """
        tol, discount = _checks.tolerance(tol), _checks.real("discount", discount, -MAX_RATE, MAX_RATE)
        n, shape = _checks.count("n", n, 1, _checks.MAX_PATHS), self._shape(region)
        _checks.choice("method", method, METHODS)
        if not region.parts or not prod(shape):
            return Estimate(np.zeros(shape), 0, "simulation" if method == "simulation" else "solver")
        if method != "simulation" and self._has_transform and _is_one_date(region):
            date = region.parts[0].time[0]  # type: ignore[attr-defined]
            inside = self._between(*region.parts[0].price, np.maximum(date, 0))  # type: ignore[attr-defined]
            return warn_if_short(inside * np.where(date < 0, 0, np.exp(-discount * np.maximum(date, 0))), tol)
        if self._simulates(method, region):
            simulate = partial(_simulation.expectation, self, excursions=self.excursions, steps=steps)
            return _discounted(partial(simulate, rng=rng, executor=executor), region, discount, n)
        capacity = _solver.capacity(self, region.parts, excursions=self.excursions, tol=tol, discount=discount)
        return warn_if_short(capacity, tol)

    def sample(self: Any, maturity: float, *, steps: int = 10_000, rng: Seed = None) -> _simulation.Path:
        """One path up to `maturity`: the parametric representation (Z, Y) on a grid in x, and its graph."""
        return _simulation.sample_path(self, maturity, excursions=self.excursions, steps=steps, rng=rng)

    def sample_ohlc(
        self: Any,
        maturity: float,
        *,
        n: int = 100_000,
        steps: int | None = None,
        rng: Seed = None,
        executor: Executor | None = None,
    ) -> _simulation.Bars:
        """The open, high, low and close over [0, maturity] of `n` independent paths."""
        return _simulation.sample_bars(
            self, maturity, excursions=self.excursions, n=n, steps=steps, rng=rng, executor=executor
        )

    def _realise(self, rng: np.random.Generator, horizon: float) -> rcs.ClosedSet:
        horizon = _checks.real("a model's horizon", max(horizon, 0), high=MAX_MATURITY)
        return self.sample(horizon, steps=_REALISATION_STEPS, rng=rng).graph

    def _surviving(
        self: Any, option: str, strike: Any, maturity: Any, region: rcs.ClosedSet, *, tol: float, method: str, **paths: Any
    ) -> Estimate:
        """The mean payoff of a call or a put, on the event that the set misses `region`."""
        strike, maturity = np.asarray(strike), np.asarray(maturity)
        shape = self._shape(region, strike=strike, maturity=maturity)
        if not prod(shape):
            return Estimate(np.zeros(shape), 0, "solver")
        if not region.parts and method != "simulation" and self._has_transform:
            return self._vanilla(option, strike, maturity)
        if not self._simulates(method, region):
            vanilla = self._vanilla(option, strike, maturity)
            return _solver.surviving(
                self, region.parts, option, strike, maturity, vanilla, excursions=self.excursions, tol=tol
            )
        value, error = np.zeros((2, *shape))
        for date in np.unique(maturity):
            due = np.broadcast_to(maturity == date, shape)
            model, rectangles, strikes = _selected(self, region, strike, due)
            payoff = partial(_payoff, 1 if option == "call" else -1, strikes)
            mean = _simulation.expectation(
                model, rectangles, excursions=self.excursions, payoff=payoff, maturity=float(date), **paths
            )
            value[due], error[due] = mean.value, mean.error
        return Estimate(value, error, "simulation")

    def _extreme(self: Any, side: str, level: Any, maturity: Any, **paths: Any) -> Estimate:
        """E(high - level)⁺ or E(level - low)⁺, by simulation."""
        return _simulation.expected_extreme(self, maturity, level, side=side, excursions=self.excursions, **paths)

    @property
    def _has_transform(self) -> bool:
        return True

    @property
    def _unsolvable(self) -> str | None:
        """Why the solver cannot take this model, if it cannot."""
        return None

    def _simulates(self, method: str, region: rcs.ClosedSet = rcs.EMPTY) -> bool:
        if _checks.choice("method", method, METHODS) == "simulation":
            return True
        reason = self._unsolvable or _solver.refusal(self, region, self.excursions)
        if reason and method == "solver":
            raise ValueError(f"method must be 'auto' or 'simulation' for {reason}, got 'solver'")
        return reason is not None

    def _shape(self, region: rcs.ClosedSet, **others: Array) -> tuple[int, ...]:
        _checks.instance("region", region, rcs.ClosedSet, "a closed set, such as feh.below(barrier, maturity)")
        shape = _checks.common_shape(spot=self.spot, region=np.broadcast_to(0, region.shape), **others)
        _checks.count("the number of trades", prod(shape), 0, MAX_TRADES)
        for part in region.parts:
            if part.bounds is not None:
                latest = part.bounds.time[1]
                _checks.require("region", latest, latest <= MAX_MATURITY, f"end by time {MAX_MATURITY:g}")
        return shape


def _is_one_date(region: rcs.ClosedSet) -> bool:
    first, *others = region.parts
    return not others and isinstance(first, rcs.Rectangle) and bool(np.all(first.time[0] == first.time[1]))


def _payoff(sign: int, strike: Array, close: Array) -> Array:
    return np.maximum(sign * (close - strike), 0)


def _selected(model: Any, region: Any, strike: Array, chosen: Any) -> tuple[Any, rcs.ClosedSet, Array]:
    """The model, region and strikes of the chosen trades alone, as flat batches."""

    def pick(values: Any) -> Any:
        return np.broadcast_to(values, chosen.shape)[chosen]

    parts = (rcs.Rectangle(price=tuple(map(pick, p.price)), time=tuple(map(pick, p.time))) for p in region.parts)
    return replace(model, spot=pick(model.spot)), reduce(or_, parts, rcs.EMPTY), pick(strike)


def _discounted(simulate: Any, region: rcs.ClosedSet, rate: float, n: int) -> Estimate:
    """E[exp(-rate·τ); τ ≤ T] = exp(-rate·T)·F(T) + ∫F(t)·rate·exp(-rate·t)dt, where F(t) is the capacity by time t."""
    total = simulate(region, n=n)
    if rate == 0 or region.bounds is None:
        return total
    first, last = (np.maximum(time, 0) for time in region.bounds.time)
    count = int(np.clip(np.ceil(abs(rate) * np.max(last - first) * np.sqrt(n) / 2), 2, 64))
    dates = np.linspace(first, last, count + 1)
    weights = -np.diff(np.exp(-rate * dates), axis=0)
    # F is monotone, so the midpoint rule misses at most half a step's weight of its total rise.
    result = Estimate(0, np.abs(weights).max(axis=0) * total.value / 2, total.method) + total * np.exp(-rate * last)
    for weight, date in zip(weights, (dates[1:] + dates[:-1]) / 2, strict=True):
        result += simulate(reduce(or_, (_until(part, date) for part in region.parts)), n=max(n // count, 1)) * weight
    return result


def _until(part: rcs.ClosedSet, date: Array) -> rcs.ClosedSet:
    if not isinstance(part, rcs.Rectangle):
        return part.restrict(rcs.Rectangle(price=(-np.inf, np.inf), time=(0, date)))
    # A rectangle that opens later is moved to a negative price, where nothing hits it.
    low, high = (np.where(part.time[0] <= date, level, -1) for level in part.price)
    return rcs.Rectangle(price=(low, high), time=(np.minimum(part.time[0], date), np.minimum(part.time[1], date)))
