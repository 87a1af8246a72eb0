"""Files of quotes, trades and fits."""

__all__: list[str] = []
