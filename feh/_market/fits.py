"""From quotes to a fitted model for each maturity."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from feh._laws.piecewise import integral, value_at
from feh._market.conventions import Conventions
from feh._market.doubts import TOLERANCE, doubts
from feh._market.matching import Match, Matcher
from feh._market.quotes import SmileQuotes, StrikeQuotes
from feh._market.smile import Parameters
from feh._models import FastExcursionHeston
from rcs import AccuracyWarning
from rcs._support import checks
from rcs._support.checks import Array

MAX_SMILES = 1_000


@dataclass(frozen=True, eq=False)
class Fit:
    """A model fitted to the smile of one maturity.

    Attributes
    ----------
    maturity : float
        In years.
    tenor : str
        The label of the quotes, which may be empty.
    model : FastExcursionHeston
        The fitted model. FRH has the same smile, and is `model.without_excursions()`.
    strikes, volatilities : ndarray
        The quotes. Those given by delta are listed from the farthest put to the farthest call.
    residuals : ndarray
        The model's volatilities less the quoted ones.
    """

    maturity: float
    tenor: str
    model: FastExcursionHeston
    strikes: Array
    volatilities: Array
    residuals: Array


def calibrate(
    quotes: Iterable[SmileQuotes],
    *,
    delta: str = "spot",
    atm: str = "straddle",
    butterfly: str = "smile",
    tol: float = TOLERANCE,
) -> list[Fit]:
    """Fit σ, ρ and γ to each smile, by least squares in implied volatility.

    Parameters
    ----------
    quotes : iterable of FxQuotes, DeltaQuotes or StrikeQuotes
        The smiles, as `read_quotes` returns them. A convention that a smile states outranks those below.
    delta : {"spot", "forward", "spot-adjusted", "forward-adjusted"}
        The delta by which the wings are quoted. An adjusted delta is net of the premium.
    atm : {"straddle", "forward", "spot"}
        The strike that is at the money: that of the delta-neutral straddle, the forward, or the spot.
    butterfly : {"smile", "market"}
        Whether `atm` plus a butterfly is the mean volatility of its two wings, or the single volatility
        that prices the broker's strangle.
    tol : float
        The largest residual, in volatility, that passes without a warning. The default is 0.005.

    Returns
    -------
    list of Fit
        One for each smile, in the same order.

    Warns
    -----
    AccuracyWarning
        With the maturity and the cause, if a residual exceeds `tol`, a parameter is held back by its bound,
        σ runs far above the quoted volatilities, or the conventions put the strikes out of order.

    Examples
    --------
    >>> import feh
    >>> smile = feh.FxQuotes(maturity=0.25, spot=1.16, r=0.04, q=0.02, atm=0.07, rr25=0.0035, bf25=0.002)
    >>> (fit,) = feh.calibrate([smile])
    >>> print(f"{fit.model.sigma:.4f} {fit.model.rho:.3f} {fit.model.gamma:.3f}")
    0.0744 0.106 0.392
    """
    matcher = Matcher(Conventions(delta, atm, butterfly))
    tol = checks.tolerance(tol)
    fits = []
    for smile in listed_smiles(quotes, MAX_SMILES):
        match = match_and_warn(matcher, smile, tol)
        parameters = match.shape.parameters(smile.maturity)
        model = FastExcursionHeston(spot=smile.spot, r=smile.r, q=smile.q, **parameters._asdict())
        fits.append(fit_of(smile, match, model))
    return fits


def listed_smiles(quotes: Iterable[SmileQuotes] | SmileQuotes, limit: int) -> list[SmileQuotes]:
    """The argument `quotes` as a checked list of at most `limit` smiles."""
    smiles = list(quotes) if isinstance(quotes, Iterable) and not isinstance(quotes, str) else [quotes]
    expected = "a list of FxQuotes, DeltaQuotes or StrikeQuotes, as read_quotes returns"
    for smile in smiles:
        checks.instance("quotes", smile, SmileQuotes, expected)
    checks.count("the number of smiles in quotes", len(smiles), 1, limit)
    return [smile for smile in smiles if isinstance(smile, SmileQuotes)]


def match_and_warn(matcher: Matcher, smile: SmileQuotes, tol: float) -> Match:
    """Match one smile. An error or a warning names its maturity."""
    matcher = replace(matcher, conventions=matcher.conventions.for_smile(smile))
    try:
        match = matcher.match(smile)
    except ValueError as error:
        raise ValueError(f"at {named(smile.maturity, smile.tenor)}, {error}") from None
    if reasons := "; ".join(doubts(smile, match, matcher, tol)):
        warnings.warn(f"at {named(smile.maturity, smile.tenor)} {reasons}", AccuracyWarning, stacklevel=3)
    return match


def fit_of(smile: SmileQuotes, match: Match, model: FastExcursionHeston) -> Fit:
    """The public record of a `match` to `smile`."""
    strikes = smile.forward * np.exp(match.k)
    return Fit(smile.maturity, smile.tenor, model, strikes, match.volatilities, match.residuals)


def parameters_of(fit: Fit) -> Parameters:
    """σ, ρ and γ of `fit`. In a surface they are those of the piece that ends at its maturity."""
    return Parameters(*(value_at(getattr(fit.model, name), fit.maturity) for name in Parameters._fields))


def quotes_of(fit: Fit) -> StrikeQuotes:
    """The quotes behind `fit`, by strike, so that they need no conventions."""
    return StrikeQuotes(
        maturity=fit.maturity,
        tenor=fit.tenor,
        spot=float(fit.model.spot),
        r=float(integral(fit.model.r, fit.maturity)) / fit.maturity,
        q=float(integral(fit.model.q, fit.maturity)) / fit.maturity,
        strikes=fit.strikes,
        volatilities=fit.volatilities,
    )


def named(maturity: float, tenor: str = "") -> str:
    """A maturity as messages name it."""
    return f"maturity {tenor or format(maturity, 'g')}"
