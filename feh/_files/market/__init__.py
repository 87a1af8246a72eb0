"""Files of quotes and of fits."""

__all__: list[str] = []
