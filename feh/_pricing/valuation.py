"""The value today of each contract, from a model's capacity functional and its marginal law."""

from concurrent.futures import Executor
from dataclasses import dataclass, replace
from math import prod
from typing import Any

import numpy as np

import rcs
from feh import _transforms
from feh._laws.parameters import MAX_PRICE
from feh._models import Model, above, below
from feh._models.base import MAX_TRADES, METHODS
from feh._pricing.contracts import (
    Barrier,
    Contract,
    Digital,
    Knock,
    KnockOut,
    Lookback,
    OneTouch,
    Option,
    Touch,
)
from feh._pricing.lookbacks import extreme_by_quadrature, require_finite_high
from rcs._support import checks
from rcs._support.estimate import Estimate, muted


@dataclass(frozen=True)
class Settings:
    """The numerical options that `price` and its relatives pass on to the model."""

    tol: float
    method: str
    n: int
    rng: Any
    executor: Executor | None

    @classmethod
    def checked(cls, tol: Any, method: Any, n: Any, rng: Any, executor: Any) -> "Settings":
        """Check each option, and fix one integer seed so that related prices see the same paths."""
        if rng is not None:
            generator = checks.generator(rng)
            rng = rng if isinstance(rng, int | np.integer) else int(generator.integers(2**63))
        return cls(
            checks.tolerance(tol),
            checks.choice("method", method, METHODS),
            checks.count("n", n, 1, checks.MAX_PATHS),
            np.random.SeedSequence().entropy if rng is None else rng,
            checks.executor(executor),
        )

    def tightened(self, factor: float) -> "Settings":
        return replace(self, tol=max(self.tol / factor, checks.MIN_TOLERANCE))


def batch_shape(model: Any, contract: Any) -> tuple[int, ...]:
    """Check the two arguments, and return the shape of the result."""
    checks.instance("model", model, Model, "a feh model, such as feh.FastExcursionHeston")
    checks.instance("contract", contract, Option | Touch, "a feh contract, such as feh.OneTouch")
    shape = checks.common_shape(spot=model.spot, **contract._fields())
    checks.count("the number of trades", prod(shape), 0, MAX_TRADES)
    return shape


def is_european(contract: Contract) -> bool:
    return not isinstance(contract, Barrier | Lookback)


def simulates(model: Model, contract: Contract, method: str) -> bool:
    by_transform = is_european(contract) and model._has_transform and method != "simulation"
    return not by_transform and model._simulates(method)


def unit(model: Model, contract: Contract) -> Any:
    """The amount to which `tol` is relative: 1 for a cash payoff, else the largest sum of money involved."""
    if isinstance(contract, Touch | Digital):
        return 1.0
    amount = model.spot
    for name in "strike", "rebate", "extreme":
        if (field := getattr(contract, name, None)) is not None:
            amount = np.maximum(amount, field)
    return amount


def allowance(model: Model, contract: Contract, settings: Settings) -> checks.Array | float:
    """The error that a price may have without a warning. `tol` does not apply to simulation."""
    if simulates(model, contract, settings.method):
        return np.inf
    return settings.tol * unit(model, contract) * np.exp(abs(model.r) * contract.maturity)


def forward_value(model: Model, contract: Any, settings: Settings) -> Estimate:
    """The price carried forward to maturity. It does not warn."""
    shape = batch_shape(model, contract)
    if 0 in shape:
        return Estimate(np.empty(shape), 0, "exact")
    with muted():
        if isinstance(contract, Touch):
            value = _touch(model, contract, settings)
        elif isinstance(contract, Knock):
            value = _knock(model, contract, settings)
        elif isinstance(contract, Lookback):
            value = _lookback(model, contract, settings)
        elif isinstance(contract, Digital):
            value = _digital(model, contract, settings)
        else:
            value = _vanilla(model, contract, settings)
    return value + np.zeros(shape)


def _clip(estimate: Estimate, low: Any, high: Any) -> Estimate:
    return Estimate(np.clip(estimate.value, low, high), estimate.error, estimate.method)


def _vanilla(model: Model, contract: Option, settings: Settings) -> Estimate:
    value = model._surviving(contract.option, contract.strike, contract.maturity, rcs.EMPTY, **vars(settings))
    mean = model.spot * _transforms.growth(model, contract.maturity)
    received, paid = (mean, contract.strike) if contract.option == "call" else (contract.strike, mean)
    return _clip(value, np.maximum(received - paid, 0), received)


def _digital(model: Model, contract: Digital, settings: Settings) -> Estimate:
    half_line = above if contract.option == "call" else below
    return model.capacity(half_line(contract.strike, contract.maturity, contract.maturity), **vars(settings))


def _region(contract: Barrier) -> rcs.ClosedSet:
    """The test set whose hit is the barrier event."""
    start, region = getattr(contract, "start", 0.0), rcs.EMPTY
    if contract.lower is not None:
        region |= below(contract.lower, contract.maturity, start=start)
    if contract.upper is not None:
        region |= above(np.minimum(contract.upper, MAX_PRICE**2), contract.maturity, start=start)
    return region


def _paid_at_hit(model: Model, contract: Barrier, settings: Settings) -> Estimate:
    carry = np.exp(model.r * contract.maturity)
    value = model.capacity(_region(contract), discount=model.r, **vars(settings)) * carry
    return _clip(value, 0, np.maximum(carry, 1))


def _touch(model: Model, contract: Touch, settings: Settings) -> Estimate:
    if contract._pays_early:
        return _paid_at_hit(model, contract, settings)
    capacity = model.capacity(_region(contract), **vars(settings))
    return capacity if isinstance(contract, OneTouch) else 1 - capacity


def _knock(model: Model, contract: Knock, settings: Settings) -> Estimate:
    has_rebate, region = np.any(contract.rebate), _region(contract)
    if has_rebate:
        settings = settings.tightened(2)
    vanilla = _vanilla(model, contract, replace(settings, method="auto"))
    surviving = model._surviving(
        contract.option, contract.strike, contract.maturity, region, **vars(settings)
    )
    surviving = _clip(surviving, 0, vanilla.value)
    value = surviving if isinstance(contract, KnockOut) else vanilla - surviving
    if not has_rebate:
        return value
    if isinstance(contract, KnockOut):
        return value + _paid_at_hit(model, contract, settings) * contract.rebate
    return value + (1 - model.capacity(region, **vars(settings))) * contract.rebate


def _lookback(model: Model, contract: Lookback, settings: Settings) -> Estimate:
    """The payoff so far, plus the amount by which the high or the low may yet pass the level it must beat."""
    side, maturity = contract._side, contract.maturity
    level = contract._level(model.spot)
    if side > 0:
        require_finite_high(model, maturity)
    if model._simulates(settings.method):
        options = {"n": settings.n, "rng": settings.rng, "executor": settings.executor}
        beyond = model._extreme("high" if side > 0 else "low", level, maturity, **options)
    else:
        distance = np.where(model.spot > 0, side * model._log_return(level, 0), np.inf)
        beyond = extreme_by_quadrature(model, side, distance, maturity, settings.tol) * model.spot
    other = model.spot * _transforms.growth(model, maturity) if contract.strike is None else contract.strike
    return _clip(beyond + side * (level - other), 0, np.inf)
