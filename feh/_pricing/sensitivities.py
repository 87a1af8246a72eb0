"""The Greeks of any contract under any model."""

from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cached_property
from math import prod
from typing import final

import numpy as np

from feh._laws.limits import MAX_PRICE
from feh._models import Model
from feh._models.settings import Settings
from feh._pricing.bumps import Bumps
from feh._pricing.contracts import Contract, Lookback, NoTouch
from feh._pricing.valuation import Valuation, batch_shape
from rcs._support import checks
from rcs._support.checks import Seed
from rcs._support.estimate import Estimate, warn_if_short

MAX_TRADES = 100_000
NAMES = "price", "delta", "gamma", "theta", "vega", "d_rho", "d_gamma", "d_r", "d_q"

_LOW_SIGMA = 0.01  # under which the steps in sigma and the rates shrink no further


def greeks(
    model: Model,
    contract: Contract,
    *,
    tol: float = 1e-6,
    method: str = "auto",
    n: int = 100_000,
    rng: Seed = None,
    executor: Executor | None = None,
) -> "Greeks":
    """The discounted price of `contract` and its derivatives. The options are those of `price`.

    `tol` applies to the prices that are differenced, and each Greek carries its own error.

    >>> import feh
    >>> model = feh.FastExcursionHeston(spot=100, r=0, q=0, sigma=0.2, rho=0, gamma=0)
    >>> f"{feh.greeks(model, feh.Vanilla('call', strike=100, maturity=1)).delta:.6f}"
    '0.539828'
    """
    settings = Settings.checked(tol, method, n, rng, executor)
    checks.count("the number of trades", prod(batch_shape(model, contract)), 0, MAX_TRADES)
    checks.require(
        "spot", model.spot, model.spot >= 1 / MAX_PRICE, f"be at least {1 / MAX_PRICE:g} for Greeks"
    )
    result = Greeks(Bumps(model, contract, settings))
    warn_if_short(result.price, Valuation(model, contract, settings).allowance(result.price))
    if executor is None:
        return result
    # The executor may be shut down before a Greek is read, and it does not pickle.
    finished = Greeks(Bumps(model, contract, replace(settings, executor=None)))
    vars(finished).update({name: getattr(result, name) for name in NAMES})
    return finished


@final
@dataclass(frozen=True, eq=False, repr=False)
class Greeks:
    """A price and its derivatives, each an Estimate that is computed when first read. See `greeks`.

    They are per unit of the variable, not per cent or per day.
    """

    _bumps: Bumps

    @cached_property
    def price(self) -> Estimate:
        """The discounted price."""
        return self._bumps.price

    @cached_property
    def delta(self) -> Estimate:
        """∂price/∂spot."""
        return self._by_spot[0]

    @cached_property
    def gamma(self) -> Estimate:
        """∂²price/∂spot². The sensitivity to the model's γ is `d_gamma`."""
        return self._by_spot[1]

    @cached_property
    def theta(self) -> Estimate:
        """The change per year that passes, as maturity and a window's start draw nearer. 0 once expired."""
        return 0 - self._bumps.by_dates()

    @cached_property
    def vega(self) -> Estimate:
        """∂price/∂sigma. Under Heston, sigma scales the initial and the long-run volatility together."""
        return self._bumps.by_parameter("sigma", max(self._bumps.model.sigma, _LOW_SIGMA))

    @cached_property
    def d_rho(self) -> Estimate | None:
        """∂price/∂rho, the correlation. None if the model has no `rho`."""
        return self._bumps.by_parameter("rho", 0.5) if hasattr(self._bumps.model, "rho") else None

    @cached_property
    def d_gamma(self) -> Estimate | None:
        """∂price/∂gamma, the vol-of-vol. None if the model has no `gamma`."""
        if (gamma := getattr(self._bumps.model, "gamma", None)) is None:
            return None
        return self._bumps.by_parameter("gamma", max(gamma, self._longest**0.5 / 4))

    @cached_property
    def d_r(self) -> Estimate:
        """∂price/∂r, the domestic rate, at a fixed spot."""
        contract = self._bumps.contract
        if any(leg.at_hit for leg in contract.replication(np.ones(()), 0.0).legs):
            return self._by_rate("r")
        return 0 - self.d_q - self.price * contract.maturity  # the forward price depends on r - q alone

    @cached_property
    def d_q(self) -> Estimate:
        """∂price/∂q, the foreign rate or dividend yield, at a fixed spot."""
        return self._by_rate("q")

    def __repr__(self) -> str:
        return "Greeks(\n" + "".join(f"    {name}={getattr(self, name)!r},\n" for name in NAMES) + ")"

    @cached_property
    def _by_spot(self) -> tuple[Estimate, Estimate]:
        if isinstance(contract := self._bumps.contract, Lookback):
            return _lookback_by_spot(self._bumps, contract)
        return self._bumps.by_spot()

    def _by_rate(self, name: str) -> Estimate:
        deviation = max(self._bumps.model.sigma, _LOW_SIGMA) * self._longest**0.5
        return self._bumps.by_parameter(name, min(1, min(1, deviation) / self._longest))

    @property
    def _longest(self) -> float:
        return float(np.max(self._bumps.contract.maturity, initial=1e-6))


def _lookback_by_spot(bumps: Bumps, contract: Lookback) -> tuple[Estimate, Estimate]:
    """Delta and gamma by Euler's theorem, as the price is homogeneous in the spot, extreme and strike.

    Its slope in the level that the high or the low has to beat is a no-touch of that level.
    """
    spot, maturity = bumps.model.spot, contract.maturity
    claim = contract.replication(np.asarray(spot), 0.0).legs[0].claim
    side, level = claim.sign, claim.level
    barrier = NoTouch(maturity=maturity, **{"upper" if side > 0 else "lower": level})
    no_touch = replace(bumps, contract=barrier)
    strike = 0 if contract.strike is None else contract.strike * np.exp(-bumps.model.r * maturity)
    delta = (bumps.price - side * (no_touch.price * level - strike)) / spot
    return delta, 0 - no_touch.by_spot()[0] * (side * level / spot)
