"""Books of trades, priced on a model or on fits."""

__all__: list[str] = []
