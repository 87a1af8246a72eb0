"""The Greeks, as a user reads them."""

from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cached_property
from typing import final

from feh._laws.limits import MAX_PRICE
from feh._models import Model
from feh._models.settings import Settings
from feh._pricing.contracts import Contract
from feh._pricing.sensitivities.bumps import Bumps
from feh._pricing.valuation import Valuation, batch_shape
from rcs._support import checks
from rcs._support.checks import Seed
from rcs._support.estimate import Estimate, warn_if_short

MAX_TRADES = 100_000

GREEKS = "delta", "gamma", "theta", "vega", "d_rho", "d_gamma", "d_r", "d_q"
HESTON_GREEKS = "d_v0", "d_reversion"

_NAMES = "price", *GREEKS, *HESTON_GREEKS
_LEAST_SPOT = 1 / MAX_PRICE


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
    """The discounted price of a contract and its derivatives.

    Parameters
    ----------
    model : Model
        With a positive spot.
    contract : Contract
    tol, method, n, rng, executor
        As in `price`. `tol` applies to the price, and each Greek carries an error of its own.

    Returns
    -------
    Greeks

    Examples
    --------
    >>> import feh
    >>> model = feh.FastExcursionHeston(spot=100, r=0, q=0, sigma=0.2, rho=0, gamma=0)
    >>> f"{feh.greeks(model, feh.Vanilla('call', strike=100, maturity=1)).delta:.6f}"
    '0.539828'
    """
    settings = Settings.checked(tol, method, n, rng, executor)
    batch_shape(model, contract, MAX_TRADES)
    checks.require("spot", model.spot, model.spot >= _LEAST_SPOT, f"be at least {_LEAST_SPOT:g} for Greeks")
    valuation = Valuation(model, contract, settings)
    found = Greeks(Bumps(valuation))
    warn_if_short(found.price, valuation.allowance(found.price))
    if executor is None:
        return found
    # The executor may be shut down before a Greek is read, and it does not pickle.
    finished = Greeks(Bumps(Valuation(model, contract, replace(settings, executor=None))))
    vars(finished).update({name: getattr(found, name) for name in _NAMES})
    return finished


@final
@dataclass(frozen=True, eq=False, repr=False)
class Greeks:
    """A price and its derivatives, each an `rcs.Estimate` that is computed when first read. See `greeks`.

    They are per unit of the variable, not per cent or per day. A Piecewise parameter moves by the same
    amount at all times. The Greek of a parameter that the model lacks is None.
    """

    _bumps: Bumps

    @cached_property
    def price(self) -> Estimate:
        """The discounted price."""
        return self._bumps.price

    @cached_property
    def delta(self) -> Estimate:
        """∂price/∂spot."""
        return self._bumps.by_spot[0]

    @cached_property
    def gamma(self) -> Estimate:
        """∂²price/∂spot², which is infinite at a kink. The sensitivity to the model's γ is `d_gamma`."""
        return self._bumps.by_spot[1]

    @cached_property
    def theta(self) -> Estimate:
        """The change per year that passes, as the dates of the contract and of the model draw nearer."""
        return self._bumps.by_time()

    @cached_property
    def vega(self) -> Estimate:
        """∂price/∂sigma. Under Heston, sigma scales the initial and the long-run volatility together."""
        return self._bumps.by_parameter("sigma")

    @cached_property
    def d_rho(self) -> Estimate | None:
        """∂price/∂rho, the correlation."""
        return self._if_present("rho")

    @cached_property
    def d_gamma(self) -> Estimate | None:
        """∂price/∂gamma, the vol-of-vol."""
        return self._if_present("gamma")

    @cached_property
    def d_r(self) -> Estimate:
        """∂price/∂r, the domestic rate, at a fixed spot."""
        return self._bumps.by_domestic_rate()

    @cached_property
    def d_q(self) -> Estimate:
        """∂price/∂q, the foreign rate or dividend yield, at a fixed spot."""
        return self._bumps.by_foreign_rate()

    @cached_property
    def d_v0(self) -> Estimate | None:
        """∂price/∂v0, Heston's initial variance in units of sigma²."""
        return self._if_present("v0")

    @cached_property
    def d_reversion(self) -> Estimate | None:
        """∂price/∂reversion, Heston's speed of reversion, at a fixed gamma."""
        return self._if_present("reversion")

    def __repr__(self) -> str:
        found = {name: getattr(self, name) for name in _NAMES}
        lines = [f"    {name}={greek!r},\n" for name, greek in found.items() if greek is not None]
        return f"Greeks(\n{''.join(lines)})"

    def _if_present(self, name: str) -> Estimate | None:
        model = self._bumps.valuation.model
        return self._bumps.by_parameter(name) if hasattr(model, name) else None
