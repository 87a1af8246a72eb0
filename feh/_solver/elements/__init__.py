"""Finite elements in the log-price. See docs/finite-elements.md."""

from feh._solver.elements.trades import solve

__all__ = ["solve"]
