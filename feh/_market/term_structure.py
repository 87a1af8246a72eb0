"""A model for any maturity, from the fits at the quoted ones.

Write w for total implied variance, the square of the Black volatility times the maturity, and
k = log(strike/forward). A smile is pinned by w at three pillars, which are fixed values of k/√w, and so
nearly fixed deltas. At each pillar w is linear in time, and the model at a maturity is the one that fits its
three pillars. Where the later of two smiles lies above the earlier in w, every smile in between lies above
those before it at the pillars, so no calendar arbitrage is made there.
"""

import bisect
import math
import warnings
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import optimize

from feh._laws.limits import MAX_MATURITY
from feh._laws.piecewise import Piecewise, value_at
from feh._market.doubts import TOLERANCE
from feh._market.fits import Fit, named, parameters_of
from feh._market.quotes import MIN_MATURITY
from feh._market.search import nearest_shape
from feh._market.smile import Shape, smile
from feh._market.surface import PARAMETERS, SurfaceFit
from feh._models import FastExcursionHeston
from rcs import AccuracyWarning
from rcs._support import checks
from rcs._support.checks import Array

# The 25-delta put, the forward and the 25-delta call: the normal law has 75% below 0.6745.
_PILLARS = np.array([-0.6745, 0, 0.6745])
_LEAST_SIGMA = 1e-7  # below any that `calibrate` gives
_ROUNDING = 1e-6  # of a fit that a spreadsheet has saved with fewer digits


class _Node(NamedTuple):
    """A quoted smile: its fitted `shape`, and the total `variances` of that at the pillars."""

    shape: Shape
    variances: Array


class TermStructure:
    """The market at every maturity, from fits at some of them.

    Between two fits, total implied variance is linear in time at a fixed delta, and so are rT and qT. Before
    the first and after the last, the volatilities by delta and the rates stay as they are.

    Parameters
    ----------
    fits : iterable of Fit, or SurfaceFit
        What `calibrate`, `calibrate_surface` or `read_fits` returned.

    Attributes
    ----------
    last_maturity : float
        The longest maturity that is quoted.

    Examples
    --------
    >>> import feh
    >>> market = dict(spot=1.16, r=0.04, q=0.02, rr25=0.004, bf25=0.002)
    >>> quotes = [feh.FxQuotes(maturity=1, atm=0.06, **market), feh.FxQuotes(maturity=3, atm=0.08, **market)]
    >>> model = feh.TermStructure(feh.calibrate(quotes, atm="forward")).model_at(2)
    >>> call = feh.Vanilla("call", strike=1.16 * math.exp(0.04), maturity=2)
    >>> print(f"{feh.implied_volatility(model, call):.6f} {math.sqrt((0.06**2 + 3 * 0.08**2) / 4):.6f}")
    0.075498 0.075498
    """

    def __init__(self, fits: Iterable[Fit] | Fit | SurfaceFit) -> None:
        self._surface = fits.model if isinstance(fits, SurfaceFit) else None
        self._fits = list(fits.smiles) if isinstance(fits, SurfaceFit) else sorted_fits(fits)
        self._maturities = [fit.maturity for fit in self._fits]
        self._models = {fit.maturity: fit.model for fit in self._fits}
        self._nodes: dict[Fit, _Node] = {}
        self.last_maturity = self._maturities[-1]

    def __repr__(self) -> str:
        return f"<TermStructure of {len(self._fits)} smile(s), to {self.last_maturity:g} years>"

    def model_at(self, maturity: float) -> FastExcursionHeston:
        """The model with which to price a contract of this maturity.

        Parameters
        ----------
        maturity : float
            In years, from 0 to 100.

        Returns
        -------
        FastExcursionHeston
            At a quoted maturity, the model of its fit. A surface has one model for every maturity.

        Warns
        -----
        AccuracyWarning
            If the fits on either side have a calendar arbitrage, or no model has the interpolated smile.
        """
        maturity = max(checks.real("maturity", maturity, 0, MAX_MATURITY), MIN_MATURITY)
        if self._surface is not None:
            return self._surface
        if maturity not in self._models:
            self._models[maturity] = self._interpolate(maturity)
        return self._models[maturity]

    def _interpolate(self, maturity: float) -> FastExcursionHeston:
        index = bisect.bisect(self._maturities, maturity)
        fits = self._fits[max(index - 1, 0) : index + 1]
        nodes = [self._node(fit) for fit in fits]
        times = np.array([fit.maturity for fit in fits])
        if len(fits) == 1:
            weights = maturity / times
        else:
            weights = abs(times - maturity)[::-1] / (times[1] - times[0])
            _warn_of_arbitrage(fits, nodes)
        # What accrues with time is summed with `weights`, and so its rate per year with `shares`.
        shares = weights * times / maturity

        deviations = np.sqrt(weights @ [node.variances for node in nodes])
        guess = _blend([node.shape for node in nodes], weights)
        volatilities = deviations / math.sqrt(maturity)
        nearest = nearest_shape(_PILLARS * deviations, volatilities, maturity, guess=guess)
        if (miss := abs(nearest.residuals).max()) > TOLERANCE:
            doubt = f"the model misses the interpolated smile by {miss:.2%} in volatility"
            warnings.warn(f"at {named(maturity)} {doubt}", AccuracyWarning, stacklevel=3)
        return FastExcursionHeston(
            spot=np.interp(maturity, times, [float(fit.model.spot) for fit in fits]),
            r=shares @ [value_at(fit.model.r, fit.maturity) for fit in fits],
            q=shares @ [value_at(fit.model.q, fit.maturity) for fit in fits],
            **nearest.shape.parameters(maturity)._asdict(),
        )

    def _node(self, fit: Fit) -> _Node:
        if fit not in self._nodes:
            shape = _shape_of(fit)
            self._nodes[fit] = _Node(shape, np.array([_variance_at(pillar, shape) for pillar in _PILLARS]))
        return self._nodes[fit]


def sorted_fits(fits: Iterable[Fit] | Fit) -> list[Fit]:
    """The argument `fits` as a checked list, the shortest maturity first."""
    listed = list(fits) if isinstance(fits, Iterable) and not isinstance(fits, str) else [fits]
    for fit in listed:
        checks.instance("fits", fit, Fit, "what calibrate, calibrate_surface or read_fits returns")
    ordered = sorted((fit for fit in listed if isinstance(fit, Fit)), key=lambda fit: fit.maturity)
    if not ordered:
        raise ValueError("fits must hold at least one Fit, got none")
    if any(isinstance(getattr(fit.model, name), Piecewise) for fit in ordered for name in PARAMETERS):
        raise TypeError("fits must have constant parameters: give a SurfaceFit whole, and not its smiles")
    for earlier, later in pairwise(ordered):
        if earlier.maturity == later.maturity:
            raise ValueError(f"fits must differ in maturity, got two at {named(later.maturity, later.tenor)}")
    return ordered


def _shape_of(fit: Fit) -> Shape:
    """The shape of a fit's smile, which must have some variance, and the forward for its mean."""
    sigma, rho, gamma = parameters_of(fit)
    shape = Shape.of(sigma=sigma, rho=rho, gamma=gamma, length=fit.maturity)
    if sigma < _LEAST_SIGMA or shape.leverage > 1 + _ROUNDING:
        raise ValueError(
            f"the fit at {named(fit.maturity, fit.tenor)} cannot be interpolated: that needs sigma of "
            f"at least {_LEAST_SIGMA:g} and sigma × rho × gamma of at most 1, got {sigma=}, {rho=}, {gamma=}"
        )
    return shape


def _variance_at(pillar: float, shape: Shape) -> float:
    """The w of `shape` where k/√w = `pillar`. There is one such k, since k/√w rises in any model's smile."""

    def excess(deviation: float) -> float:
        return smile([shape], np.array([pillar * deviation])).deviations[0] - deviation

    highest = 2 * excess(0)
    while excess(highest) > 0:
        highest *= 2
    return optimize.brentq(excess, 0, highest, xtol=1e-12 * highest) ** 2


def _blend(shapes: list[Shape], weights: Array) -> Shape:
    """A first guess at the shape in between. Smiles that are alike by delta have nearly one ρ and spread."""
    variances = weights * [shape.deviation**2 for shape in shapes]
    shares = variances / variances.sum()
    rho = shares @ [shape.rho for shape in shapes]
    spread = shares @ [shape.spread for shape in shapes]
    return Shape(math.sqrt(variances.sum()), rho, spread)


def _warn_of_arbitrage(fits: list[Fit], nodes: list[_Node]) -> None:
    if (nodes[1].variances < nodes[0].variances).any():
        earlier, later = (named(fit.maturity, fit.tenor) for fit in fits)
        message = f"total variance falls from {earlier} to {later}: the quotes have a calendar arbitrage"
        warnings.warn(message, AccuracyWarning, stacklevel=4)
