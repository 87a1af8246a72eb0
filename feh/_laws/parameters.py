"""The former home of the limits."""

from feh._laws.limits import MAX_MATURITY, MAX_PRICE, MAX_RATE, MAX_SIGMA

__all__ = ["MAX_MATURITY", "MAX_PRICE", "MAX_RATE", "MAX_SIGMA"]
