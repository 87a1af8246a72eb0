"""Files of quotes, trades and fits."""

from feh._files.market import read_fits, read_quotes, write_fits
from feh._files.trades import read_trades

__all__ = ["read_fits", "read_quotes", "read_trades", "write_fits"]
