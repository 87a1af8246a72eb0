"""The market: quotes, their conventions, and models fitted to them."""

from feh._market.fits import Fit, calibrate
from feh._market.quotes import FxQuotes, StrikeQuotes, read_quotes

__all__ = ["Fit", "FxQuotes", "StrikeQuotes", "calibrate", "read_quotes"]
