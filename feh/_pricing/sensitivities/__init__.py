"""The Greeks of any contract under any model: those of its claims, weighted and added up."""

from feh._pricing.sensitivities.greeks import Greeks, greeks

__all__ = ["Greeks", "greeks"]
