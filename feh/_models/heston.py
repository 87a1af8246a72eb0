"""The classical Heston model, in Mechkov's parameters and in the usual ones."""

from dataclasses import dataclass, replace
from math import sqrt
from typing import Self, final

from feh import _simulation
from feh._laws import HestonLaw, limits
from feh._models.base import Brownian, Model
from rcs._support import checks
from rcs._support.checks import Array, Seed

_DEFAULT_FLOOR = 1e-2  # the article's ε
_LEAST_THETA = 1e-24  # stands in for a long-run variance of zero, from which no price can tell it


@final
@dataclass(frozen=True, kw_only=True, eq=False)
class Heston(Model):
    """The graph of the Heston price S, in Mechkov's form.

    dS/S = (r - q)dt + σ√V dW^ρ, and dV = reversion·((1 - V)dt + γ√V dW¹). Its paths are continuous, so
    the model is the same with and without excursions. As `reversion` grows it tends to
    `FastExcursionHeston` with the same other parameters.

    Parameters
    ----------
    spot : float or array_like
        The price at time 0.
    r, q : float
        The domestic rate, and the foreign rate or dividend yield, continuously compounded.
    sigma : float
        The long-run volatility σ.
    rho : float
        The correlation ρ between W^ρ and W¹.
    gamma : float
        The vol-of-vol γ, relative to the speed of reversion.
    reversion : float
        The speed, per year, at which the variance reverts to its mean.
    v0 : float, default 1
        The initial variance, relative to σ².
    """

    rho: float
    gamma: float
    reversion: float
    v0: float = 1.0

    excursions = True

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check("rho", -1, 1)
        self._check("gamma", 0, limits.MAX_HESTON_GAMMA)
        self._check("v0", 0, limits.MAX_V0)
        self._check("reversion", 1 / limits.MAX_REVERSION, limits.MAX_REVERSION)
        law = self._make_law()
        variance = law.sigma**2 * law.v0
        most = limits.MAX_INITIAL_VARIANCE
        checks.require("v0", self.v0, variance <= most, f"give a variance sigma²·v0 of at most {most:g}")
        vol_of_vol = law.sigma * law.gamma * law.reversion
        most = limits.MAX_VOL_OF_VOL
        checks.require("gamma", self.gamma, vol_of_vol <= most, f"keep sigma·gamma·reversion within {most:g}")

    @classmethod
    def from_classical(
        cls,
        *,
        spot: float | Array,
        r: float,
        q: float,
        v0: float,
        kappa: float,
        theta: float,
        vol_of_vol: float,
        rho: float,
    ) -> Self:
        """The model whose variance follows dv = kappa·(theta - v)dt + vol_of_vol·√v dW¹.

        Parameters
        ----------
        spot, r, q, rho
            As in the model.
        v0, theta : float
            The initial variance and the long-run one, such as 0.04 for a volatility of 20%.
        kappa : float
            The speed of reversion, per year.
        vol_of_vol : float
            The volatility ξ of the variance.

        Returns
        -------
        Heston
        """
        # Each is checked in the terms that the caller used, and within these limits the model takes all.
        v0 = checks.real("v0", v0, 0, limits.MAX_INITIAL_VARIANCE / 2)
        kappa = checks.real("kappa", kappa, 1 / limits.MAX_REVERSION, limits.MAX_REVERSION)
        theta = max(checks.real("theta", theta, 0, limits.MAX_SIGMA**2), _LEAST_THETA)
        vol_of_vol = checks.real("vol_of_vol", vol_of_vol, 0, limits.MAX_VOL_OF_VOL / 2)
        sigma = sqrt(theta)
        gamma = vol_of_vol / kappa / sigma
        return cls(spot=spot, r=r, q=q, sigma=sigma, rho=rho, gamma=gamma, reversion=kappa, v0=v0 / theta)

    def sample(
        self,
        maturity: float,
        *,
        steps: int = 10_000,
        rng: Seed = None,
        brownian: Brownian | None = None,
        scheme: str = "implicit",
        floor: float | None = None,
    ) -> _simulation.Path:
        """One path, found by solving the random ODE for the calendar time Y along the clock's reading x.

        One seed gives the same Brownian motions at every reversion speed, and in the FEH limit.

        Parameters
        ----------
        maturity, steps, rng, brownian
            As for `Model.sample`.
        scheme : {"implicit", "explicit"}
            The implicit step is stable at any reversion speed. The explicit one is the article's.
        floor : float, default 0.01
            The article's ε, above which the explicit scheme holds the relative variance.

        Returns
        -------
        Path
        """
        if checks.choice("scheme", scheme, ("implicit", "explicit")) == "explicit":
            floor = checks.real("floor", _DEFAULT_FLOOR if floor is None else floor, 1e-100, 1e6)
        elif floor is not None:
            raise ValueError(f"floor must be left out unless scheme='explicit', got {floor!r}")
        return self._path(replace(self._make_law(), floor=floor), maturity, steps, rng, brownian)

    def _make_law(self) -> HestonLaw:
        return HestonLaw(
            carry=self._constant("r") - self._constant("q"),
            sigma=self._constant("sigma"),
            rho=self._constant("rho"),
            gamma=self._constant("gamma"),
            reversion=self._constant("reversion"),
            v0=self._constant("v0"),
            excursions=True,
        )
