"""The law of the price at one date, in price units. Z•X and Z∘X share it."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from feh import _transforms
from feh._laws.limits import MAX_MATURITY
from feh._models.market import Market
from rcs import Estimate
from rcs._support import checks
from rcs._support.checks import Array


def maturities(value: Any) -> Array:
    return checks.reals("maturity", value, 0, MAX_MATURITY)


class Marginals(Market):
    """The methods of a model that concern its close at a given maturity. Arguments broadcast with `spot`."""

    def characteristic_function(self, u: ArrayLike, maturity: ArrayLike) -> Any:
        """E exp(iu·log(close/spot)) for real u, as complex numbers. It includes the carry r - q."""
        u, maturity = checks.reals("u", u, -1e100, 1e100), maturities(maturity)
        checks.common_shape(u=u, maturity=maturity)
        return _transforms.characteristic(self.law, u, maturity)[()]

    def mean(self, maturity: ArrayLike) -> Estimate:
        """The mean of the close. It is the forward, except under FEH and FRH when σργ > 1."""
        maturity = maturities(maturity)
        checks.common_shape(spot=self.spot, maturity=maturity)
        mean = self.spot * self.law.mean(maturity)
        return Estimate(mean, 4 * np.spacing(mean) * (1 + abs(self.law.shift(maturity))), "formula")

    def cdf(self, price: ArrayLike, maturity: ArrayLike) -> Estimate:
        """P(close ≤ price)."""
        price, maturity = self._dated("price", price, maturity)
        return _transforms.cdf(self.law, _transforms.log_return(self.spot, price, np.inf), maturity)

    def density(self, price: ArrayLike, maturity: ArrayLike) -> Estimate:
        """The density of the close at `price`; infinite at an atom."""
        price, maturity = self._dated("price", price, maturity)
        inner = (price > 0) & (price < np.inf) & (self.spot > 0)
        density = _transforms.density(
            self.law, np.where(inner, _transforms.log_return(self.spot, price, 0), 0), maturity
        )
        atom = np.where((price == 0) & (self.spot == 0), np.inf, 0)
        with np.errstate(over="ignore"):
            value, error = (part / np.where(inner, price, 1) for part in (density.value, density.error))
        return Estimate(np.where(inner, value, atom), np.where(inner, error, 0), density.method)

    def quantile(self, level: ArrayLike, maturity: ArrayLike) -> Estimate:
        """The least price at which `cdf` reaches `level`."""
        level, maturity = self._dated("level", checks.reals("level", level, 0, 1), maturity)
        z = _transforms.quantile(self.law, level, maturity)
        with np.errstate(over="ignore", invalid="ignore"):
            value = np.where(self.spot > 0, self.spot * np.exp(z.value), 0)
            error = np.where((value > 0) & (value < np.inf), value * np.expm1(z.error), 0)
        return Estimate(value, error, z.method)

    def _dated(self, name: str, value: ArrayLike, maturity: ArrayLike) -> tuple[Array, Array]:
        value, maturity = checks.reals(name, value, finite=False), maturities(maturity)
        checks.common_shape(spot=self.spot, maturity=maturity, **{name: value})
        return value, maturity
