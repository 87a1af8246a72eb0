"""The Greeks of any contract under any model: those of its claims, weighted and added up."""

from feh._pricing.sensitivities.greeks import GREEKS, HESTON_GREEKS, Greeks, greeks

__all__ = ["GREEKS", "HESTON_GREEKS", "Greeks", "greeks"]
