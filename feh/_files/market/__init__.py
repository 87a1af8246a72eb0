"""Files of quotes and of fits."""

from feh._files.market.quotes import read_quotes

__all__ = ["read_quotes"]
