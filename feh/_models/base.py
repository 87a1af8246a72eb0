"""What every model can do."""

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor

import numpy as np

import rcs
from feh import _simulation
from feh._claims import Hit
from feh._laws import Law
from feh._laws.limits import MAX_MATURITY, MAX_RATE
from feh._laws.piecewise import Parameter, Piecewise, checked_parameter
from feh._models import methods
from feh._models.marginals import Marginals
from feh._models.regions import TestSet, region_of
from feh._models.settings import Settings
from rcs import Estimate
from rcs._support import checks
from rcs._support.checks import Seed
from rcs._support.estimate import stack, warn_if_short

Brownian = rcs.Cadlag | Sequence[rcs.Cadlag]


class Model(Marginals, rcs.RandomProcess):
    """A price model as a random closed set in the price-time plane. Every model is immutable.

    It has all the statistics of an `rcs.RandomProcess`. `capacity` and `probability` come from the solver
    where it can take the test sets, and the others are means over sampled paths.

    Parameters
    ----------
    spot, r, q, sigma
        As in `FastExcursionHeston`. Every model has these, and its subclass adds the rest.
    """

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
        region: TestSet | Iterable[TestSet],
        *,
        tol: float = 1e-6,
        method: str = "auto",
        n: int = 100_000,
        steps: int | None = None,
        rng: Seed = None,
        executor: Executor | None = None,
        discount: Parameter = 0.0,
    ) -> Estimate:
        """The capacity functional: the probability that the model's set hits `region`.

        Parameters
        ----------
        region : ClosedSet, Interior, or a list of them
            The test set. A batch of rectangles broadcasts with `spot`, and a list adds a first axis.
        tol : float
            The absolute error at which the solver aims.
        method : {"auto", "solver", "simulation"}
            "auto" uses the solver if that can take the region. Simulation takes any.
        n, steps, rng, executor : optional
            For simulation: the number of paths, their resolution, the seed, and where the work is done.
            Its error is a 95% bound that includes the bias of the grid.
        discount : float or Piecewise
            A rate. A hit at the time t then counts as the discount factor to t, and not as 1.

        Returns
        -------
        Estimate

        Examples
        --------
        >>> import feh
        >>> model = feh.FastExcursionHeston(spot=1.16, r=0.05, q=0.02, sigma=0.07, rho=0.05, gamma=0.2)
        >>> model.capacity([feh.below(1.15, 0.08), rcs.Interior(feh.below(1.15, 0.08))]).value.round(4)
        array([0.571, 0.571])
        """
        settings = Settings.checked(tol, method, n, rng, executor, steps)
        discount = checked_parameter("discount", discount, -MAX_RATE, MAX_RATE)
        is_list = np.iterable(region) and not isinstance(region, str | rcs.ClosedSet)
        tests = region if isinstance(region, Iterable) and is_list else [region]
        claims = [self._hit([test], discount) for test in tests]
        if len(shapes := {claim.shape for claim in claims}) > 1:
            raise ValueError(f"region must list test sets of one shape, got shapes {sorted(shapes)}")
        capacities = []
        for claim in claims:
            capacity = methods.hitting(self.law, claim, settings)
            capacities.append(capacity if capacity.method == "simulation" else warn_if_short(capacity, tol))
        return stack(capacities) if is_list else capacities[0]

    def capacity_of_union(self, tests: Sequence[object], tol: float) -> Estimate | None:
        """The probability, to `tol`, of hitting at least one of `tests`. It is None if it needs paths."""
        settings = Settings.without_paths(tol, "auto")
        return methods.hitting_without_paths(self.law, self._hit(tests), settings)

    def sample(
        self, maturity: float, *, steps: int = 10_000, rng: Seed = None, brownian: Brownian | None = None
    ) -> _simulation.Path:
        """One path. One seed gives Z•X and Z∘X on the same outcome, so that the second lies in the first.

        Parameters
        ----------
        maturity : float
            The calendar time in years at which the path ends.
        steps : int
            The size of the grid in the clock's reading x. FEH and FRH add the two ends of each excursion.
        rng : int or numpy.random.Generator, optional
            The seed.
        brownian : rcs.Cadlag or a sequence of them, optional
            Brownian motions to drive the path, as continuous functions of x from (0, 0). Heston and its
            limits take (W⁰, W¹), and `Subordinated` takes W. Their knots are then the grid. If they end
            before the path does, `rng` continues them.

        Returns
        -------
        Path

        Examples
        --------
        >>> import feh
        >>> market = dict(spot=1.16, r=0.05, q=0.02, sigma=0.07, rho=0.05, gamma=0.2)
        >>> limit = feh.FastExcursionHeston(**market).sample(0.25, rng=0)
        >>> path = feh.Heston(**market, reversion=1e6).sample(0.25, brownian=limit.brownian, rng=0)
        >>> abs(path.high - limit.high) < 1e-4
        True
        """
        return self._path(self.law, maturity, steps, rng, brownian)

    def sample_ohlc(
        self,
        maturity: float,
        *,
        n: int = 100_000,
        steps: int | None = None,
        rng: Seed = None,
        executor: Executor | None = None,
    ) -> _simulation.Bars:
        """The open, high, low and close of independent paths, with the extremes between grid points.

        Parameters
        ----------
        maturity : float
            The bars cover the time from 0 to this.
        n : int
            The number of paths.
        steps : int, optional
            The resolution of the grid, which by default suits the market.
        rng : int or numpy.random.Generator, optional
            The seed. One seed gives one result, whatever the executor.
        executor : concurrent.futures.Executor, optional
            Where the work is done. By default it is done by a thread on each core.

        Returns
        -------
        Bars

        Examples
        --------
        >>> import feh
        >>> model = feh.FastExcursionHeston(spot=1.16, r=0.05, q=0.02, sigma=0.07, rho=0.05, gamma=0.2)
        >>> print(f"{np.mean(model.sample_ohlc(0.08, n=10_000, rng=0).low <= 1.15):.1f}")
        0.6
        """
        maturity = checks.real("maturity", maturity, 0, MAX_MATURITY)
        n = checks.count("n", n, 1, _simulation.MAX_BARS // max(np.size(self.spot), 1))
        if steps is None:
            steps = _simulation.default_steps(self.law, maturity)
        steps = checks.count("steps", steps, 1, _simulation.MAX_RESOLUTION)
        return _simulation.sample_bars(self.law, self.spot, maturity, steps, n, rng, executor)

    def realise(self, rng: np.random.Generator, horizon: float, steps: int) -> rcs.ClosedSet:
        """The set of one path, which is `sample(horizon, steps=steps, rng=rng).graph`."""
        return self._path_until(horizon, steps, rng).graph

    def realise_with_coarse(
        self, rng: np.random.Generator, horizon: float, steps: int, coarse_steps: int
    ) -> tuple[rcs.ClosedSet, rcs.ClosedSet]:
        """The set that `realise` gives, and that of the same path on about `coarse_steps` of its knots."""
        path = self._path_until(horizon, steps, rng)
        return _simulation.fine_and_coarse(path, coarse_steps, self.law.hits_points)

    def _hit(self, tests: Sequence[object], discount: Parameter = 0.0) -> Hit:
        """The claim that pays 1 when any of the `tests` is first hit."""
        region = region_of(tests, self.law, self.spot)
        return Hit(spot=np.asarray(self.spot), region=region, discount=discount)

    def _path_until(self, horizon: float, steps: int, rng: Seed) -> _simulation.Path:
        return self.sample(checks.real("horizon", horizon, 0, MAX_MATURITY), steps=steps, rng=rng)

    def _path(
        self, law: Law, maturity: float, steps: int, rng: Seed, brownian: Brownian | None
    ) -> _simulation.Path:
        return _simulation.sample_path(
            law,
            spot=checks.real("spot", self.spot),
            maturity=checks.real("maturity", maturity, 0, MAX_MATURITY),
            steps=checks.count("steps", steps, 1, checks.MAX_STEPS),
            rng=checks.generator(rng),
            noise=None if brownian is None else _simulation.checked_noise(law, brownian),
        )
