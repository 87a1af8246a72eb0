"""The law of the price at one date, in price units. Z•X and Z∘X share it."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from feh import _transforms
from feh._laws.parameters import MAX_MATURITY, Market
from rcs import Estimate
from rcs._support import checks
from rcs._support.checks import Array


def maturities(value: Any) -> Array:
    return checks.reals("maturity", value, 0, MAX_MATURITY)


class Marginals(Market):
    """The methods of a model that concern its close at a given maturity. Arguments broadcast with `spot`."""

    def characteristic_function(self: Any, u: ArrayLike, maturity: ArrayLike) -> Any:
        """E exp(iu·log(close/spot)) for real u, as complex numbers. It includes the carry r - q."""
        u, maturity = checks.reals("u", u, -1e100, 1e100), maturities(maturity)
        checks.common_shape(u=u, maturity=maturity)
        return _transforms.characteristic(self, u, maturity)[()]

    def mean(self: Any, maturity: ArrayLike) -> Estimate:
        """The mean of the close. It is the forward, except under FEH and FRH when σργ > 1."""
        maturity = maturities(maturity)
        checks.common_shape(spot=self.spot, maturity=maturity)
        mean = self.spot * _transforms.growth(self, maturity)
        return Estimate(mean, 4 * np.spacing(mean) * (1 + abs(self.r - self.q) * maturity), "formula")

    def cdf(self: Any, price: ArrayLike, maturity: ArrayLike) -> Estimate:
        """P(close ≤ price)."""
        price, maturity = self._dated("price", price, maturity)
        return _transforms.cdf(self, self._log_return(price, np.inf), maturity)

    def density(self: Any, price: ArrayLike, maturity: ArrayLike) -> Estimate:
        """The density of the close at `price`; infinite at an atom."""
        price, maturity = self._dated("price", price, maturity)
        inner = (price > 0) & (price < np.inf) & (self.spot > 0)
        density = _transforms.density(self, np.where(inner, self._log_return(price, 0), 0), maturity)
        atom = np.where((price == 0) & (self.spot == 0), np.inf, 0)
        with np.errstate(over="ignore"):
            value, error = (part / np.where(inner, price, 1) for part in (density.value, density.error))
        return Estimate(np.where(inner, value, atom), np.where(inner, error, 0), density.method)

    def quantile(self: Any, level: ArrayLike, maturity: ArrayLike) -> Estimate:
        """The least price at which `cdf` reaches `level`."""
        level, maturity = self._dated("level", checks.reals("level", level, 0, 1), maturity)
        z = _transforms.quantile(self, level, maturity)
        with np.errstate(over="ignore", invalid="ignore"):
            value = np.where(self.spot > 0, self.spot * np.exp(z.value), 0)
            error = np.where((value > 0) & (value < np.inf), value * np.expm1(z.error), 0)
        return Estimate(value, error, z.method)

    def _between(self: Any, low: Array, high: Array, maturity: Array) -> Estimate:
        """P(low ≤ close ≤ high), from the tail that keeps its digits."""
        under = _transforms.cdf(self, self._log_return(high, np.inf), maturity)
        over = _transforms.sf(self, self._log_return(low, -np.inf), maturity)
        small, large = np.minimum(under.value, over.value), np.maximum(under.value, over.value)
        return Estimate(np.maximum(small - (1 - large), 0), under.error + over.error, under.method)

    def _vanilla(self: Any, option: str, strike: Array, maturity: Array) -> Estimate:
        """The mean payoff of a call or a put."""
        alive = self.spot > 0
        vanilla = _transforms.vanilla(self, option, np.where(alive, self._log_return(strike, 0), 0), maturity)
        return vanilla * self.spot + np.where(alive, 0, strike * (option == "put"))

    def _log_return(self, price: Array, at_zero: float) -> Array:
        """log(price/spot), with `at_zero` for 0/0 and -∞ for a negative price."""
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            ratio = np.log(np.divide(price, self.spot))
        return np.where(price < 0, -np.inf, np.where((price == 0) & (self.spot == 0), at_zero, ratio))

    def _dated(self, name: str, value: ArrayLike, maturity: ArrayLike) -> tuple[Array, Array]:
        value, maturity = checks.reals(name, value, finite=False), maturities(maturity)
        checks.common_shape(spot=self.spot, maturity=maturity, **{name: value})
        return value, maturity
