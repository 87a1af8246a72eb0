"""Files of trades. A column that would change a price is honoured, or else its row is refused."""

from feh._files.trades.reading import read_trades

__all__ = ["read_trades"]
