"""Files of quotes and of fits."""

from feh._files.market.fits import read_fits, write_fits
from feh._files.market.quotes import read_quotes

__all__ = ["read_fits", "read_quotes", "write_fits"]
