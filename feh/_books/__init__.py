"""Books of trades, priced on every core."""

from feh._books.book import price_book
from feh._books.trades import RefusedTrade, Trade

__all__ = ["RefusedTrade", "Trade", "price_book"]
