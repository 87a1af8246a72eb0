"""Contracts: what is paid and when. They know nothing of models, and their numeric fields broadcast."""

from dataclasses import KW_ONLY, dataclass, fields
from functools import reduce
from typing import Any, final

import numpy as np

from feh._laws.limits import MAX_MATURITY, MAX_PRICE
from rcs._support import checks

_CHOICES = {"option": ("call", "put"), "pay": ("expiry", "hit")}


@dataclass(frozen=True, eq=False, repr=False)
class Contract:
    """What all contracts share: checked, read-only fields, and equality by value."""

    _: KW_ONLY
    maturity: Any

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if value is not None or field.default is not None:
                object.__setattr__(self, field.name, _checked(field.name, value))
        checks.common_shape(**self._fields())

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape to which the fields broadcast."""
        return checks.common_shape(**self._fields())

    @property
    def _pays_early(self) -> bool:
        """Whether anything may be paid before maturity."""
        return False

    def _fields(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def _key(self) -> tuple[Any, ...]:
        return type(self), *((np.shape(value), *np.ravel(value)) for value in self._fields().values())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Contract) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        given = {name: value for name, value in self._fields().items() if value is not None}
        option = [repr(given.pop("option"))] if "option" in given else []
        return f"{type(self).__name__}({', '.join(option + [f'{k}={v!r}' for k, v in given.items()])})"


def _checked(name: str, value: Any) -> Any:
    if name in _CHOICES:
        return checks.choice(name, value, _CHOICES[name])
    if name == "upper":  # may be infinite, so that one array can hold single and double barriers
        array = checks.reals(name, value, 0, finite=False)
    else:
        array = checks.reals(name, value, 0, MAX_MATURITY if name in ("maturity", "start") else MAX_PRICE)
    return array if array.ndim else float(array)


@dataclass(frozen=True, eq=False, repr=False)
class Option(Contract):
    option: str
    _: KW_ONLY
    strike: Any


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Barrier(Contract):
    lower: Any = None
    upper: Any = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.lower is None and self.upper is None:
            raise ValueError(f"a {type(self).__name__} needs a barrier, got lower=None and upper=None")
        if self.lower is not None and self.upper is not None:
            checks.require("lower", self.lower, self.lower < self.upper, "be below upper")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Touch(Barrier):
    start: Any = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.require("start", self.start, self.start <= self.maturity, "be no later than maturity")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Knock(Barrier, Option):
    rebate: Any = 0.0


@final
class Vanilla(Option):
    """A European "call" or "put" on the close at `maturity`.

    >>> Vanilla("call", strike=1.16, maturity=0.08)
    Vanilla('call', maturity=0.08, strike=1.16)
    """


@final
class Digital(Option):
    """Pays 1 if the close at `maturity` is at or above `strike` ("call"), or at or below it ("put")."""


@final
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class OneTouch(Touch):
    """Pays 1 if the price is at or beyond `lower` or `upper` at some time in [start, maturity].

    It pays at maturity, or with `pay="hit"` at the first such time.
    """

    pay: str = "expiry"

    @property
    def _pays_early(self) -> bool:
        return self.pay == "hit"


@final
class NoTouch(Touch):
    """Pays 1 at maturity if the price stays strictly between `lower` and `upper` over [start, maturity]."""


@final
class KnockOut(Knock):
    """A vanilla that dies if the price touches `lower` or `upper`, and pays `rebate` at that moment."""

    @property
    def _pays_early(self) -> bool:
        return bool(np.any(self.rebate))


@final
class KnockIn(Knock):
    """A vanilla that is born if the price touches `lower` or `upper`. If not, pays `rebate` at maturity."""


@final
@dataclass(frozen=True, eq=False, repr=False)
class Lookback(Option):
    """An option on the highest price H or the lowest L up to `maturity`, where the close is C.

    With a `strike` K, a call pays (H - K)⁺ and a put (K - L)⁺. Without, they pay C - L and H - C.
    `extreme` is the H or L observed so far. The spot counts as observed too.
    """

    _: KW_ONLY
    strike: Any = None
    extreme: Any = None

    @property
    def _side(self) -> int:
        """1 if the payoff depends on the high, and -1 if on the low."""
        return 1 if (self.option == "call") == (self.strike is not None) else -1

    def _level(self, spot: Any) -> Any:
        """The price that the high or the low has to pass before it adds to the payoff."""
        known = (price for price in (spot, self.extreme, self.strike) if price is not None)
        return reduce(np.maximum if self._side > 0 else np.minimum, known)
