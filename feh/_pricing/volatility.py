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
from rcs._support.checks import Array, Seed
from rcs._support.estimate import Estimate, warn_if_short

_INVERSION_ERROR = 1e-11  # of Black's formula, relative to the volatility
_FARTHEST_STRIKE = 300.0  # of log(strike/spot), which is a factor of 1e130
_SAME_MEAN = 1e-12  # the share by which rounding can part the mean close from the forward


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

    It comes from the logarithm of the time value, so an option far from the money loses no digits.

    Parameters
    ----------
    model : Model
    contract : Vanilla
        With a positive strike and maturity.
    tol : float, default 1e-6
        The error in volatility beyond which there is an `rcs.AccuracyWarning`.
    method, n, rng, executor
        As in `price`.

    Returns
    -------
    rcs.Estimate

    Examples
    --------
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
    for name, term in ("spot", model.spot), ("strike", contract.strike), ("maturity", maturity):
        checks.require(name, term, term > 0, "be positive for an implied volatility to exist")
    k = _transforms.log_return(model.spot, contract.strike, 0)
    is_near = abs(k) < _FARTHEST_STRIKE
    checks.require("strike", contract.strike, is_near, "be within a factor of 1e130 of the spot")
    carry = integral(model.r, maturity) - integral(model.q, maturity)

    is_simulated = method == "simulation" or not model.law.has_cumulant
    if is_simulated:
        valuation = Valuation(model, contract, settings)
        mean_payoff = valuation.price() / valuation.discount / model.spot
        time_value = mean_payoff - _intrinsic(contract, k, np.exp(carry))
        logarithms = _logarithms(np.multiply.outer([-1, 0, 1], time_value.error) + time_value.value)
    else:
        logarithms = _log_time_value(model, contract, k, np.exp(carry))
    low, value, high = _transforms.log_time_value_volatility(k - carry, maturity, logarithms - carry)
    checks.require("strike", contract.strike, np.isfinite(value), "give a price below Black's upper limit")
    error = np.maximum(abs(high - value), abs(value - low)) + _INVERSION_ERROR * value
    if is_simulated:
        return Estimate(value, error, "simulation")
    return warn_if_short(Estimate(value, error, _transforms.METHOD), settings.tol)


def _log_time_value(model: Model, contract: Vanilla, k: Array, forward: Array) -> Array:
    """The logarithm of what the option on a unit spot is worth beyond its payoff at the `forward`.

    Along a first axis come a lower bound, the value and an upper bound.
    """
    logarithms = _transforms.log_time_value(model.law, k, contract.maturity)
    mean = model.law.mean(contract.maturity)
    is_martingale = abs(mean - forward) <= _SAME_MEAN * forward
    shortfall = np.where(is_martingale, 0, _intrinsic(contract, k, mean) - _intrinsic(contract, k, forward))
    time_values = np.exp(logarithms) + shortfall
    checks.require(
        "strike",
        contract.strike,
        time_values[-1] >= 0,
        "give a call worth its intrinsic value, which low strikes do not "
        "where sigma·rho·gamma > 1 (use the put)",
    )
    return np.where(shortfall == 0, logarithms, _logarithms(time_values))


def _intrinsic(contract: Vanilla, k: Array, close: Array) -> Array:
    """The payoff on a unit spot at the log-strike k."""
    return np.maximum((close - np.exp(k)) * (1 if contract.option == "call" else -1), 0)


def _logarithms(prices: Array) -> Array:
    with np.errstate(divide="ignore"):
        return np.log(np.maximum(prices, 0))
