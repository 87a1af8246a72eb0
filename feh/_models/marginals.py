"""The law of the price at one date, in price units. Z•X and Z∘X share it."""

import numpy as np
from numpy.typing import ArrayLike

from feh import _transforms
from feh._laws.limits import MAX_MATURITY
from feh._laws.marginal import Complex
from feh._models.market import Market
from rcs import Estimate
from rcs._support import checks
from rcs._support.checks import Array

_MAX_FREQUENCY = 1e100  # its square does not overflow


class Marginals(Market):
    """The methods of a model that concern its close at a given maturity. Arguments broadcast with `spot`."""

    def characteristic_function(self, u: ArrayLike, maturity: ArrayLike) -> Complex:
        """E exp(iu·log(close/spot)), which includes the carry r - q.

        Parameters
        ----------
        u : float or array_like
            Real frequencies.
        maturity : float or array_like
            The date of the close, in years.

        Returns
        -------
        complex or array of complex
        """
        u = checks.reals("u", u, -_MAX_FREQUENCY, _MAX_FREQUENCY)
        maturity = _checked_maturity(maturity)
        checks.common_shape(u=u, maturity=maturity)
        return _transforms.characteristic(self.law, u, maturity)[()]

    def mean(self, maturity: ArrayLike) -> Estimate:
        """The mean of the close. It is the forward, except under FEH and FRH when σργ > 1.

        Parameters
        ----------
        maturity : float or array_like
            The date of the close, in years.

        Returns
        -------
        rcs.Estimate
        """
        maturity = _checked_maturity(maturity)
        checks.common_shape(spot=self.spot, maturity=maturity)
        mean = self.spot * self.law.mean(maturity)
        return Estimate(mean, 4 * np.spacing(mean) * (1 + abs(self.law.shift(maturity))), "formula")

    def cdf(self, price: ArrayLike, maturity: ArrayLike) -> Estimate:
        """The probability that the close is at most `price`.

        Parameters
        ----------
        price : float or array_like
            In the units of the spot.
        maturity : float or array_like
            The date of the close, in years.

        Returns
        -------
        rcs.Estimate

        Examples
        --------
        >>> import feh
        >>> model = feh.FastExcursionHeston(spot=1.16, r=0.05, q=0.02, sigma=0.07, rho=0.05, gamma=0.2)
        >>> f"{model.cdf(1.15, 0.08):.4f}"
        '0.2681'
        """
        price, maturity = self._with_maturity("price", price, maturity)
        return _transforms.cdf(self.law, _transforms.log_return(self.spot, price, np.inf), maturity)

    def density(self, price: ArrayLike, maturity: ArrayLike) -> Estimate:
        """The density of the close at `price`, which is infinite at an atom.

        Parameters
        ----------
        price : float or array_like
            In the units of the spot.
        maturity : float or array_like
            The date of the close, in years.

        Returns
        -------
        rcs.Estimate
        """
        price, maturity = self._with_maturity("price", price, maturity)
        is_possible = (price > 0) & (price < np.inf) & (self.spot > 0)
        z = np.where(is_possible, _transforms.log_return(self.spot, price, 0), 0)
        of_z = _transforms.density(self.law, z, maturity)
        stays_at_zero = (price == 0) & (self.spot == 0)
        with np.errstate(all="ignore"):
            value = np.where(is_possible, of_z.value / price, np.where(stays_at_zero, np.inf, 0))
            error = np.where(is_possible, of_z.error / price, 0)
        return Estimate(value, error, of_z.method)

    def quantile(self, level: ArrayLike, maturity: ArrayLike) -> Estimate:
        """The least price at which `cdf` reaches `level`.

        Parameters
        ----------
        level : float or array_like
            A probability. The levels 0 and 1 give the ends of the support.
        maturity : float or array_like
            The date of the close, in years.

        Returns
        -------
        rcs.Estimate
        """
        level, maturity = self._with_maturity("level", checks.reals("level", level, 0, 1), maturity)
        z = _transforms.quantile(self.law, level, maturity)
        with np.errstate(over="ignore", invalid="ignore"):
            value = np.where(self.spot > 0, self.spot * np.exp(z.value), 0)
            error = np.where((value > 0) & (value < np.inf), value * np.expm1(z.error), 0)
        return Estimate(value, error, z.method)

    def _with_maturity(self, name: str, value: ArrayLike, maturity: ArrayLike) -> tuple[Array, Array]:
        """An argument and the maturity, as arrays that broadcast with the spot."""
        value = checks.reals(name, value, finite=False)
        maturity = _checked_maturity(maturity)
        checks.common_shape(spot=self.spot, maturity=maturity, **{name: value})
        return value, maturity


def _checked_maturity(maturity: ArrayLike) -> Array:
    return checks.reals("maturity", maturity, 0, MAX_MATURITY)
