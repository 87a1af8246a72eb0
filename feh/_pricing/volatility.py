"""Implied volatilities."""

from concurrent.futures import Executor

import numpy as np

from feh import _transforms
from feh._laws.piecewise import integral
from feh._models import Model
from feh._models.settings import Settings
from feh._pricing.contracts import Vanilla
from feh._pricing.valuation import Valuation, batch_shape
from rcs._support import checks
from rcs._support.checks import Seed
from rcs._support.estimate import Estimate, warn_if_short

_INVERSION_ERROR = 1e-11  # of Black's formula, relative to the volatility


def implied_volatility(
    model: Model,
    contract: Vanilla,
    *,
    tol: float = 1e-6,
    method: str = "auto",
    n: int = 100_000,
    rng: Seed = None,
    executor: Executor | None = None,
) -> Estimate:
    """The volatility at which Black's formula, on the forward spot·exp((r - q)T), gives the model's price.

    It comes from the time value, so an option deep in the money loses no digits. `tol` is in volatility.

    >>> import feh
    >>> model = feh.FastExcursionHeston(spot=1.16, r=0.05, q=0.02, sigma=0.07, rho=0.05, gamma=0.2)
    >>> calls = feh.Vanilla("call", strike=[1.1, 1.16, 1.22], maturity=0.08)
    >>> feh.implied_volatility(model, calls).value.round(4)
    array([0.0823, 0.0664, 0.0826])
    """
    checks.instance("contract", contract, Vanilla, "a feh.Vanilla")
    settings = Settings.checked(tol, method, n, rng, executor)
    batch_shape(model, contract)
    maturity = contract.maturity
    for name, value in ("spot", model.spot), ("strike", contract.strike), ("maturity", maturity):
        checks.require(name, value, value > 0, "be positive for an implied volatility to exist")
    k, carry = (
        _transforms.log_return(model.spot, contract.strike, 0),
        integral(model.r, maturity) - integral(model.q, maturity),
    )
    checks.require("strike", contract.strike, abs(k) < 300, "be within a factor of 1e130 of the spot")

    def intrinsic(mean: checks.Array) -> checks.Array:
        return np.maximum((mean - np.exp(k)) * (1 if contract.option == "call" else -1), 0)

    simulated = method == "simulation" or not model.law.has_cumulant
    if simulated:
        time_value = Valuation(model, contract, settings).price() * np.exp(
            integral(model.r, maturity)
        ) / model.spot - intrinsic(np.exp(carry))
    else:
        shortfall = intrinsic(model.law.mean(maturity)) - intrinsic(np.exp(carry))
        time_value = _transforms.vanilla(model.law, "outer", k, maturity) + shortfall
        checks.require(
            "strike",
            contract.strike,
            time_value.value >= -time_value.error,
            "give a call worth its intrinsic value, which low strikes do not "
            "where sigma·rho·gamma > 1 (use the put)",
        )
    doubt = time_value.error + 1e-300 * (
        model.law.deviation(maturity) > 0
    )  # a price that underflowed is not known to be zero
    prices = np.array([time_value.value, time_value.value - doubt, time_value.value + doubt]) * np.exp(-carry)
    value, low, high = _transforms.time_value_volatility(k - carry, maturity, prices)
    checks.require("strike", contract.strike, np.isfinite(value), "give a price below Black's upper limit")
    error = np.maximum(abs(high - value), abs(value - low)) + _INVERSION_ERROR * value
    return warn_if_short(Estimate(value, error, time_value.method), np.inf if simulated else tol)
