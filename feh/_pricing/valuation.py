"""The value today of each contract, from a model's capacity functional and its marginal law."""

from dataclasses import replace
from math import prod
from typing import Any

import numpy as np

import rcs
from feh import _transforms
from feh._claims import Extreme, Hit, Region, Survival
from feh._laws.limits import MAX_PRICE
from feh._models import Model, above, below, methods
from feh._models.methods import MAX_TRADES
from feh._models.settings import Settings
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
    region = _region(contract) if isinstance(contract, Barrier) else rcs.EMPTY
    claim = _extreme(model, contract) if isinstance(contract, Lookback) else _hit(model, region)
    return methods.method_for(model.law, claim, method) == "simulation"


def _hit(model: Model, region: rcs.ClosedSet, discount: float = 0.0) -> Hit:
    return Hit(spot=np.asarray(model.spot), region=Region.of(region), discount=discount)


def _extreme(model: Model, contract: Lookback) -> Extreme:
    level, maturity = np.asarray(contract._level(model.spot)), np.asarray(contract.maturity)
    return Extreme(spot=np.asarray(model.spot), sign=contract._side, level=level, maturity=maturity)


def _surviving(model: Model, contract: Option, region: rcs.ClosedSet, settings: Settings) -> Estimate:
    claim = Survival(
        spot=np.asarray(model.spot),
        region=Region.of(region),
        sign=1 if contract.option == "call" else -1,
        strike=np.asarray(contract.strike),
        maturity=np.asarray(contract.maturity),
    )
    return methods.surviving(model.law, claim, settings)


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
    value = _surviving(model, contract, rcs.EMPTY, settings)
    mean = model.spot * model.law.mean(contract.maturity)
    received, paid = (mean, contract.strike) if contract.option == "call" else (contract.strike, mean)
    return _clip(value, np.maximum(received - paid, 0), received)


def _digital(model: Model, contract: Digital, settings: Settings) -> Estimate:
    half_line = above if contract.option == "call" else below
    return methods.hitting(
        model.law, _hit(model, half_line(contract.strike, contract.maturity, contract.maturity)), settings
    )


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
    value = methods.hitting(model.law, _hit(model, _region(contract), model.r), settings) * carry
    return _clip(value, 0, np.maximum(carry, 1))


def _touch(model: Model, contract: Touch, settings: Settings) -> Estimate:
    if contract._pays_early:
        return _paid_at_hit(model, contract, settings)
    capacity = methods.hitting(model.law, _hit(model, _region(contract)), settings)
    return capacity if isinstance(contract, OneTouch) else 1 - capacity


def _knock(model: Model, contract: Knock, settings: Settings) -> Estimate:
    has_rebate, region = np.any(contract.rebate), _region(contract)
    if has_rebate:
        settings = settings.tightened(2)
    vanilla = _vanilla(model, contract, replace(settings, method="auto"))
    surviving = _surviving(model, contract, region, settings)
    surviving = _clip(surviving, 0, vanilla.value)
    value = surviving if isinstance(contract, KnockOut) else vanilla - surviving
    if not has_rebate:
        return value
    if isinstance(contract, KnockOut):
        return value + _paid_at_hit(model, contract, settings) * contract.rebate
    return value + (1 - methods.hitting(model.law, _hit(model, region), settings)) * contract.rebate


def _lookback(model: Model, contract: Lookback, settings: Settings) -> Estimate:
    """The payoff so far, plus the amount by which the high or the low may yet pass the level it must beat."""
    side, maturity = contract._side, contract.maturity
    level = contract._level(model.spot)
    if side > 0:
        require_finite_high(model, maturity)
    if simulates(model, contract, settings.method):
        beyond = methods.simulated_extreme(model.law, _extreme(model, contract), settings)
    else:
        distance = np.where(model.spot > 0, side * _transforms.log_return(model.spot, level, 0), np.inf)
        beyond = extreme_by_quadrature(model, side, distance, maturity, settings.tol) * model.spot
    other = model.spot * model.law.mean(maturity) if contract.strike is None else contract.strike
    return _clip(beyond + side * (level - other), 0, np.inf)
