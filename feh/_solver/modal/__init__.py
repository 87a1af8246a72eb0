"""The modal solver: an expansion in the variance that is exact in the log-price. See docs/solver.md."""

from feh._solver.modal.expansion import Expansion

__all__ = ["Expansion"]
