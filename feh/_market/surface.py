"""One model for a whole surface, whose parameters are constant between the quoted maturities.

The close of such a model has independent increments, so its smile at a maturity depends only on the pieces
up to it. The pieces are fitted one at a time, in order.
"""

import dataclasses
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from feh._laws.limits import MAX_RATE
from feh._laws.piecewise import Piecewise
from feh._market.conventions import Conventions
from feh._market.doubts import TOLERANCE
from feh._market.fits import Fit, fit_of, listed_smiles, match_and_warn, named
from feh._market.matching import Matcher
from feh._market.quotes import MIN_MATURITY, SmileQuotes
from feh._models import FastExcursionHeston
from rcs._support import checks
from rcs._support.checks import Array

MAX_SURFACE_SMILES = 100  # each smile is priced through every piece before it
PARAMETERS = "r", "q", "sigma", "rho", "gamma"  # those that may change with time


@dataclass(frozen=True, eq=False)
class SurfaceFit:
    """One model fitted to the smiles of every maturity.

    Attributes
    ----------
    model : FastExcursionHeston
        The fitted model. Its r, q, sigma, rho and gamma are `Piecewise`, with a piece for each maturity.
    smiles : tuple of Fit
        The quotes and the residuals of each maturity, the shortest first. They share `model`.
    """

    model: FastExcursionHeston
    smiles: tuple[Fit, ...] = dataclasses.field(repr=False)

    @property
    def residuals(self) -> list[Array]:
        """The model's volatilities less the quoted ones: an array for each maturity, the shortest first."""
        return [smile.residuals for smile in self.smiles]


def calibrate_surface(
    quotes: Iterable[SmileQuotes],
    *,
    delta: str = "spot",
    atm: str = "straddle",
    butterfly: str = "smile",
    tol: float = TOLERANCE,
) -> SurfaceFit:
    """Fit one model, with piecewise constant parameters, to all the smiles. It has no calendar arbitrage.

    Parameters
    ----------
    quotes : iterable of FxQuotes, DeltaQuotes or StrikeQuotes
        Up to 100 smiles of different maturities, in any order. The model takes the spot of the shortest,
        and the forward and the discount factor of each.
    delta, atm, butterfly, tol
        As in `calibrate`.

    Returns
    -------
    SurfaceFit
        The `model`, and its `residuals`.

    Warns
    -----
    AccuracyWarning
        As `calibrate` does, and where the quotes have a calendar arbitrage. The warning names the maturity,
        whose piece is then the nearest that there is.

    Examples
    --------
    >>> import feh
    >>> market = dict(spot=1.16, r=0.04, q=0.02, rr25=0, bf25=0)
    >>> quotes = [feh.FxQuotes(maturity=1, atm=0.05, **market), feh.FxQuotes(maturity=4, atm=0.07, **market)]
    >>> print(feh.calibrate_surface(quotes).model.sigma([0.5, 2]).round(6), round((0.0171 / 3) ** 0.5, 6))
    [0.05     0.075498] 0.075498
    """
    conventions = Conventions(delta, atm, butterfly)
    tol = checks.tolerance(tol)
    smiles = sorted(listed_smiles(quotes, MAX_SURFACE_SMILES), key=lambda smile: smile.maturity)
    spot = smiles[0].spot
    rates = [(smiles[0].r, smiles[0].q), *(_forward_rates(*pair) for pair in pairwise(smiles))]

    matcher = Matcher(conventions)
    pieces = []
    for smile, (r, q) in zip(smiles, rates, strict=True):
        match = match_and_warn(matcher, smile, tol)
        parameters = match.shape.parameters(smile.maturity - matcher.start)
        model = FastExcursionHeston(spot=spot, r=r, q=q, **parameters._asdict())
        pieces.append(fit_of(smile, match, model))
        matcher = Matcher(conventions, smile.maturity, (*matcher.earlier, match.shape))
    return surface_of(pieces)


def surface_of(pieces: Sequence[Fit]) -> SurfaceFit:
    """Join fits whose models each hold only from the maturity before to their own."""
    ends = [piece.maturity for piece in pieces]
    values = {name: [getattr(piece.model, name) for piece in pieces] for name in PARAMETERS}
    parameters = {name: Piecewise(ends, values[name]) for name in PARAMETERS}
    model = FastExcursionHeston(spot=pieces[0].model.spot, **parameters)
    return SurfaceFit(model, tuple(dataclasses.replace(piece, model=model) for piece in pieces))


def _forward_rates(earlier: SmileQuotes, later: SmileQuotes) -> tuple[float, float]:
    """The r and q that carry the discount factor and the forward of one smile to the next."""
    period = f"from {named(earlier.maturity, earlier.tenor)} to {named(later.maturity, later.tenor)}"
    length = later.maturity - earlier.maturity
    if length < MIN_MATURITY:
        raise ValueError(f"the smiles of a surface must differ in maturity, but no time passes {period}")
    r = later.r + (later.r - earlier.r) * earlier.maturity / length
    q = later.q + ((later.q - earlier.q) * earlier.maturity - math.log(later.spot / earlier.spot)) / length
    for name, rate in ("r", r), ("q", q):
        checks.real(f"the forward rate {name} {period}", rate, -MAX_RATE, MAX_RATE)
    return r, q
