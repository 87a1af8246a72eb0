"""What every contract shares, and what it tells the pricer."""

from dataclasses import KW_ONLY, dataclass, fields
from functools import cached_property
from typing import NamedTuple

import numpy as np

from feh._claims import Claim
from feh._laws.limits import MAX_MATURITY, MAX_PRICE
from feh._laws.piecewise import Parameter
from rcs._support import checks
from rcs._support.checks import Array


class Leg(NamedTuple):
    """An amount of a claim. It is paid at maturity, unless `at_hit`: such a claim discounts itself."""

    amount: float | Array
    claim: Claim
    at_hit: bool = False


class Replication(NamedTuple):
    """The claims that together pay what a contract pays, with any `cash` that is sure to come at maturity."""

    legs: list[Leg]
    cash: float | Array = 0.0


@dataclass(frozen=True, eq=False, repr=False)
class Contract:
    """The base of all contracts: checked, read-only terms that broadcast, with equality by value.

    Parameters
    ----------
    maturity : float or array_like
        The time to expiry, in years.
    """

    _: KW_ONLY
    maturity: float | Array

    def __post_init__(self) -> None:
        self._check("maturity", MAX_MATURITY)

    @cached_property
    def shape(self) -> tuple[int, ...]:
        """The shape to which the terms broadcast."""
        return checks.common_shape(**self.arrays())

    def replication(self, spot: Array, rate: Parameter) -> Replication:
        """The contract as claims from `spot`, where money earns `rate`. It is not a public interface."""
        raise TypeError(f"contract must be a feh contract, such as feh.OneTouch, got {self!r}")

    def size(self, spot: float | Array) -> float | Array:
        """The amount to which `tol` is relative at this `spot`: 1 for cash, or else the largest sum."""
        return 1.0

    def arrays(self) -> dict[str, Array]:
        """The terms that have axes, by name."""
        return {name: term for name, term in self._terms().items() if isinstance(term, np.ndarray)}

    def _check(self, name: str, high: float = MAX_PRICE) -> None:
        """Store a term as a float or a read-only array in [0, high], which fits the terms before it."""
        array = checks.reals(name, getattr(self, name), 0, high, finite=high < np.inf)
        object.__setattr__(self, name, array if array.ndim else float(array))
        if array.ndim:
            checks.common_shape(**self.arrays())

    def _terms(self) -> dict[str, object]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def _key(self) -> tuple[object, ...]:
        terms = self._terms().values()
        hashable = [(term.shape, *term.flat) if isinstance(term, np.ndarray) else term for term in terms]
        return type(self), *hashable

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Contract) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        terms = self._terms()
        unnamed = [repr(terms[field.name]) for field in fields(self) if not field.kw_only]
        named = [
            f"{field.name}={terms[field.name]!r}"
            for field in fields(self)
            if field.kw_only and repr(terms[field.name]) != repr(field.default)
        ]
        return f"{type(self).__name__}({', '.join(unnamed + named)})"
