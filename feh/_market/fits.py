"""From quotes to one fast-excursion Heston model for each maturity."""

import math
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import optimize

from feh import _transforms
from feh._market.conventions import Conventions
from feh._market.quotes import FxQuotes, StrikeQuotes
from feh._market.smile import fit_parameters, volatilities
from feh._models import FastExcursionHeston
from rcs import AccuracyWarning
from rcs._support import checks
from rcs._support.checks import Array

MAX_SMILES = 1_000
_MAX_DEVIATIONS = 30  # any further from the forward, a Black price underflows


@dataclass(frozen=True, eq=False)
class Fit:
    """A `model` fitted to the quoted `volatilities` at the `strikes` of one maturity.

    `residuals` are the model's volatilities minus the quoted ones. FX quotes are listed from the
    farthest put, through at-the-money, to the farthest call.
    """

    maturity: float
    tenor: str
    model: FastExcursionHeston
    strikes: Array
    volatilities: Array
    residuals: Array


def calibrate(
    quotes: Iterable[FxQuotes | StrikeQuotes],
    *,
    delta: str = "spot",
    atm: str = "straddle",
    butterfly: str = "smile",
    tol: float = 0.005,
) -> list[Fit]:
    """Fit σ, ρ and γ to each smile in `quotes`, by least squares in implied volatility.

    The conventions apply to FX quotes. `delta` is "spot" or "forward", or "spot-adjusted" or
    "forward-adjusted" where it is net of the premium. `atm` is the strike of the delta-neutral "straddle",
    the "forward" or the "spot". `butterfly` is "smile", for the mean volatility of the two wings over `atm`,
    or "market", for the broker's strangle at a single volatility. A residual above `tol` gives a warning.

    >>> smile = FxQuotes(maturity=0.25, spot=1.16, r=0.04, q=0.02, atm=0.07, rr25=0.0035, bf25=0.002)
    >>> (fit,) = calibrate([smile])
    >>> print(f"{fit.model.sigma:.4f} {fit.model.rho:.3f} {fit.model.gamma:.3f}")
    0.0744 0.106 0.392
    """
    conventions, tol = Conventions(delta, atm, butterfly), checks.tolerance(tol)
    expected = "a list of FxQuotes or StrikeQuotes, as read_quotes returns"
    smiles: list[Any] = list(quotes) if np.iterable(quotes) and not isinstance(quotes, str) else [quotes]
    for smile in smiles:
        checks.instance("quotes", smile, FxQuotes | StrikeQuotes, expected)
    checks.count("the number of smiles in quotes", len(smiles), 1, MAX_SMILES)

    fits = []
    for smile in smiles:
        place = f"at maturity {smile.tenor or format(smile.maturity, 'g')}"
        try:
            fits.append(_fit_smile(smile, conventions))
        except ValueError as error:
            raise ValueError(f"{place}, {error}") from None
        if (worst := abs(fits[-1].residuals).max()) > tol:
            message = f"{place} the best fit misses a quote by {worst:.2%} in volatility: see the residuals"
            warnings.warn(message, AccuracyWarning, stacklevel=2)
    return fits


def _fit_smile(quotes: FxQuotes | StrikeQuotes, conventions: Conventions) -> Fit:
    if isinstance(quotes, StrikeQuotes):
        return _fit(quotes, np.log(quotes.strikes) - math.log(quotes.forward), np.array(quotes.volatilities))
    butterflies = np.array([butterfly for _, butterfly in quotes._wings.values()])
    if conventions.butterfly == "market":
        return _fit_strangles(quotes, conventions, butterflies)
    return _fit_wings(quotes, conventions, butterflies)


def _fit(quotes: FxQuotes | StrikeQuotes, k: Array, quoted: Array) -> Fit:
    deviations = quoted * math.sqrt(quotes.maturity)
    checks.require("volatility × √maturity", deviations, deviations <= 5, "be at most 5")
    strikes, near = quotes.forward * np.exp(k), abs(k) <= _MAX_DEVIATIONS * deviations
    reach = f"lie within {_MAX_DEVIATIONS} standard deviations of the forward, {quotes.forward:g}"
    checks.require("strikes", strikes, near, reach)
    p = fit_parameters(k, quoted, quotes.maturity)
    model = FastExcursionHeston(
        spot=quotes.spot, r=quotes.r, q=quotes.q, sigma=p.sigma, rho=p.rho, gamma=p.gamma
    )
    residuals = volatilities(p, k, quotes.maturity) - quoted
    return Fit(quotes.maturity, quotes.tenor, model, strikes, quoted, residuals)


def _fit_wings(quotes: FxQuotes, conventions: Conventions, butterflies: Array) -> Fit:
    """Fit the quoted at-the-money volatility and risk reversals, with these smile butterflies."""
    points = [(conventions.atm_strike(quotes), quotes.atm)]
    for (delta, (reversal, _)), butterfly in zip(quotes._wings.items(), butterflies, strict=True):
        put, call = quotes.atm + butterfly - reversal / 2, quotes.atm + butterfly + reversal / 2
        points.insert(0, (conventions.wing_strike(quotes, -delta, put), put))
        points.append((conventions.wing_strike(quotes, delta, call), call))
    return _fit(quotes, *np.transpose(points))


def _fit_strangles(quotes: FxQuotes, conventions: Conventions, butterflies: Array) -> Fit:
    """Find the smile butterflies at which the fitted smile reprices the broker's strangles."""
    quoted = quotes.atm + butterflies
    legs = [
        np.array([conventions.wing_strike(quotes, sign * delta, volatility) for sign in (-1, 1)])
        for delta, volatility in zip(quotes._wings, quoted, strict=True)
    ]

    def mismatch(trial: Array) -> Array:
        fit = _fit_wings(quotes, conventions, trial)
        # Three parameters cannot match five quotes. What the fit misses in a pair of wings stays in the
        # residuals, and is not for the butterfly to make up.
        missed = (fit.residuals + fit.residuals[::-1])[len(legs) + 1 :] / 2
        return np.array([_strangle_volatility(fit, k) for k in legs]) - missed - quoted

    # The mismatch moves nearly one for one with the butterflies, which makes a good first Jacobian.
    options = {"fatol": 1e-7 * quotes.atm, "maxiter": 20, "line_search": None, "jac_options": {"alpha": -1}}
    found = optimize.root(mismatch, butterflies, method="broyden1", options=options)
    if not found.success:
        raise ValueError("no smile with these risk reversals reprices the market strangles: check the quotes")
    return _fit_wings(quotes, conventions, found.x)


def _strangle_volatility(fit: Fit, k: Array) -> float:
    """The one volatility at which options struck at `k` cost as much together as they do in the model."""
    legs = volatilities(fit.model, k, fit.maturity)

    def cost(volatility: Array | float) -> float:
        return _transforms.black("call", k, fit.maturity, volatility).sum()

    return optimize.brentq(lambda v: cost(v) - cost(legs), legs.min() / 2, legs.max() * 2, xtol=1e-14)
