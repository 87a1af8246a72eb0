"""Files of quotes, trades and fits."""

from feh._files.trades import read_trades

__all__ = ["read_trades"]
