"""The four models, and their other parametrisations."""

from dataclasses import dataclass, fields, replace
from math import hypot, isclose, sqrt
from typing import Any, NamedTuple, Self, final

from feh import _simulation
from feh._laws.parameters import FastParameters, HestonParameters, SubordinatedParameters
from feh._models.base import Model
from rcs._support import checks

_DEFAULT_FLOOR = 1e-2


class NIG(NamedTuple):
    """The normal-inverse Gaussian parameters, per year, of log(close/forward)."""

    alpha: float
    beta: float
    delta: float
    mu: float


class _FastHeston(FastParameters, Model):
    """What the two fast limits of the Heston model share."""

    def with_excursions(self) -> "FastExcursionHeston":
        return FastExcursionHeston(**self._market)

    def without_excursions(self) -> "FastReversionHeston":
        return FastReversionHeston(**self._market)

    @property
    def _market(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @classmethod
    def from_nig(
        cls,
        *,
        spot: Any,
        r: float,
        q: float,
        alpha: float,
        beta: float,
        delta: float,
        mu: float | None = None,
    ) -> Self:
        """The model whose close has this NIG law. `mu` defaults to the martingale drift.

        One other `mu` belongs to a model, which has σργ > 1; `to_nig` may return it.
        """
        alpha, delta = checks.positive("alpha", alpha, 1e100), checks.positive("delta", delta, 1e100)
        beta = checks.real("beta", beta)
        if not (alpha > abs(beta) and alpha >= abs(beta + 1)):
            raise ValueError(
                f"alpha must exceed both |beta| and |beta + 1|, got alpha={alpha!r} and beta={beta!r}"
            )
        plain, tilted = (sqrt(alpha - b) * sqrt(alpha + b) for b in (beta, beta + 1))
        drifts = -delta * (2 * beta + 1) / (plain + tilted), -delta * (plain + tilted)
        mu = drifts[0] if mu is None else checks.real("mu", mu)
        if not any(isclose(mu, drift, rel_tol=1e-6, abs_tol=1e-9 * delta) for drift in drifts):
            raise ValueError(f"mu must be the martingale drift {drifts[0]!r}, or left out, got {mu!r}")
        gamma = 1 / sqrt(delta) / sqrt(plain)
        return cls(
            spot=spot, r=r, q=q, sigma=gamma * hypot(delta, mu), rho=-mu / hypot(delta, mu), gamma=gamma
        )

    def to_nig(self) -> NIG:
        """The NIG law of the close. On the boundaries σ = 0, γ = 0 and ρ = ±1 there is none."""
        sigma, rho, gamma = self.sigma, self.rho, self.gamma
        free = sigma * sqrt((1 - rho) * (1 + rho))
        if free**2 * gamma < 1e-300:
            raise ValueError(
                f"an NIG law needs sigma > 0, gamma > 0 and |rho| < 1, got {sigma=}, {gamma=} and {rho=}"
            )
        beta = (sigma * rho / gamma - sigma**2 / 2) / free**2
        return NIG(hypot(beta, 1 / (gamma * free)), beta, free / gamma, -sigma * rho / gamma)


@final
@dataclass(frozen=True, kw_only=True, eq=False)
class FastExcursionHeston(_FastHeston):
    """Z•X, the limit of Heston's graph as reversion grows: the article's Σ (Definition 2.1).

    >>> import feh
    >>> model = feh.FastExcursionHeston(spot=1.16, r=0.05, q=0.02, sigma=0.07, rho=0.05, gamma=0.2)
    >>> print(f"{model.capacity(feh.below(1.15, 0.08)):.6f}")
    0.571019
    """

    excursions = True


@final
@dataclass(frozen=True, kw_only=True, eq=False)
class FastReversionHeston(_FastHeston):
    """Z∘X, Mechkov's exponential NIG process. It has the marginals of Z•X, but not its excursions."""

    excursions = False


@final
@dataclass(frozen=True, kw_only=True, eq=False)
class Subordinated(SubordinatedParameters, Model):
    """A Brownian motion with drift `theta` on an independent `clock`: Z•X, or Z∘X without `excursions`.

    The drift in calendar time makes the discounted close a martingale. `theta` defaults to -σ²/2.
    """

    excursions: bool = True

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "excursions", checks.flag("excursions", self.excursions))

    def with_excursions(self) -> "Subordinated":
        return replace(self, excursions=True)

    def without_excursions(self) -> "Subordinated":
        return replace(self, excursions=False)

    @property
    def _has_transform(self) -> bool:
        return self.clock._has_exponent

    @property
    def _unsolvable(self) -> str | None:
        return None if self.clock._has_exponent else "a clock without a laplace_exponent"


@final
@dataclass(frozen=True, kw_only=True, eq=False)
class Heston(HestonParameters, Model):
    """The graph of the Heston price, in Mechkov's form. `v0` is relative to σ².

    dS/S = (r - q)dt + σ√V dW^ρ and dV = reversion·((1 - V)dt + γ√V dW¹). Paths are continuous, so
    the model is the same with and without excursions.
    """

    excursions = True

    @classmethod
    def from_classical(
        cls,
        *,
        spot: Any,
        r: float,
        q: float,
        v0: float,
        kappa: float,
        theta: float,
        vol_of_vol: float,
        rho: float,
    ) -> Self:
        """From the variance process dv = kappa·(theta - v)dt + vol_of_vol·√v dW¹, which starts at `v0`."""
        kappa, theta = checks.positive("kappa", kappa), checks.positive("theta", theta)
        gamma = checks.real("vol_of_vol", vol_of_vol, 0) / kappa / sqrt(theta)
        v0 = checks.real("v0", v0, 0) / theta
        return cls(spot=spot, r=r, q=q, sigma=sqrt(theta), rho=rho, gamma=gamma, reversion=kappa, v0=v0)

    def sample(
        self,
        maturity: float,
        *,
        steps: int = 10_000,
        rng: checks.Seed = None,
        scheme: str = "implicit",
        floor: float | None = None,
    ) -> _simulation.Path:
        """One path of the random ODE. `scheme="explicit"` is the article's, with its ε as `floor`.

        One seed gives the same Brownian motion at every reversion speed, and in the FEH limit.
        """
        if checks.choice("scheme", scheme, ("implicit", "explicit")) == "explicit":
            floor = checks.real("floor", _DEFAULT_FLOOR if floor is None else floor, 1e-100, 1e6)
        elif floor is not None:
            raise ValueError(f"floor must be left out unless scheme='explicit', got {floor!r}")
        return self._path(maturity, steps, rng, floor)

    @property
    def _unsolvable(self) -> str | None:
        return "the classical Heston model"
