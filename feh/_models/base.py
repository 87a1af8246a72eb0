"""What every model can do, and the choice of method."""

from concurrent.futures import Executor
from math import prod
from typing import Any

import numpy as np

import rcs
from feh import _simulation, _solver
from feh._laws.parameters import MAX_MATURITY, MAX_RATE
from feh._models.marginals import Marginals
from rcs import Estimate
from rcs._support import checks
from rcs._support.checks import Array, Seed
from rcs._support.estimate import warn_if_short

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
        tol, discount = checks.tolerance(tol), checks.real("discount", discount, -MAX_RATE, MAX_RATE)
        simulation, shape = self._simulator(n, rng, executor, steps), self._shape(region)
        checks.choice("method", method, METHODS)
        if not region.parts or not prod(shape):
            return Estimate(np.zeros(shape), 0, "simulation" if method == "simulation" else "solver")
        if method != "simulation" and self._has_transform and _is_one_date(region):
            date = region.parts[0].time[0]  # type: ignore[attr-defined]
            inside = self._between(*region.parts[0].price, np.maximum(date, 0))  # type: ignore[attr-defined]
            return warn_if_short(inside * np.where(date < 0, 0, np.exp(-discount * np.maximum(date, 0))), tol)
        if self._simulates(method, region):
            return simulation.capacity(region, shape, discount)
        capacity = _solver.capacity(
            self, region.parts, excursions=self.excursions, tol=tol, discount=discount
        )
        return warn_if_short(capacity, tol)

    def sample(self, maturity: float, *, steps: int = 10_000, rng: Seed = None) -> _simulation.Path:
        """One path up to `maturity`: the parametric representation (Z, Y) on a grid in x, and its graph.

        One seed gives Z•X and Z∘X on the same outcome, so that the second lies in the first.
        """
        return self._path(maturity, steps, rng)

    def sample_ohlc(
        self: Any,
        maturity: float,
        *,
        n: int = 100_000,
        steps: int | None = None,
        rng: Seed = None,
        executor: Executor | None = None,
    ) -> _simulation.Bars:
        """The open, high, low and close over [0, maturity] of `n` independent paths.

        `steps` is the resolution of the grid, which by default suits the market.
        """
        maturity = checks.real("maturity", maturity, 0, MAX_MATURITY)
        n = checks.count("n", n, 1, _simulation.MAX_BARS // max(np.size(self.spot), 1))
        if steps is None:
            steps = _simulation.default_steps(self, self.excursions, maturity)
        steps = checks.count("steps", steps, 1, _simulation.MAX_RESOLUTION)
        return _simulation.sample_bars(self, self.excursions, maturity, steps, n, rng, executor)

    def _path(
        self: Any, maturity: Any, steps: Any, rng: Seed, floor: float | None = None
    ) -> _simulation.Path:
        checks.real("spot", self.spot)
        maturity = checks.real("maturity", maturity, 0, MAX_MATURITY)
        steps = checks.count("steps", steps, 1, checks.MAX_STEPS)
        return _simulation.sample_path(self, self.excursions, maturity, steps, checks.generator(rng), floor)

    def _simulator(
        self: Any, n: int, rng: Seed, executor: Executor | None, steps: int | None = None
    ) -> _simulation.Simulation:
        """The options of a simulation, checked whether or not it will run."""
        if steps is not None:
            steps = checks.count("steps", steps, _simulation.LEAST_RESOLUTION, _simulation.MAX_RESOLUTION)
        n, executor = checks.count("n", n, 1, checks.MAX_PATHS), checks.executor(executor)
        return _simulation.Simulation(self, self.excursions, n, steps, checks.generator(rng), executor)

    def _realise(self, rng: np.random.Generator, horizon: float) -> rcs.ClosedSet:
        horizon = checks.real("a model's horizon", max(horizon, 0), high=MAX_MATURITY)
        return self.sample(horizon, steps=_REALISATION_STEPS, rng=rng).graph

    def _surviving(
        self: Any,
        option: str,
        strike: Any,
        maturity: Any,
        region: rcs.ClosedSet,
        *,
        tol: float,
        method: str,
        **paths: Any,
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
        return self._simulator(**paths).surviving(
            region, shape, 1 if option == "call" else -1, strike, maturity
        )

    def _extreme(self: Any, side: str, level: Any, maturity: Any, **paths: Any) -> Estimate:
        """E(high - level)⁺ or E(level - low)⁺, by simulation."""
        shape = self._shape(rcs.EMPTY, level=level, maturity=maturity)
        return self._simulator(**paths).extreme(shape, 1 if side == "high" else -1, level, maturity)

    @property
    def _has_transform(self) -> bool:
        return True

    @property
    def _unsolvable(self) -> str | None:
        """Why the solver cannot take this model, if it cannot."""
        return None

    def _simulates(self, method: str, region: rcs.ClosedSet = rcs.EMPTY) -> bool:
        if checks.choice("method", method, METHODS) == "simulation":
            return True
        reason = self._unsolvable or _solver.refusal(self, region, self.excursions)
        if reason and method == "solver":
            raise ValueError(f"method must be 'auto' or 'simulation' for {reason}, got 'solver'")
        return reason is not None

    def _shape(self, region: rcs.ClosedSet, **others: Array) -> tuple[int, ...]:
        checks.instance("region", region, rcs.ClosedSet, "a closed set, such as feh.below(barrier, maturity)")
        shape = checks.common_shape(spot=self.spot, region=np.broadcast_to(0, region.shape), **others)
        checks.count("the number of trades", prod(shape), 0, MAX_TRADES)
        for part in region.parts:
            if part.bounds is not None:
                latest = part.bounds.time[1]
                checks.require("region", latest, latest <= MAX_MATURITY, f"end by time {MAX_MATURITY:g}")
        return shape


def _is_one_date(region: rcs.ClosedSet) -> bool:
    first, *others = region.parts
    return not others and isinstance(first, rcs.Rectangle) and bool(np.all(first.time[0] == first.time[1]))
