"""The parameters that have a Greek, and how far each can be moved."""

import math
from dataclasses import fields, replace
from typing import Any

from feh._laws.piecewise import Piecewise, levels, shifted
from feh._models import Model

RATES = "r", "q"
_LAW_PARAMETERS = "sigma", "rho", "gamma", "v0", "reversion"

_NO_SIGMA = 1e-20  # which moves no price by a digit
_LOW_SIGMA = 0.01  # stands in for such a volatility
_RHO_SCALE = 0.5  # a quarter of its range
_INSTANT = 1e-6  # years, which stand in for a maturity of zero


def law_parameters(model: Model) -> list[str]:
    """The names of the model's parameters that shape its law, which are all but the spot and the rates."""
    return [name for name in _LAW_PARAMETERS if hasattr(model, name)]


def scale(model: Model, name: str, horizon: float) -> float:
    """A change in the parameter over which prices up to the `horizon` bend. Steps are a share of it."""
    horizon = max(horizon, _INSTANT)
    if name in RATES:  # the forward moves by a deviation
        deviation = max(float(model.law.deviation(horizon)), _LOW_SIGMA * math.sqrt(horizon))
        return min(1, min(1, deviation) / horizon)
    level = max(levels(getattr(model, name)))
    match name:
        case "sigma":
            return level if level > _NO_SIGMA else _LOW_SIGMA
        case "rho":
            return _RHO_SCALE
        case "gamma":  # γ/√T is the relative deviation of the clock
            return max(level, math.sqrt(horizon) / 4)
        case "v0":  # it is relative to σ², as the mean variance up to the horizon is here
            sigma = max(levels(model.sigma))
            return max(level, float(model.law.deviation(horizon) / sigma) ** 2 / horizon if sigma else 1.0)
    return level


def bumped(model: Model, name: str, change: float) -> Model:
    """The model with `change` added to one parameter, at all times."""
    changes: dict[str, Any] = {name: shifted(getattr(model, name), change)}
    return replace(model, **changes)


def aged(model: Model, time: float) -> Model:
    """The model once `time` has passed, which must be less than the first piece of a Piecewise parameter."""
    changes: dict[str, Any] = {
        name: Piecewise([end - time for end in parameter.ends], parameter.values)
        for name, parameter in piecewise_parameters(model).items()
    }
    return replace(model, **changes) if changes else model


def piecewise_parameters(model: Model) -> dict[str, Piecewise]:
    """The parameters that are Piecewise, by name."""
    parameters = {field.name: getattr(model, field.name) for field in fields(model)}
    return {name: parameter for name, parameter in parameters.items() if isinstance(parameter, Piecewise)}


def free_side(model: Model, name: str, step: float) -> int:
    """The side to which the parameter can move by `step` and stay in its range, or 0 for both."""
    can_rise = _is_allowed(model, name, step)
    can_fall = _is_allowed(model, name, -step)
    if not (can_rise or can_fall):
        raise ValueError(
            f"{name} must have room to move for its Greek to exist, got {getattr(model, name)!r}"
        )
    return can_rise - can_fall


def _is_allowed(model: Model, name: str, change: float) -> bool:
    try:
        bumped(model, name, change)
    except ValueError:
        return False
    return True
