"""The market: quotes, their conventions, and models fitted to them."""

from feh._market.fits import Fit, calibrate
from feh._market.quotes import DeltaQuotes, FxQuotes, StrikeQuotes
from feh._market.surface import SurfaceFit, calibrate_surface
from feh._market.term_structure import TermStructure

__all__ = [
    "DeltaQuotes",
    "Fit",
    "FxQuotes",
    "StrikeQuotes",
    "SurfaceFit",
    "TermStructure",
    "calibrate",
    "calibrate_surface",
]
