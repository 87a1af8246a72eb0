"""What every model can do."""

from concurrent.futures import Executor

import numpy as np

import rcs
from feh import _simulation
from feh._claims import Hit, Region
from feh._laws.limits import MAX_MATURITY, MAX_RATE
from feh._laws.piecewise import Parameter, Piecewise, checked_parameter
from feh._models import methods
from feh._models.marginals import Marginals
from feh._models.settings import Settings
from rcs import Estimate
from rcs._support import checks
from rcs._support.checks import Seed
from rcs._support.estimate import warn_if_short

_REALISATION_STEPS = 4096


class Model(Marginals, rcs.RandomSet):
    """A price model as a random closed set in the price-time plane. Every model is immutable."""

    excursions: bool

    @property
    def drift(self) -> Parameter:
        """The growth of the log-price per unit of calendar time, apart from the Brownian motion."""
        pieces = self.law.pieces(MAX_MATURITY)
        drifts = [piece.law.drift for piece in pieces]
        return drifts[0] if len(pieces) == 1 else Piecewise([piece.end for piece in pieces], drifts)

    def with_excursions(self) -> "Model":
        """Z•X, with these parameters."""
        return self

    def without_excursions(self) -> "Model":
        """Z∘X, with these parameters: the closure of the graph of the close."""
        return self

    def capacity(
        self,
        region: rcs.ClosedSet,
        *,
        tol: float = 1e-6,
        method: str = "auto",
        n: int = 100_000,
        steps: int | None = None,
        rng: Seed = None,
        executor: Executor | None = None,
        discount: Parameter = 0.0,
    ) -> Estimate:
        """The probability of hitting `region`, broadcast over `spot` and a batch of rectangles.

        The solver takes unions of up to four rectangles, and aims at the absolute error `tol`. Simulation
        takes any closed set, on `n` paths of `steps` steps; its error is a 95% bound that includes the
        grid's bias. `method="auto"` prefers the solver. With `discount`, a hit at time t counts
        exp(-discount·t) instead of 1.
        """
        settings = Settings.checked(tol, method, n, rng, executor, steps)
        discount = checked_parameter("discount", discount, -MAX_RATE, MAX_RATE)
        checks.instance("region", region, rcs.ClosedSet, "a closed set, such as feh.below(barrier, maturity)")
        checks.common_shape(spot=self.spot, region=np.broadcast_to(0, region.shape))
        claim = Hit(spot=np.asarray(self.spot), region=Region.of(region), discount=discount)
        capacity = methods.hitting(self.law, claim, settings)
        return capacity if capacity.method == "simulation" else warn_if_short(capacity, settings.tol)

    def sample(self, maturity: float, *, steps: int = 10_000, rng: Seed = None) -> _simulation.Path:
        """One path up to `maturity`: the parametric representation (Z, Y) on a grid in x, and its graph.

        One seed gives Z•X and Z∘X on the same outcome, so that the second lies in the first.
        """
        return self._path(maturity, steps, rng)

    def sample_ohlc(
        self,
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
            steps = _simulation.default_steps(self.law, maturity)
        steps = checks.count("steps", steps, 1, _simulation.MAX_RESOLUTION)
        return _simulation.sample_bars(self.law, self.spot, maturity, steps, n, rng, executor)

    def _path(self, maturity: float, steps: int, rng: Seed, floor: float | None = None) -> _simulation.Path:
        checks.real("spot", self.spot)
        maturity = checks.real("maturity", maturity, 0, MAX_MATURITY)
        steps = checks.count("steps", steps, 1, checks.MAX_STEPS)
        return _simulation.sample_path(self.law, self.spot, maturity, steps, checks.generator(rng), floor)

    def _realise(self, rng: np.random.Generator, horizon: float) -> rcs.ClosedSet:
        horizon = checks.real("a model's horizon", max(horizon, 0), high=MAX_MATURITY)
        return self.sample(horizon, steps=_REALISATION_STEPS, rng=rng).graph
