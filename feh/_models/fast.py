"""The two fast limits of the Heston model, and their normal-inverse Gaussian parameters."""

from dataclasses import dataclass, fields
from math import hypot, inf, isclose, sqrt
from typing import NamedTuple, Self, TypeVar, final

from feh._laws import FastLaw, Law, PiecewiseLaw
from feh._laws.limits import MAX_GAMMA
from feh._laws.piecewise import Parameter, Piecewise, breaks, value_at
from feh._models.base import Model
from rcs._support import checks
from rcs._support.checks import Array

Limit = TypeVar("Limit", bound="_FastHeston")


class NIG(NamedTuple):
    """The normal-inverse Gaussian parameters, per year, of log(close/forward)."""

    alpha: float
    beta: float
    delta: float
    mu: float


@dataclass(frozen=True, kw_only=True, eq=False)
class _FastHeston(Model):
    """What the two fast limits of the Heston model share."""

    rho: Parameter
    gamma: Parameter

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check("rho", -1, 1)
        self._check("gamma", 0, MAX_GAMMA)

    def with_excursions(self) -> "FastExcursionHeston":
        """Z•X, with these parameters."""
        return self._as(FastExcursionHeston)

    def without_excursions(self) -> "FastReversionHeston":
        """Z∘X, with these parameters."""
        return self._as(FastReversionHeston)

    @classmethod
    def from_nig(
        cls,
        *,
        spot: float | Array,
        r: Parameter,
        q: Parameter,
        alpha: float,
        beta: float,
        delta: float,
        mu: float | None = None,
    ) -> Self:
        """The model in which log(close/forward) is a normal-inverse Gaussian (NIG) process.

        Parameters
        ----------
        spot, r, q
            As in the model.
        alpha, beta, delta : float
            The steepness, asymmetry and scale of the NIG law after one year.
        mu : float, optional
            Its location, by default the one that makes the close a martingale. One other value belongs
            to a model, which has σργ > 1, and `to_nig` may return it.

        Returns
        -------
        FastExcursionHeston or FastReversionHeston
        """
        alpha = checks.positive("alpha", alpha, 1e100)
        beta = checks.real("beta", beta)
        delta = checks.positive("delta", delta, 1e100)
        if not (alpha > abs(beta) and alpha >= abs(beta + 1)):
            raise ValueError(
                f"alpha must exceed both |beta| and |beta + 1|, got alpha={alpha!r} and beta={beta!r}"
            )
        plain = sqrt(alpha - beta) * sqrt(alpha + beta)
        tilted = sqrt(alpha - (beta + 1)) * sqrt(alpha + (beta + 1))
        martingale = -delta * (2 * beta + 1) / (plain + tilted)
        drifts = martingale, -delta * (plain + tilted)  # the second is that of the model with σργ > 1
        mu = martingale if mu is None else checks.real("mu", mu)
        if not any(isclose(mu, drift, rel_tol=1e-6, abs_tol=1e-9 * delta) for drift in drifts):
            raise ValueError(f"mu must be the martingale drift {martingale!r}, or left out, got {mu!r}")
        gamma = 1 / sqrt(delta) / sqrt(plain)
        scale = hypot(delta, mu)
        return cls(spot=spot, r=r, q=q, sigma=gamma * scale, rho=-mu / scale, gamma=gamma)

    def to_nig(self) -> NIG:
        """The normal-inverse Gaussian law of log(close/forward) after one year.

        There is none on the boundaries σ = 0, γ = 0 and ρ = ±1, nor if σ, ρ or γ changes with time.

        Returns
        -------
        NIG
            A named tuple of `alpha`, `beta`, `delta` and `mu`.
        """
        for name in "sigma", "rho", "gamma":
            if isinstance(value := getattr(self, name), Piecewise) and len(breaks(value)):
                raise ValueError(f"an NIG law needs a constant {name}, got {value!r}")
        law = self._law_at(0)
        sigma = law.sigma
        rho = law.rho
        gamma = law.gamma
        free = sigma * sqrt((1 - rho) * (1 + rho))  # the volatility that is independent of the clock
        if free**2 * gamma < 1e-300:
            raise ValueError(
                f"an NIG law needs sigma > 0, gamma > 0 and |rho| < 1, got {sigma=}, {gamma=} and {rho=}"
            )
        beta = (sigma * rho / gamma - sigma**2 / 2) / free**2
        return NIG(hypot(beta, 1 / (gamma * free)), beta, free / gamma, -sigma * rho / gamma)

    def _make_law(self) -> Law:
        dates = tuple(breaks(self.r, self.q, self.sigma, self.rho, self.gamma).tolist())
        if not dates:
            return self._law_at(0)
        laws = tuple(self._law_at(end) for end in (*dates, inf))
        return PiecewiseLaw(breaks=dates, laws=laws, excursions=self.excursions)

    def _law_at(self, time: float) -> FastLaw:
        return FastLaw(
            carry=value_at(self.r, time) - value_at(self.q, time),
            sigma=value_at(self.sigma, time),
            rho=value_at(self.rho, time),
            gamma=value_at(self.gamma, time),
            excursions=self.excursions,
        )

    def _as(self, kind: type[Limit]) -> Limit:
        return kind(**{field.name: getattr(self, field.name) for field in fields(self)})


@final
@dataclass(frozen=True, kw_only=True, eq=False)
class FastExcursionHeston(_FastHeston):
    """Z•X, the limit of Heston's graph as reversion grows: the article's Σ (Definition 2.1).

    It is the set of the points (Z, Y), where log(Z/spot) = (r - q)Y + σW^ρ - σ²x/2, and the time Y is
    the running maximum of x - γW¹. While Y stands still the price goes on moving, in an excursion.

    Parameters
    ----------
    spot : float or array_like
        The price at time 0.
    r, q : float or Piecewise
        The domestic rate, and the foreign rate or dividend yield, continuously compounded.
    sigma : float or Piecewise
        The volatility σ.
    rho : float or Piecewise
        The correlation ρ between W^ρ and W¹, which sets the skew of the smile.
    gamma : float or Piecewise
        The vol-of-vol γ, which sets its curvature. At 0 the model is that of Black and Scholes.

    Examples
    --------
    >>> import feh
    >>> model = feh.FastExcursionHeston(spot=1.16, r=0.05, q=0.02, sigma=0.07, rho=0.05, gamma=0.2)
    >>> print(f"{model.capacity(feh.below(1.15, 0.08)):.6f}")
    0.571019
    """

    excursions = True


@final
@dataclass(frozen=True, kw_only=True, eq=False)
class FastReversionHeston(_FastHeston):
    """Z∘X, Mechkov's exponential normal-inverse Gaussian process: the close of `FastExcursionHeston`.

    It has the same law at each date, but jumps over the excursions.

    Parameters
    ----------
    spot, r, q, sigma, rho, gamma
        As in `FastExcursionHeston`.
    """

    excursions = False
