"""What every model is given: a spot, two rates and a volatility, from which it makes its law."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from feh._laws import Law
from feh._laws.limits import MAX_PRICE, MAX_RATE, MAX_SIGMA
from feh._laws.piecewise import Parameter, Piecewise, checked_parameter
from rcs._support import checks
from rcs._support.checks import Array


@dataclass(frozen=True, kw_only=True, eq=False)
class Market:
    """Checked, read-only parameters, with equality by value. `spot` may be an array."""

    spot: float | Array
    r: Parameter
    q: Parameter
    sigma: Parameter

    def __post_init__(self) -> None:
        spot = checks.reals("spot", self.spot, 0, MAX_PRICE)
        object.__setattr__(self, "spot", spot if spot.ndim else float(spot))
        self._check("r", -MAX_RATE, MAX_RATE)
        self._check("q", -MAX_RATE, MAX_RATE)
        self._check("sigma", 0, MAX_SIGMA)

    @cached_property
    def law(self) -> Law:
        """The law of the log-returns, which the numerical methods work on. It is not a public interface."""
        return self._make_law()

    def _make_law(self) -> Law:
        raise NotImplementedError(f"{type(self).__name__} has no law: use a model such as feh.Heston")

    def _check(self, name: str, low: float, high: float) -> None:
        object.__setattr__(self, name, checked_parameter(name, getattr(self, name), low, high))

    def _constant(self, name: str) -> float:
        """A parameter that this model needs to be a single number."""
        value: Parameter = getattr(self, name)
        if isinstance(value, Piecewise):
            raise TypeError(
                f"{name} must be a single number under {type(self).__name__}, got {value!r}: "
                "only FastExcursionHeston and FastReversionHeston take a Piecewise"
            )
        return value

    def _key(self) -> tuple[object, ...]:
        others = (getattr(self, field.name) for field in fields(self) if field.name != "spot")
        return type(self), np.shape(self.spot), tuple(np.ravel(self.spot)), *others

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Market) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())
